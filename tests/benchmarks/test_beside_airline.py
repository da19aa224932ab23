"""The script that sets plans side by side."""

import json
import runpy
import subprocess
import sys

from crewpair import read_problem
from crewpair.crew import Leg, Plan, Rotation
from support.installing import ROOT, environment

SCRIPT = ROOT / "benchmarks" / "beside_airline.py"
SCHEDULE = (
    "flight,origin,destination,departure,arrival,aircraft\n"
    "1,H,A,0,120,X\n2,A,H,180,300,Y\n3,H,H,1200,1320,Y\n"
)
RULES = """bases = ["H"]
limits.min_rest = 600
credit.duty_guarantee = 180
cost = {waiting = 0, credit = 1, layover = 50, staffing = 1}
staffing.H.max_credit = 360
"""


def beside(folder, **plans):
    (folder / "schedule.csv").write_text(SCHEDULE)
    (folder / "rules.toml").write_text(RULES)
    for name, rotations in plans.items():
        listed = [{"base": "H", "legs": [{"flight": leg} for leg in legs]} for legs in rotations]
        (folder / f"{name}.json").write_text(json.dumps({"format": 1, "rotations": listed}))
    command = [sys.executable, SCRIPT, "schedule.csv", *(f"{name}.json" for name in plans)]
    return subprocess.run(command, cwd=folder, env=environment(), capture_output=True, text=True)


def test_each_plan_has_a_column(tmp_path):
    assert beside(tmp_path, theirs=["123"], ours=["12"]).stdout.splitlines() == [
        "|  | theirs | ours |",
        "| --- | ---: | ---: |",
        "| Cost | 530 | 240 |",
        "| Uncovered flights | 0 | 1 |",
        "| Rotations | 1 | 1 |",
        "| Block, hours | 6 | 4 |",
        "| Credit, hours | 7 | 4 |",
        "| Credit over block | 16.67% | 0.00% |",
        "| Time away, hours | 22 | 5 |",
        "| Hotel nights (rests) | 1 | 0 |",
        "| Deadheads | 0 | 0 |",
        "| Aircraft changes | 1 | 1 |",
        "| Credit at H, hours (0 to 6) | 7 (1.0 above) | 4 |",
    ]


def test_an_illegal_plan_is_refused(tmp_path):
    done = beside(tmp_path, theirs=["123"], ours=["1"])
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("Error: ours.json: it is illegal")


def test_a_comparisons_results_give_their_plan_for_this_problem(tmp_path):
    (tmp_path / "schedule.csv").write_text(SCHEDULE)
    (tmp_path / "rules.toml").write_text(RULES)
    problem = read_problem(tmp_path / "schedule.csv")
    plan = {"format": 1, "rotations": [{"base": "H", "legs": [{"flight": "3"}]}]}
    rows = [
        {"problem_hash": "another", "cost": 1, "plan": {"format": 1, "rotations": []}},
        {"problem_hash": problem.fingerprint, "cost": None, "plan": None},
        {"problem_hash": problem.fingerprint, "cost": 180, "plan": plan},
    ]
    (tmp_path / "results.jsonl").write_text("\n".join(map(json.dumps, rows)))
    found = runpy.run_path(SCRIPT)["plan_in_results"](tmp_path / "results.jsonl", problem)
    assert found == Plan([Rotation("H", [Leg("3")])])
