"""Pages that show a folder or a source file."""

import re
from pathlib import Path
from urllib.parse import quote

# Source files would crowd the manual out of the search's results.
UNSEARCHED = "---\nsearch:\n  exclude: true\n---\n"
LANGUAGES = {".py": "python", ".toml": "toml", ".json": "json", ".yaml": "yaml", ".cff": "yaml"}


def fenced(code: str, language: str = "text") -> str:
    """A block of code, in a fence that is longer than any within it."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
    return f"{fence}{language}\n{code.rstrip()}\n{fence}\n"


def file_page(file: Path, title: str) -> str:
    """The file's text."""
    text = file.read_text(encoding="utf-8", errors="replace")
    return f"{UNSEARCHED}# `{title}`\n\n{fenced(text, LANGUAGES.get(file.suffix, 'text'))}"


def folder_page(folder: Path, title: str) -> str:
    """A link to each file in the folder and below it, but for hidden ones and Python's caches."""
    files = [each.relative_to(folder) for each in sorted(folder.rglob("*")) if each.is_file()]
    lines = [
        f"- [`{file.as_posix()}`]({quote(file.as_posix())})\n"
        for file in files
        if not any(part.startswith(".") or part == "__pycache__" for part in file.parts)
    ]
    return f"{UNSEARCHED}# `{title}/`\n\n{''.join(lines)}"
