import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from crewpair import Registry
from crewpair.cli import app
from support import outsider
from support.set_problems import SMALL_FILE


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("small.txt").write_text(SMALL_FILE)


def run(line):
    return CliRunner().invoke(app, line.split())


def read(name):
    return json.loads(Path(name).read_text())


@pytest.mark.parametrize(
    ("kind", "cost", "columns"), [("set-partition", 9, [2, 3]), ("set-cover", 7, [3, 4])]
)
def test_solve_writes_a_solution_that_check_accepts(kind, cost, columns):
    done = run(f"solve small.txt --kind {kind} --out s.json")
    assert (done.exit_code, done.stdout.split()[:4]) == (
        0,
        ["Status", "optimal", "Cost", str(cost)],
    )
    stored = read("s.json")
    claims = [stored[key] for key in ("format", "status", "cost", "lower_bound", "columns")]
    assert claims == [1, "optimal", cost, cost, columns]
    assert min(stored["seconds"], stored["cpu_seconds"]) > 0 <= stored["work"]
    checked = run(f"check small.txt s.json --kind {kind}")
    assert (checked.exit_code, checked.stderr) == (0, "")


def test_an_infeasible_problem_is_partial_and_says_why():
    Path("cycle.txt").write_text("3 3\n1 2 1 2\n1 2 2 3\n1 2 1 3\n")
    done = run("solve cycle.txt --kind set-partition --out s.json")
    stored = read("s.json")
    assert (done.exit_code, stored["status"], stored["shortfall"]) == (1, "partial", 1)
    assert "Proved infeasible" in done.stderr


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ('{"format": 1, "columns": [3, 4]}', 1, "overlap: row 2 is in columns 3, 4"),
        ('{"format": 1, "columns": [3]}', 1, "Shortfall    2"),
        ('{"format": 1, "columns": [0, 5]}', 1, "there is no column 0"),
        ('{"format": 1, "columns": [5], "cost": 8}', 0, "s.json states a cost of 8; it is 11"),
        ('{"format": 1, "columns": [true]}', 2, "s.json: `columns` must be a list of whole"),
        ('{"format": 1, "rotations": []}', 2, "s.json: not a set-partition solution"),
        ('{"format": 1,', 2, "s.json: not valid JSON"),
    ],
)
def test_check_judges_anyones_solution(text, status, message):
    Path("s.json").write_text(text)
    done = run("check small.txt s.json --kind set-partition")
    assert done.exit_code == status
    assert message in done.stdout + done.stderr


def test_check_gives_its_verdict_as_json():
    Path("s.json").write_text('{"format": 1, "columns": [1, 3]}')
    verdict = json.loads(run("check small.txt s.json --kind set-partition --json").stdout)
    assert (verdict["legal"], verdict["cost"], verdict["shortfall"]) == (False, 11, 2)
    assert [each["rule"] for each in verdict["violations"]] == ["overlap"]


def test_a_run_ends_no_worse_than_its_start():
    Path("s.json").write_text('{"format": 1, "columns": [5]}')
    run("solve small.txt --kind set-cover --start s.json --out s.json --work-limit 1e-9")
    assert (read("s.json")["columns"], read("s.json")["status"]) == ([5], "feasible")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve small.txt --lock a --times utc", "Only crew problems take --lock, --times."),
        ("solve small.txt --report a.html", "Only crew problems take --report."),
        ("check small.txt s.json --base HB", "Only crew problems take --base."),
        ("compare small.txt --set a=b --out r", "Only crew problems take --set."),
        ("solve small.txt --out s.csv", "s.csv: a set-cover solution is written as JSON"),
        ("solve small.txt --solver potts", "There is no solver 'potts' for set-cover problems"),
        ("solve small.txt --solver exact --option backend=x", "one of cp-sat, highs, scip"),
        ("compare small.txt --solver exact --option model=auto --out r", "has an option 'model'"),
        ("solve gone.txt", "gone.txt: cannot be read"),
    ],
)
def test_what_does_not_fit_the_kind_is_refused(line, message):
    done = run(f"{line} --kind set-cover")
    assert done.exit_code == 2
    assert message in done.stderr


def test_a_suite_gives_each_kind_its_own_solver_of_one_name():
    Path("schedule.csv").write_text(
        "flight,origin,destination,departure,arrival\nout,H,A,0,60\nback,A,H,100,160\n"
    )
    Path("rules.toml").write_text('bases = ["H"]\n')
    Path("suite.toml").write_text(
        'problems = ["schedule.csv", {path = "small.txt", kind = "set-cover"}]'
    )
    run("compare --suite suite.toml --solver exact --option backend=scip --out r")
    rows = map(json.loads, Path("r/results.jsonl").read_text().splitlines())
    assert [(row["kind"], row["label"], row["status"], row["cost"]) for row in rows] == [
        ("crew", "exact", "optimal", 40),
        ("set-cover", "exact:backend=scip", "optimal", 7),
    ]


def test_an_outsiders_kind_is_solved_and_checked(monkeypatch):
    registry = Registry.discover()
    registry.register(outsider)
    monkeypatch.setattr(Registry, "discover", lambda: registry)
    problem = registry.create("generator", "menus", {"courses": 3}).generate(3)
    path = registry.create("problem", "menu").save(problem, Path())[0]
    assert "Give --solver one of: cheapest" in run(f"solve {path} --kind menu").stderr
    assert run(f"solve {path} --kind menu --solver cheapest --out s.json").exit_code == 0
    assert (read("s.json")["solution"], read("s.json")["cost"]) == ([4, 4, 4], 12)
    assert run(f"check {path} s.json --kind menu").exit_code == 0
