"""The listing, with sound and broken packages installed side by side."""

import json
from pathlib import Path

import pytest

from crewpair import Registry
from support import outsider
from support.installing import lay_down, run

HOOK = "from crewpair import hookimpl\n@hookimpl\ndef {}():\n    return {}\n"
CLAIMS = """
class Mine:
    name, generate = "smd", None
class Other(Mine):
    name = "other"
"""
BROKEN = {
    "a-missing": ("import not_installed", "ModuleNotFoundError: No module named 'not_installed'"),
    "a-syntax": ("def (", "SyntaxError"),
    "a-exits": ("print('no licence')\nraise SystemExit(7)", "SystemExit: 7"),
    "a-cancelled": ("raise GeneratorExit", "GeneratorExit"),
    "a-misspelt": (HOOK.format("crewpair_solver", "[]"), "Did you mean 'crewpair_solvers'?"),
    "a-raises": (HOOK.format("crewpair_rules", "1 / 0"), "ZeroDivisionError"),
    "a-taken": (
        CLAIMS + HOOK.format("crewpair_generators", "[Mine, Other]"),
        "the generator name 'smd' is taken by crewpair",
    ),
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    lay_down(site, "menus", Path(outsider.__file__).read_text())
    for package, (source, _) in BROKEN.items():
        lay_down(site, package, source)
    return site


@pytest.fixture(scope="module")
def listing(site):
    output = run(["crewpair", "plugins", "--json"], site, site).stdout
    return json.loads(output, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


@pytest.fixture(scope="module")
def text(site):
    done = run(["crewpair", "plugins"], site, site)
    assert done.returncode == 0
    return done.stdout


def test_a_component_is_shown_with_kind_origin_version_and_defaults(listing, text):
    assert {
        "kind": "solver",
        "name": "cheapest",
        "problem_kind": "menu",
        "origin": "menus",
        "version": "2.5",
        "description": "Picks the lowest prices.",
        "options": {"reducers": [], "patience": "inf", "proves": True},
    } in listing["components"]
    words = " ".join(text.split())
    assert "cheapest menus 2.5, for menu Picks the lowest prices. Options: reducers= " in words
    assert "patience=inf proves=true" in words
    assert "rule avoid menus 2.5 Options: airport=(required)" in words


@pytest.mark.parametrize("package", BROKEN)
def test_a_broken_plugin_is_reported_with_its_package_and_cause(listing, text, package):
    cause = BROKEN[package][1]
    (fault,) = [each for each in listing["faults"] if each["package"] == package]
    assert cause in fault["cause"]
    (line,) = [line for line in text.splitlines() if f"({package} 2.5)" in line]
    assert line.startswith("FAULTY") and cause in line


def test_broken_plugins_hide_nothing_else(listing):
    origins = {(each["kind"], each["name"]): each["origin"] for each in listing["components"]}
    for each in Registry.discover().components():
        assert origins[each.kind, each.name] == each.origin.package
    assert origins["generator", "other"] == "a-taken"


def test_broken_plugins_stop_no_other_command(site, tmp_path):
    for command in (
        "generate smd --flights 20 --airports 5 --out .",
        "solve schedule.csv --solver exact --out plan.json",
        "check schedule.csv plan.json --json",
    ):
        done = run(["crewpair", *command.split()], tmp_path, site)
        assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["cost"] > 0


def test_a_name_that_a_broken_plugin_might_have_had_points_to_the_listing(site, tmp_path):
    done = run(["crewpair", "generate", "lost", "--out", "."], tmp_path, site)
    assert done.returncode == 2
    assert "Some plugins are faulty: see `crewpair plugins`." in done.stderr


def test_the_built_in_rules_share_one_entry_but_not_in_json(listing, text):
    rules = [line.split()[1] for line in text.splitlines() if line.startswith("rule ")]
    assert {"(built", "regulation.far117", "avoid"} <= set(rules)
    assert "limits.max_days" not in rules and "limits.max_days," in text
    assert "limits.max_days" in [each["name"] for each in listing["components"]]
