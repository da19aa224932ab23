"""From a suite, flags or Python to a grid."""

import re
from pathlib import Path

import pytest

from crewpair import InputError
from crewpair.compare import Files, Generated, compare
from crewpair.compare.cases import file_labels
from crewpair.compare.entries import parse_setting
from crewpair.compare.grid import plan_grid
from support.picking import Numbers, picking_registry

SUITE = """
seeds = [3, 5]
time_limit = 9
solvers = ["least", { name = "scripted", options = { act = "print", warming = 0 } }]

[[problems]]
generator = "countdown"
options = { length = 4 }
seeds = 2

[[problems]]
path = "data/*/numbers.json"
kind = "picking"
name = "stored"
time_limit = 4
"""


@pytest.fixture
def suite(tmp_path):
    folder = tmp_path / "suites [new]"
    for name, values in (("a", "[1, 2]"), ("b", "[1, 2, 3]")):
        (folder / "data" / name).mkdir(parents=True)
        (folder / "data" / name / "numbers.json").write_text(values)
    (folder / "suite.toml").write_text(SUITE)
    return folder / "suite.toml"


def runs(*columns, problems=(), solvers=(), **settings):
    grid = plan_grid(problems, solvers, registry=picking_registry(), **settings)
    return [tuple(trial.heading()[name] for name in columns) for trial in grid.trials.values()]


def test_a_suite_expands_with_paths_relative_to_itself(suite):
    problems = [
        ("countdown:length=4 #0", "countdown:length=4", 4, 9),
        ("countdown:length=4 #1", "countdown:length=4", 4, 9),
        ("a/numbers.json", "stored", 2, 4),
        ("b/numbers.json", "stored", 3, 4),
    ]
    assert runs("problem", "group", "size", "time_limit", "seed", "label", suite=suite) == [
        (*problem, seed, label)
        for problem in problems
        for seed in (3, 5)
        for label in ("least", "scripted:act=print")
    ]


def test_a_suites_paths_can_start_from_another_folder(suite, tmp_path):
    moved = suite.rename(tmp_path / "moved.toml")
    labels = runs("problem", suite=moved, data=suite.parent, solvers="least", seeds=1)
    assert labels[2:] == [("a/numbers.json",), ("b/numbers.json",)]


def test_problems_add_to_a_suite_and_other_settings_replace_its_own(suite):
    settings = {"problems": [Numbers([5] * 7)], "solvers": ["least"], "seeds": 1, "time_limit": 2}
    assert runs("size", "label", "seed", "time_limit", suite=suite, **settings) == [
        (size, "least", 0, 2) for size in (4, 4, 2, 3, 7)
    ]


OWN_SETTINGS = """
solvers = ["least"]
seeds = 2

[[problems]]
generator = "countdown"
name = "usual"

[[problems]]
generator = "countdown"
name = "own"
time_limit = [1, 5]
solvers = ["scripted"]
solver_seeds = [7]
"""


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ({}, [("own, 1 s", "scripted", 7, 1), ("own, 5 s", "scripted", 7, 5)]),
        ({"time_limit": 3}, [("own", "scripted", 7, 3)]),
        ({"time_limit": 3, "seeds": 1, "solvers": "least"}, [("own", "least", 0, 3)]),
        ({"time_limit": 3, "options": {"act": "print"}}, [("own", "scripted:act=print", 7, 3)]),
    ],
)
def test_a_problems_own_settings_replace_the_suites_and_yield_to_flags(tmp_path, flags, expected):
    (tmp_path / "suite.toml").write_text(OWN_SETTINGS)
    found = runs("group", "label", "seed", "time_limit", suite=tmp_path / "suite.toml", **flags)
    limit, seeds = flags.get("time_limit", 60), range(flags.get("seeds", 2))
    assert found == [("usual", "least", seed, limit) for seed in seeds] + expected


def test_a_shared_option_goes_to_the_solvers_that_have_it_and_do_not_set_it():
    solvers = ["least", "scripted", ("scripted", {"held_from": 2}), "least"]
    labels = runs("label", problems=Numbers([1]), solvers=solvers, options={"held-from": "1"})
    assert labels == [("least",), ("scripted:held_from=1",), ("scripted:held_from=2",)]


def test_without_auto_every_solver_of_the_kind_runs():
    assert runs("solver", problems=[Generated("countdown")]) == [("least",), ("scripted",)]


