import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from crewpair.cli import app

SCHEDULE = "flight,origin,destination,departure,arrival\nout,H,A,0,60\nback,A,H,100,160\n"
ROUND_TRIP = {"base": "H", "legs": [{"flight": "out"}, {"flight": "back"}]}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("schedule.csv").write_text(SCHEDULE)
    Path("rules.toml").write_text('bases = ["H"]\n')
    Path("tight.toml").write_text('bases = ["H"]\n[limits]\nmin_connection = 45\nmax_legs = 1\n')


def check(*flags, text=None, **fields):
    document = {"format": 1, "rotations": [ROUND_TRIP], **fields}
    Path("plan.json").write_text(json.dumps(document) if text is None else text)
    return CliRunner().invoke(app, ["check", "schedule.csv", "plan.json", *flags])


def test_a_legal_plan_needs_only_its_format_and_rotations():
    done = check()
    assert done.exit_code == 0
    assert done.stdout.splitlines() == [
        "Verdict      legal",
        "Coverage     2 of 2 flights",
        "Rotations    1",
        "Cost         40",
    ]


def test_other_programs_may_use_the_other_keys_as_they_like():
    done = check(uncovered=["x"], solver={"name": "mine"}, seed="none", history=[1], stats=[])
    assert (done.exit_code, done.stdout) == (0, check().stdout)


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_it_accepts_what_solve_writes(name):
    CliRunner().invoke(app, ["solve", "schedule.csv", "--solver", "exact", "--out", name])
    done = CliRunner().invoke(app, ["check", "schedule.csv", name])
    assert (done.exit_code, "states" in done.stderr) == (0, False)


def test_each_broken_rule_is_listed_with_its_rotation_value_and_limit():
    done = check("--rules", "tight.toml")
    assert done.exit_code == 1
    assert done.stdout.splitlines()[-2:] == [
        "Broken       rotation 1: min_connection: 40 minutes before back; the least is 45",
        "Broken       rotation 1: max_legs: 2 legs; the limit is 1",
    ]
    verdict = json.loads(check("--rules", "tight.toml", "--json").stdout)
    assert (verdict["legal"], verdict["cost"]) == (False, 40)
    assert [(v["rule"], v["rotation"], v["value"], v["limit"]) for v in verdict["violations"]] == [
        ("min_connection", 1, 40, 45),
        ("max_legs", 1, 2, 1),
    ]


def test_an_uncovered_flight_fails_the_check_and_the_files_excuse_is_not_repeated():
    excuse = {"flight": "out", "reason": "Impossible.", "proved": True}
    done = check("--json", rotations=[], uncovered=[excuse])
    verdict = json.loads(done.stdout)
    assert (done.exit_code, verdict["legal"]) == (1, True)
    assert [(each["flight"], each["proved"]) for each in verdict["uncovered"]] == [
        ("out", False),
        ("back", False),
    ]
    assert "Impossible" not in done.stdout


def test_a_long_list_of_uncovered_flights_says_where_the_rest_are():
    Path("schedule.csv").write_text(SCHEDULE + "".join(f"F{n},H,A,0,60\n" for n in range(12)))
    assert check().stdout.endswith("and 2 more; --json lists them all\n")


def test_false_claims_are_pointed_out():
    notes = check(cost=39, lower_bound=41).stderr
    assert "plan.json states a cost of 39; it is 40." in notes
    assert "plan.json states a lower bound of 41, above its own cost of 40." in notes


def test_a_name_that_cannot_be_printed_is_escaped():
    done = check(rotations=[{"base": "H", "legs": [{"flight": "\ud800"}]}])
    assert r"\ud800 is not in the schedule" in done.stdout


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        ({"text": ""}, "line 1: not valid JSON"),
        ({"text": '{"format": 1,\n"rotations": [}'}, "line 2: not valid JSON"),
        ({"text": "[]"}, "must be an object"),
        ({"text": "[" * 200_000}, "nests too deeply"),
        ({"text": "9" * 5000}, "endless number"),
        ({"format": None}, "has no 'format'"),
        ({"format": True}, "'format' is true"),
        ({"format": 2}, "format 2"),
        ({"cost": 10**400}, "'cost' is 1000"),
        ({"rotations": {}}, "Make it a list"),
        ({"rotations": [{"legs": []}]}, "rotation 1 has no 'base'"),
        ({"rotations": [{"base": "H", "legs": ["out"]}]}, "rotation 1, leg 1 must be an object"),
        (
            {"rotations": [{"base": "H", "legs": [{"flight": "out", "deadhead": "no"}]}]},
            "Make it true or false",
        ),
    ],
)
def test_a_malformed_plan_is_refused_with_the_place_and_cause(content, phrase):
    done = check(**content)
    assert (done.exit_code, done.stdout) == (2, "")
    assert "Error: plan.json" in done.stderr
    assert phrase in done.stderr


