"""`--help` and `--version`."""

import re
import tomllib

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from crewpair.cli import app
from support.installing import ROOT

COMMANDS = get_command(app).commands


def sections(*words):
    """The first word of each entry under each heading."""
    text = CliRunner().invoke(app, [*words, "--help"]).stdout
    found = re.findall(r"(?m)^(\S.*):\n((?:  .*\n)+)", text)
    return {heading: re.findall(r"(?m)^  (\S+)", entries) for heading, entries in found}


def test_a_commands_own_flags_come_first_under_their_headings():
    assert list(sections("solve").items())[:6] == [
        ("Arguments", ["SCHEDULE"]),
        ("Problems", ["--kind"]),
        ("Solving", ["--solver", "--option", "--time-limit", "--work-limit", "--seed"]),
        ("Output", ["--out", "--report", "--trip-sheets", "--trace"]),
        ("Re-planning", ["--start", "--change-price", "--lock"]),
        ("Rules", ["--rules", "--base", "--set"]),
    ]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_flag_is_shown_once_and_has_a_heading(name):
    shown = sections(name)
    flags = [each.opts[0] for each in COMMANDS[name].params if each.param_type_name == "option"]
    assert shown.pop("Other options") == ["--help"]
    shown.pop("Arguments", None)
    assert sorted(flag for entries in shown.values() for flag in entries) == sorted(flags)


def test_commands_are_grouped_too():
    shown = sections()
    assert shown.pop("Options") == ["--version", "--help"]
    assert shown["Experiments"] == ["whatif", "compare", "generate"]
    assert [name for names in shown.values() for name in names] == list(COMMANDS)


def test_the_version_is_the_projects_and_heads_the_changelog():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    done = CliRunner().invoke(app, ["--version"])
    assert (done.exit_code, done.stdout) == (0, f"crewpair {version}\n")
    assert re.findall(r"(?m)^## (\d\S+)", (ROOT / "CHANGELOG.md").read_text())[0] == version
