"""`crewpair init`, and the rules that it drafts."""

import shlex
import tomllib
from pathlib import Path

import pytest
from typer.testing import CliRunner

import crewpair
from crewpair.cli import app
from crewpair.crew.drafting.likely import likely_bases, traffic_by_airport
from crewpair.crew.drafting.usual import Stays, needed_stays
from support.sketches import sketch
from support.written_plans import registry

HEADER = "flight,origin,destination,departure,arrival,aircraft\n"


def shuttle(home="OSL", away="BGO", turn=40, days=(1,)):
    """A round trip on each of these days."""
    return HEADER + "".join(
        f"out{day},{home},{away},2027-03-{day:02}T14:00,2027-03-{day:02}T15:00,A\n"
        f"back{day},{away},{home},2027-03-{day:02}T15:{turn},2027-03-{day:02}T17:00,A\n"
        for day in days
    )


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("s.csv").write_text(shuttle())


def init(*flags):
    return CliRunner().invoke(app, ["init", "s.csv", *flags])


def draft(text, **settings):
    Path("s.csv").write_text(text)
    return crewpair.draft_rules("s.csv", registry=registry(), **settings)


def test_the_rules_cover_the_schedule_and_say_why_they_are_so():
    Path("s.csv").write_text(shuttle(turn=22))
    assert "OSL: the busiest airport, with 50% of the departures" in init().stdout
    text = Path("rules.toml").read_text()
    assert "OSL is in a member state of EASA" in text
    settings = [line for line in text.splitlines() if line[:1].isalpha()]
    assert len(settings) > 15
    assert all("# starting point: " in line for line in settings)
    problem = crewpair.read_problem("s.csv", registry=registry())
    assert (problem.rules.bases, problem.rules.limits.min_connection) == (("OSL",), 20)
    assert str(crewpair.solve(problem, "exact", registry=registry()).solution) == "OSL: out1 back1"


def test_a_file_is_replaced_only_on_request():
    Path("rules.toml").write_text("mine, and not even TOML")
    refused = init()
    assert (refused.exit_code, "--force" in refused.stderr) == (2, True)
    with pytest.raises(crewpair.InputError, match="exists already"):
        draft(shuttle()).write("rules.toml")
    assert Path("rules.toml").read_text() == "mine, and not even TOML"
    assert init("--force").exit_code == 0
    assert tomllib.loads(Path("rules.toml").read_text())["bases"] == ["OSL"]
    assert init("--force", "--out", "s.csv").exit_code == 2


def test_what_the_user_gives_replaces_the_guesses():
    flags = "--base bgo --regulation far117 --set limits.max_days=3 --set limits.max_duties=none"
    assert init(*flags.split(), "--set", "airports.OSL.layover=9").exit_code == 0
    rules = crewpair.read_problem("s.csv", registry=registry()).rules
    assert (rules.bases, rules.regulation, rules.airports["OSL"].layover) == (("BGO",), "far117", 9)
    assert (rules.limits.max_days, rules.limits.max_duties) == (3, None)


@pytest.mark.parametrize(
    "flags", ["--base XXX", "--regulation far118", "--set limits.x=1", "--set airports.OSL=3"]
)
def test_a_slip_writes_nothing(flags):
    assert (init(*flags.split()).exit_code, Path("rules.toml").exists()) == (2, False)


def test_the_next_command_leaves_room_for_a_rotation_on_each_side():
    Path("s.csv").write_text(shuttle(days=range(1, 32)))
    words = shlex.split(init("--out", "my rules.toml").stderr.rpartition("Next: ")[2])
    assert words[3:9] == [
        *("--rules", "my rules.toml"),
        *("--cover-from", "2027-03-05", "--cover-to", "2027-03-27"),
    ]


def test_the_regulation_follows_the_base_if_every_airport_is_known():
    assert draft(shuttle("ORD", "DEN")).rules.regulation == "far117"
    assert draft(shuttle(), regulation="none").rules.regulation is None
    unknown = draft(shuttle("ORD", "X.1"))
    assert (unknown.rules.regulation, unknown.rules.limits.max_duty_flying) == (None, 540)
    assert "where X.1 lie" in unknown.notes[-1]
    lines = [
        line.removeprefix("# ") if " = " in line else line for line in unknown.text.split("\n")
    ]
    Path("rules.toml").write_text("\n".join(lines))
    assert crewpair.read_problem("s.csv", registry=registry()).rules.regulation == "far117"


@pytest.mark.parametrize(
    ("departure", "arrival", "period"),
    [(1390, 1470, 1440), (1390, 30, 1440), (10070, 30, 10080), (3070, 3170, None)],
)
def test_whole_minutes_that_fill_a_day_or_a_week_repeat(departure, arrival, period):
    text = f"{HEADER}a,H,A,70,170,\nb,A,H,{departure},{arrival},\n"
    assert draft(text).rules.period == period


def test_hubs_are_bases_and_so_is_one_airport_of_a_separate_network():
    routes = [("H", spoke) for spoke in "abcdef"] + [("K", spoke) for spoke in "fghi"] + ["XY"]
    trips = (f"{a}{b} {a} {b} 0 9, {b}{a} {b} {a} 20 29" for a, b in routes)
    schedule = sketch(", ".join([*trips, "in Z H 0 9"])).schedule
    assert list(likely_bases(schedule, traffic_by_airport(schedule))) == ["H", "K", "X"]


@pytest.mark.parametrize(
    ("flights", "period", "stays"),
    [
        ("a H A 0 60, b A H 100 160, c H A 3000 3060, d A H 3100 3160", None, Stays(0, False)),
        ("a H A 0 60, b A H 3060 3120", None, Stays(3000, False)),
        ("a H A 0 400, b A H 460 860", 1440, Stays(1500, False)),
        ("a H A 0 60, b A H 400 460", 10080, Stays(0, True)),
    ],
    ids=["turns", "stays", "too long to turn", "weekly"],
)
def test_the_waits_that_an_outstation_needs(flights, period, stays):
    schedule = sketch(flights).schedule
    assert needed_stays(schedule, ["H"], period, range(30, 241), 690) == stays
