"""The manual's examples run, its links lead somewhere, and its list of the API is complete."""

import importlib
import re
import shutil
import subprocess
import sys
from typing import NamedTuple
from urllib.parse import unquote

import pytest

from api_reference import MODULES
from support.installing import ROOT, environment

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
FENCE = re.compile(r"^( *)```(\w*)[^\n]*\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"""\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)|(?:src|href)="([^"]+)\"""", re.M)
SETS_UP = re.compile(
    r"(?:^|[;&|] *)(?:\S*/)?(?:make|pip3?|dask|git clone|apt-get|python3? -m (?:pip|venv))\s",
    re.MULTILINE,
)

# One process runs a page. Blocks are padded so that a traceback gives the page's own line.
RUNNER = """
def _run(page, blocks):
    import subprocess, sys
    for language, line, code in blocks:
        if language == "python":
            exec(compile("\\n" * line + code, page, "exec"), globals())
        elif subprocess.run(["bash", "-euo", "pipefail", "-c", code]).returncode:
            sys.exit(f"{page}, line {line}: this failed:\\n{code}")
"""


class Block(NamedTuple):
    language: str
    line: int
    code: str


def blocks(text):
    for fence in FENCE.finditer(text):
        code = re.sub(rf"(?m)^{fence[1]}", "", fence[3])
        yield Block(fence[2], text.count("\n", 0, fence.start()) + 1, code)


def runs(block):
    return block.language == "python" or (block.language == "sh" and not SETS_UP.search(block.code))


def run_page(name, text, folder):
    chosen = [tuple(block) for block in blocks(text) if runs(block)]
    return subprocess.run(
        [sys.executable, "-c", f"{RUNNER}\n_run({name!r}, {chosen!r})"],
        cwd=folder,
        env=environment(),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=900,
    )


def anchors(page):
    headings = re.findall(r"(?m)^#+ +(.+)", FENCE.sub("", page.read_text()))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text()))
    for link in map("".join, LINK.findall(prose)):
        if re.match(r"[a-z]+:", link):
            continue
        path, _, anchor = unquote(link).partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (
            anchor and target.suffix == ".md" and anchor not in anchors(target)
        ):
            yield link


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(map(runs, blocks(page.read_text())))],
    ids=lambda page: page.name,
)
def test_examples_run(page, tmp_path):
    shutil.copytree(DOCS, tmp_path / "docs")
    done = run_page(page.name, page.read_text(), tmp_path)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-4000:]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_resolve(page):
    assert list(broken_links(page)) == []


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("```python\nx = 1\n```\n```python\nassert x == 2\n```", 'page.md", line 5'),
        ("```sh\npip install x\n```\n```sh\nfalse\ntrue\n```", "page.md, line 4"),
    ],
)
def test_a_failing_example_is_reported_with_its_line(text, error, tmp_path):
    assert error in run_page("page.md", text, tmp_path).stderr


def test_a_broken_link_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `b`\n[1](#a-b) [2](#c) ![3](gone.png) [4](page.md) [5](https://a.example)")
    assert list(broken_links(page)) == ["#c", "gone.png"]


@pytest.mark.parametrize("module", MODULES)
def test_the_api_page_lists_exactly_what_is_exported(module):
    section = (DOCS / "api.md").read_text().split(f"\n## `{module}`\n")[1].split("\n## ")[0]
    first_cells = re.findall(r"(?m)^\| (`.*?) \|", section)
    listed = [name for cell in first_cells for name in re.findall(r"(?:^|, )`(\w+)", cell)]
    assert sorted(listed) == sorted(importlib.import_module(module).__all__)


def test_the_plugins_page_shows_the_whole_tutorial():
    shown = "".join(block.code for block in blocks((DOCS / "plugins.md").read_text()))
    source = (DOCS / "examples" / "tutorial" / "crewpair_tutorial.py").read_text()
    assert [part for part in source.split("\n\n") if part.strip() not in shown] == []