def test_a_file_given_twice_runs_once(suite):
    twice = [
        Files(suite.parent / name / "numbers.json", "picking") for name in ("data/a", "data/b/../a")
    ]
    assert runs("problem", problems=twice, solvers="least") == [("numbers.json",)]


def test_a_comma_can_be_part_of_a_value():
    assert parse_setting("exact:reducers=a,b,workers=2") == (
        "exact",
        {"reducers": "a,b", "workers": "2"},
    )


def test_labels_are_short_and_distinct():
    labels = {
        "/data/weekly/one/schedule.csv": "weekly/one",
        "/data/monthly/one/schedule.csv": "monthly/one",
        "/data/weekly/two/schedule.csv": "two",
        "/data/may.csv": "data/may.csv",
        "/old/data2/may.csv": "data2/may.csv",
        "/data/may.xlsx": "may.xlsx",
    }
    assert list(file_labels(list(map(Path, labels))).values()) == list(labels.values())


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("seeds = ", "not valid TOML"),
        ("seed = 2", "Did you mean 'seeds'?"),
        ("seeds = 0", "number of seeds is 0"),
        ("seeds = [-1]", "The seeds are [-1]"),
        ("time_limit = -1", "time limit is -1"),
        ("time_limit = 'long'", "must be a number"),
        ("", "no problems"),
        ("[problems]\npath = 'a'", "[[problems]]"),
        ("problems = [3]", "problem 1: give either a path or a generator"),
        ("problems = [{path = ['a']}]", "one text in quotes"),
        ("problems = ['*.none']", "no file matches"),
        ("problems = [{path = 'gone', kind = 'picking'}]", "paths start from with --data"),
        ("problems = [{path = 'suite.toml', kind = 'piking'}]", "Did you mean 'picking'?"),
        ("problems = [{generator = 'countdwn'}]", "Did you mean 'countdown'?"),
        ("problems = [{generator = 'countdown', options = 3}]", "options must be a table"),
        ("problems = [{generator = 'countdown', options = {lenth = 3}}]", "'length'?"),
        ("problems = ['*.toml']\nsolvers = ['lest']", "Did you mean 'least'?"),
        ("problems = ['*.toml']\nsolvers = ['scripted:akt=x']", "Did you mean 'act'?"),
        ("problems = ['*.toml']\nsolvers = ['scripted:act']", "KEY=VALUE"),
        ("problems = [{path = '*.toml', time_limit = []}]", "list of time limits is empty"),
        ("problems = [{path = '*.toml', time_limit = [5, 0]}]", "time limit is 0"),
        ("problems = [{path = '*.toml', solvers = 'least'}]", "solvers must be a list"),
        ("problems = [{path = '*.toml', solvers = ['lest']}]", "Did you mean 'least'?"),
        ("problems = [{path = '*.toml', solver_seeds = 0}]", "number of seeds is 0"),
        ("[tables]", "[[tables]]"),
        ("tables = [{columns = []}]", "table 1: The list of columns is empty"),
        ("tables = [{columns = ['cost@soon']}]", "table 1: The column 'cost@soon' is not like"),
        ("tables = [{columns = ['peak_mb@5']}]", "@ goes only with"),
        ("tables = [{columns = ['median runs']}]", "Remove 'median'"),
        ("tables = [{rows = 'seed'}]", "must be one of"),
        ("solvers = [{options = {}}]", "solver 1 needs a value for its option 'name'"),
    ],
)
def test_a_bad_suite_is_refused_before_anything_is_written(tmp_path, text, complaint):
    (tmp_path / "suite.toml").write_text(text)
    with pytest.raises(InputError, match=re.escape(complaint)):
        compare(suite=tmp_path / "suite.toml", out=tmp_path / "out", registry=picking_registry())
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"data": "somewhere"}, "Add --suite"),
        ({"problems": [Files("gone", "picking")]}, "gone: cannot be read"),
        ({"jobs": 0}, "number of jobs is 0"),
        ({"cluster": " "}, "address is empty"),
        ({"time_limit": float("nan")}, "time limit is nan"),
        ({"options": {"akt": 1}}, "None of the solvers has an option 'akt'"),
        ({"solvers": [Numbers]}, "not a solver's name"),
        ({"problems": [42]}, "Give a path, generator settings"),
    ],
)
def test_bad_arguments_are_refused(tmp_path, settings, complaint):
    settings = {"problems": [Numbers([1, 2])], **settings}
    with pytest.raises(InputError, match=complaint):
        compare(out=tmp_path, registry=picking_registry(), **settings)
