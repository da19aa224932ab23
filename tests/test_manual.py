"""The manual names what the product has, and nothing that it lacks."""

import re

import pytest
from typer.main import get_command

from crewpair import Registry
from crewpair.cli import app
from crewpair.core.options import option_fields
from crewpair.crew.io.overrides import KEYS
from support.installing import ROOT

DOCS = ROOT / "docs"
PAGES = sorted(DOCS.glob("*.md"))
PAGE_OF = {
    **{("solver", name): f"{name}.md" for name in ("columns", "exact", "potts", "potts-dense")},
    ("solver", "swap"): "potts.md",
    **{("generator", name): "generators.md" for name in ("ld", "smd", "month")},
}


def in_code(page):
    """The words that stand between backticks."""
    spans = re.findall(r"`([^`\n]+)`", (DOCS / page).read_text())
    return set(re.findall(r"\w+", " ".join(spans)))


def test_every_key_of_the_rules_is_described():
    for key in KEYS:
        page = "house-rules.md" if key.startswith("house.") else "rules.md"
        assert key.rpartition(".")[2] in in_code(page)


@pytest.mark.parametrize(("kind", "name"), PAGE_OF)
def test_every_option_is_described(kind, name):
    options = option_fields(Registry.discover().find(kind, name).factory)
    assert options
    assert options.keys() - in_code(PAGE_OF[kind, name]) == set()


def test_every_flag_that_is_mentioned_exists():
    program = get_command(app)
    commands = [program, *program.commands.values()]
    known = {flag for command in commands for each in command.params for flag in each.opts}
    text = "".join(page.read_text() for page in [ROOT / "README.md", *PAGES])
    mentioned = set(re.findall(r"`(--[a-z-]+)", text))
    assert "--time-limit" in mentioned
    assert mentioned - known - {"--help"} == set()


def test_the_front_page_leads_to_every_page():
    linked = set(re.findall(r"\]\(([\w-]+\.md)", (DOCS / "index.md").read_text()))
    assert {page.name for page in PAGES} - linked == {"index.md"}
