"""A page for each public module, which mkdocstrings fills from the docstrings."""

import importlib
import re
from typing import NamedTuple

MODULES = (
    "crewpair",
    "crewpair.crew",
    "crewpair.crew.pieces",
    "crewpair.compare",
    "crewpair.testing",
    "crewpair_plugins.colgen",
)
# A search should find the manual's own account of a thing first.
RANKED_LOWER = "---\nsearch:\n  boost: 0.3\n---"
MODULE_AS_TITLE = "{members: false, heading_level: 1, show_root_full_path: true}"


class ApiPage(NamedTuple):
    """A module's page: its address on the site, and its Markdown."""

    module: str
    address: str
    text: str


def api_pages() -> list[ApiPage]:
    """A name that several modules export is described under the first, and the rest link there."""
    pages = []
    for module in MODULES:
        homes = _homes(module)
        own = [path for name, path in homes.items() if path == f"{module}.{name}"]
        others = [f"[`{name}`][{path}]" for name, path in homes.items() if path not in own]
        blocks = [RANKED_LOWER, f"::: {module}\n    options: {MODULE_AS_TITLE}"]
        blocks += [f"It also exports {', '.join(others)}."] if others else []
        blocks += [f"::: {path}" for path in own if path not in MODULES]
        pages.append(ApiPage(module, f"reference/{module}.md", "\n\n".join(blocks)))
    return pages


def with_linked_names(overview: str) -> str:
    """The page, with each name in its tables' first column linked to the reference."""
    lines, homes = [], {}
    for line in overview.splitlines():
        if heading := re.fullmatch(r"## `([\w.]+)`", line):
            homes = _homes(heading[1])
        elif line.startswith("| `"):
            names, bar, rest = line.partition(" | ")
            for code, name in re.findall(r"(`(\w+)[^`]*`)", names):
                if name in homes:
                    names = names.replace(code, f"[{code}][{homes[name]}]", 1)
            line = names + bar + rest
        lines.append(line)
    return "\n".join(lines)


def _homes(module: str) -> dict[str, str]:
    """For each name that the module exports, the dotted path under which it is described."""
    public = [importlib.import_module(each) for each in MODULES]
    exporter = public[MODULES.index(module)]
    return {
        name: next(
            f"{each.__name__}.{name}"
            for each in public
            if name in each.__all__ and getattr(each, name) is getattr(exporter, name)
        )
        for name in exporter.__all__
    }
