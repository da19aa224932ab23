"""The example packages, installed with pip and used as their users would."""

import csv
import json

import pytest

from support.installing import ROOT, install, run

EXAMPLES = ROOT / "docs" / "examples"
TUTORIAL, PARTITION = EXAMPLES / "tutorial", EXAMPLES / "graph-partition"
HOTEL, BINS = EXAMPLES / "hotel-rooms", EXAMPLES / "bin-packing"
PACKAGES = [TUTORIAL, PARTITION, HOTEL, BINS]

# Waiting is free and rotations are not, so one crew flies it all unless it may not sit.
SCHEDULE = """flight,origin,destination,departure,arrival
1,HB,A,2030-01-07T06:00,2030-01-07T07:00
2,A,HB,2030-01-07T08:00,2030-01-07T09:00
3,HB,A,2030-01-07T13:00,2030-01-07T14:00
4,A,HB,2030-01-07T15:00,2030-01-07T16:00
"""
RULES = 'bases = ["HB"]\n[cost]\nwaiting = 0\nrotation = 100\n'


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return install(PACKAGES, tmp_path_factory.mktemp("examples") / "site")


@pytest.fixture
def crewpair(site, tmp_path):
    (tmp_path / "schedule.csv").write_text(SCHEDULE)
    (tmp_path / "free.toml").write_text(RULES)
    (tmp_path / "rules.toml").write_text(RULES + "[rules.max-sit]\nminutes = 239\n")

    def command(*arguments, status=0):
        done = run(["crewpair", *arguments], tmp_path, site)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + (done.stderr if status else "")

    return command


@pytest.mark.parametrize("package", PACKAGES, ids=lambda package: package.name)
def test_its_own_tests_pass(package, site):
    copy = site.with_name(f"source-{package.name}")
    done = run(["pytest", "-q", copy / "tests"], copy.parent, site)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_tutorials_rule_is_under_25_lines_with_its_imports():
    source = (TUTORIAL / "crewpair_tutorial.py").read_text()
    rule = source[: source.index("@frozen\nclass Greedy")]
    assert "def compile" in rule
    assert len(rule.strip().splitlines()) < 25


def test_the_cap_on_hotel_rooms_is_under_40_lines_and_the_manual_shows_it_whole():
    source = (HOTEL / "crewpair_hotel_rooms.py").read_text()
    assert len(source.splitlines()) < 40
    assert source in (ROOT / "docs" / "plan-rows.md").read_text()


def test_bin_packing_is_under_80_lines():
    assert len((BINS / "crewpair_bin_packing.py").read_text().splitlines()) < 80


def test_they_are_listed_with_their_package(crewpair):
    listing = json.loads(crewpair("plugins", "--json"))
    found = {
        (each["origin"], each["kind"], each["name"])
        for each in listing["components"]
        if each["origin"].startswith("crewpair-")
    }
    assert found == {
        ("crewpair-tutorial", "rule", "max-sit"),
        ("crewpair-tutorial", "solver", "greedy"),
        ("crewpair-hotel-rooms", "rule", "hotel-rooms"),
        ("crewpair-bin-packing", "evaluator", "bin-packing"),
        ("crewpair-bin-packing", "solver", "columns"),
        ("crewpair-partition", "problem", "partition"),
        ("crewpair-partition", "generator", "random-graph"),
        ("crewpair-partition", "evaluator", "partition"),
        ("crewpair-partition", "solver", "ising"),
        ("crewpair-partition", "solver", "potts-partition"),
        ("crewpair-partition", "solver", "annealing"),
    }


@pytest.mark.parametrize("solver", ["greedy", "exact", "columns"])
def test_solvers_honour_the_tutorials_rule(crewpair, tmp_path, solver):
    crewpair("solve", "schedule.csv", "--solver", solver, "--out", "plan.json")
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert (plan["cost"], len(plan["rotations"])) == (200, 2)


def test_a_solver_that_cannot_honour_the_rule_declines(crewpair):
    assert "max-sit" in crewpair("solve", "schedule.csv", "--solver", "potts", status=2)


def test_check_enforces_the_rule_when_it_is_switched_on(crewpair, tmp_path):
    rotation = {"base": "HB", "legs": [{"flight": name, "deadhead": False} for name in "1234"]}
    (tmp_path / "plan.json").write_text(json.dumps({"format": 1, "rotations": [rotation]}))
    crewpair("check", "schedule.csv", "plan.json", "--rules", "free.toml")
    verdict = crewpair("check", "schedule.csv", "plan.json", status=1)
    assert "max-sit: 240 minutes; the limit is 239" in verdict


def test_partition_solvers_are_compared(crewpair, tmp_path):
    crewpair("compare", "--suite", PARTITION / "suite.toml", "--out", "results")
    with (tmp_path / "results" / "groups.csv").open(encoding="utf-8-sig") as file:
        lines = list(csv.DictReader(file))
    assert [(line["solver"], line["solved"], line["declined"]) for line in lines] == [
        *(("ising", "1", "0"), ("potts-partition", "1", "0"), ("annealing", "1", "0")),
        *(("ising", "0", "1"), ("potts-partition", "1", "0"), ("annealing", "1", "0")),
    ]
    # Of 300 edges, parts drawn at random would cut 150 and 225.
    assert all(float(line["cost"]) < 80 for line in lines[:3])
    assert all(float(line["cost"]) < 135 for line in lines[4:])
    assert "potts-partition" in (tmp_path / "results" / "report.html").read_text()


def test_a_generated_graph_is_read_back_from_its_file(crewpair, tmp_path):
    crewpair("generate", "random-graph", "--option", "nodes=12", "--out", "graph")
    crewpair("compare", "graph/graph.json", "--kind=partition", "--solver=ising", "--out=results")
    row = json.loads((tmp_path / "results" / "results.jsonl").read_text())
    edges = json.loads((tmp_path / "graph" / "graph.json").read_text())["edges"]
    assert sorted(row["plan"]) == [0] * 6 + [1] * 6
    assert row["cost"] == sum(row["plan"][one] != row["plan"][other] for one, other in edges)
