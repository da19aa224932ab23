"""The suites in benchmarks/ name real solvers, generators and options."""

import re

import pytest

from crewpair import InputError, Registry
from crewpair.compare import Generated
from crewpair.compare.grid import plan_grid
from crewpair.compare.suite import read_suite
from crewpair.crew.io.rules_file import read_rules
from support.installing import ROOT
from support.toy import toy_problem

SUITES = sorted((ROOT / "benchmarks").glob("*.toml"))


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    for suite in SUITES:
        for name in re.findall(r'^path = "([^"*]+)"', suite.read_text(), re.MULTILINE):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).touch()
    return folder


@pytest.mark.parametrize("path", SUITES, ids=lambda path: path.stem)
def test_a_suite_loads_and_gives_its_own_command(path, data):
    registry, suite = Registry.discover(), read_suite(path, data)
    for entry in suite.problems:
        if isinstance(entry, Generated):
            registry.create("generator", entry.generator, entry.options)
        else:
            assert entry.rules.parent == path.parent / "rules"
            assert read_rules(entry.rules, registry).bases
        for solver in entry.solvers:
            registry.create("solver", solver.name, solver.options)
    grid = plan_grid([toy_problem()], suite.solvers, registry=registry)
    assert len(grid.trials) == len(suite.solvers), "an option set repeats another"
    command = re.search(r"crewpair compare .*", path.read_text())[0]
    assert f"--suite benchmarks/{path.name}" in command
    assert command in (ROOT / "docs" / "benchmarks.md").read_text()


@pytest.mark.parametrize("name", ["weekly", "basic-rules"])
def test_a_suite_over_outside_data_asks_for_its_folder(name):
    with pytest.raises(InputError, match="--data"):
        read_suite(SUITES[0].with_name(f"{name}.toml"))
