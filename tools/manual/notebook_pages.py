"""A notebook as a page, with the outputs that are stored in it."""

import base64
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from file_pages import fenced

# The theme styles only tables that have no class of their own.
FRAME_STYLE = ' border="1" class="dataframe"'


def notebook_page(notebook: Path) -> str:
    """Its cells in order, as Markdown."""
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    return "\n\n".join(block for cell in cells for block in _blocks(cell)) + "\n"


# A notebook may store any text as a list of lines, so each is joined before use.
def _blocks(cell: dict[str, Any]) -> Iterator[str]:
    source = "".join(cell["source"])
    yield fenced(source, "python") if cell["cell_type"] == "code" else source
    for output in cell.get("outputs", ()):
        forms = output.get("data") or {"text/plain": output.get("text", "")}
        yield _shown({kind: "".join(content) for kind, content in forms.items()})


def _shown(forms: dict[str, str]) -> str:
    """The richest of an output's forms."""
    if "text/html" in forms:
        html = forms["text/html"].replace(FRAME_STYLE, "")
        return f'<div class="output">\n{html}\n</div>'
    if "image/svg+xml" in forms:
        return _picture("image/svg+xml", base64.b64encode(forms["image/svg+xml"].encode()).decode())
    if "image/png" in forms:
        return _picture("image/png", forms["image/png"].strip())
    text = forms.get("text/plain", "")
    return fenced(text) if text.strip() else ""


def _picture(kind: str, encoded: str) -> str:
    return f'<div><img alt="What the code draws" src="data:{kind};base64,{encoded}"></div>'
