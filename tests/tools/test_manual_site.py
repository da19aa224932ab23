"""The pages that are made for the site. `make docs` checks the whole of it."""

import json

import pytest

from api_reference import api_pages, with_linked_names
from command_reference import with_commands
from links import Manual
from navigation import navigation


@pytest.fixture
def pages_of(tmp_path):
    def pages(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        return Manual(tmp_path / "docs").pages()

    return pages


def test_links_out_of_the_manual_and_back_lead_to_pages(pages_of):
    pages = pages_of(
        {
            "docs/index.md": "[`news`](../NEWS.md#one) ![](a.png) [x](lost.md) `[y](../NEWS.md)`",
            "docs/a.png": "",
            "NEWS.md": "[home](docs/index.md#top) [all](docs/) [CI](.ci/run)",
            ".ci/run": "echo '```[not a link](run)'",
        }
    )
    assert pages["index.md"] == (
        "[`news`](repository/NEWS.md#one) ![](a.png) [x](lost.md) `[y](../NEWS.md)`"
    )
    assert pages["repository/NEWS.md"] == (
        "[home](../index.md#top) [all](../index.md) [CI](ci/run.md)"
    )
    assert pages["repository/ci/run.md"].endswith("````text\necho '```[not a link](run)'\n````\n")


def test_a_folder_lists_its_files_and_each_can_be_read_or_downloaded(pages_of):
    pages = pages_of(
        {
            "docs/index.md": "[demo](demo/)",
            "docs/demo/my rules.toml": "bases = []",
            "docs/demo/__pycache__/old.pyc": "",
        }
    )
    assert pages["index.md"] == "[demo](repository/docs/demo.md)"
    assert pages["repository/docs/demo.md"].endswith(
        "\n\n- [`my rules.toml`](demo/my%20rules.toml.md)\n"
    )
    assert "```toml\nbases = []\n```" in pages["repository/docs/demo/my rules.toml.md"]
    assert 'href="../../../demo/my%20rules.toml"' in pages["repository/docs/demo/my rules.toml.md"]


def test_a_notebook_shows_the_richest_form_of_each_output(pages_of):
    outputs = [
        {"text": ["one\n", "two\n"]},
        {"data": {"text/plain": "a frame", "text/html": ["<table>", "</table>"]}},
        {"data": {"text/plain": "a figure", "image/png": "AAAA\n"}},
    ]
    cells = [
        {"cell_type": "markdown", "source": ["# A month"]},
        {"cell_type": "code", "source": "show()", "outputs": outputs},
    ]
    files = {"docs/index.md": "[it](month.ipynb)", "docs/month.ipynb": json.dumps({"cells": cells})}
    page = pages_of(files)["month.md"]
    assert page.startswith("# A month\n\n```python\nshow()\n```\n\n\n```text\none\ntwo\n```")
    assert "<table></table>" in page
    assert 'src="data:image/png;base64,AAAA"' in page
    assert "a frame" not in page


def test_the_navigation_follows_the_front_page():
    front = "[Installing](a.md) [x](b.md#terms)\n## One\n[`exact`](b.md) [again](a.md)\n## None\n"
    assert navigation(front) == [
        {"Home": "index.md"},
        {"Installing": "a.md"},
        {"One": [{"exact": "b.md"}]},
    ]


def test_a_name_is_described_once_and_linked_from_the_overview():
    lines = [line for page in api_pages() for line in page.text.splitlines()]
    assert [line for line in lines if line.endswith(".Rules")] in (
        ["::: crewpair.Rules"],
        ["::: crewpair.crew.Rules"],
    )
    assert with_linked_names("## `crewpair`\n| `solve(x)`, `Run` | Gives a `Result`. |") == (
        "## `crewpair`\n| [`solve(x)`][crewpair.solve], [`Run`][crewpair.Run] | Gives a `Result`. |"
    )


def test_the_command_reference_keeps_a_bar_within_its_cell():
    row = "| <code>--regulation far117&#124;easa&#124;none</code> | Default: by the main base's"
    assert row in with_commands("")