def write_airline():
    Path("schedule.csv").write_text(
        "flight,origin,destination,departure,arrival,aircraft,cover\n"
        "out,H,A,0,60,N1,\nback,A,H,100,160,N2,optional\n"
        "spare,K,L,0,60,,optional\nbus,L,M,0,60,,ride\n"
    )
    Path("rules.toml").write_text(
        'bases = ["H", "K", "L", "M"]\n'
        "cost = {waiting = 0, credit = 1, aircraft_change = 5, staffing = 0.5}\n"
        "staffing.H = {min_credit = 50, max_credit = 100}\n"
        'staffing.west = {bases = ["K", "L"], min_credit = 30}\n'
    )


def test_the_summary_counts_required_flights_and_sets_credit_against_staffing():
    write_airline()
    done = check()
    assert done.exit_code == 0
    assert done.stdout.partition("\n\nScorecard")[0].splitlines()[1:] == [
        "Coverage     1 of 1 required flights (1 of 2 optional operated, 1 only to ride)",
        "Rotations    1 (1 aircraft change)",
        "Cost         150 (credit 120, aircraft_change 5, staffing 25)",
        "Hours        block 2h00, credit 2h00 (0.00% over block), away 2h40",
        "Duty days    1 (1 duty)",
        "Lengths      1 of 1 day",
        "Crews a day  H 1",
        "Credit       H 120 minutes, 20 above its range of 50 to 100",
        "             west (K, L) 0 minutes, 30 below its range of 30 or more",
        "             M 0 minutes",
    ]


def test_the_summary_gives_what_planners_track():
    Path("schedule.csv").write_text(
        "flight,origin,destination,departure,arrival,aircraft\nout,H,A,0,60,N1\n"
        "back,A,H,1500,1560,N1\n1,H,B,100,200,N2\n2,B,H,260,320,N3\n"
    )
    Path("rules.toml").write_text(
        'bases = ["H"]\nlimits.min_rest = 600\ncredit.duty_guarantee = 95\n'
    )
    rotations = [ROUND_TRIP, {"base": "H", "legs": [{"flight": "1"}, {"flight": "2"}]}]
    assert check(rotations=rotations).stdout.partition("\n\nScorecard")[0].splitlines()[2:] == [
        "Rotations    2 (1 rest, 1 aircraft change)",
        "Cost         1,500",
        "Hours        block 4h40, credit 5h50 (25.00% over block), away 29h40",
        "Duty days    3 (3 duties)",
        "Lengths      1 of 1 day, 1 of 2 days",
        "Hotel nights 1 (A 1)",
        "Crews a day  H 1 to 2",
    ]
    verdict = json.loads(check("--json", rotations=rotations).stdout)
    assert verdict["crews_on_duty"] == {"H": {"Day 1": 2, "Day 2": 1}}
    assert (verdict["totals"]["credit_over_block"], verdict["hotel_nights"]) == (0.25, {"A": 1})


def test_json_gives_cover_credit_and_staffing():
    write_airline()
    lost = {"base": "K", "legs": [{"flight": "lost"}]}
    verdict = json.loads(check("--json", rotations=[ROUND_TRIP, lost]).stdout)
    assert [verdict[key] for key in ("flights", "optional_flights", "ride_flights")] == [1, 2, 1]
    assert verdict["credit_by_base"] == {"H": 120, "K": 0, "L": 0, "M": 0}
    assert verdict["staffing"] == {
        "H": {"bases": ["H"], "min_credit": 50, "max_credit": 100, "credit": 120, "excess": 20},
        "west": {
            "bases": ["K", "L"],
            "min_credit": 30,
            "max_credit": None,
            "credit": 0,
            "excess": -30,
        },
    }
