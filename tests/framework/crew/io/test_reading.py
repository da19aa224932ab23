"""From files to a problem."""

import os
from typing import ClassVar

import pytest

from crewpair import InputError, PluginError, Registry, read_problem
from crewpair.crew import Flight, Reading, ReadOptions, Rules, Schedule
from support.schedule_files import CLEAN

ROWS = "1,HUB,A,2027-03-02T08:00,2027-03-02T09:00\n2,A,HUB,2027-03-02T10:00,2027-03-02T11:00\n"


@pytest.fixture
def schedule(tmp_path):
    path = tmp_path / "schedule.csv"
    path.write_text(CLEAN + ROWS)
    return path


def put_rules(schedule, text, name="rules.toml"):
    schedule.with_name(name).write_text(text)
    return schedule.with_name(name)


def test_rules_beside_the_schedule_are_used_unless_others_are_named(schedule):
    beside = put_rules(schedule, 'bases = ["HUB"]')
    problem = read_problem(schedule)
    assert (problem.rules.bases, problem.notes[0]) == (("HUB",), f"Using the rules in {beside}.")
    other = put_rules(schedule, 'bases = ["A"]', "other.toml")
    assert read_problem(schedule, other).rules.bases == ("A",)
    assert read_problem(schedule, other, bases=["HUB"]).rules.bases == ("HUB",)


def test_a_base_is_enough_in_any_case_of_letters(schedule):
    problem = read_problem(schedule, bases=["hub"])
    assert problem.rules == Rules(["HUB"])
    assert "no limits apply" in problem.notes[0]


def test_a_base_keeps_the_spelling_that_both_files_give_it(schedule):
    schedule.write_text(CLEAN + ROWS.replace("HUB", "Hub"))
    assert read_problem(schedule, Rules(["Hub"])).rules.bases == ("Hub",)


@pytest.mark.parametrize(
    ("bases", "message"),
    [([], "no rules. Name a base with --base"), (["HOB"], "base 'HOB'. Did you mean 'HUB'")],
)
def test_missing_rules_and_unknown_bases(schedule, bases, message):
    with pytest.raises(InputError, match=message):
        read_problem(schedule, bases=bases)


def test_what_is_not_a_file(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for name, message in (("gone", "No such file"), (".", "directory"), ("pipe", "a pipe")):
        with pytest.raises(InputError, match=message):
            read_problem(tmp_path / name)


def test_a_timetable_gives_the_rules_its_period_and_takes_their_zones(schedule):
    schedule.write_text("From,To,STD,STA\nHUB,A,0800,1000\nA,HUB,1100,1100")
    put_rules(schedule, 'bases = ["HUB"]\n[zones]\nHUB = "UTC"\nA = "+01:00"')
    problem = read_problem(schedule, options=ReadOptions(times="local"))
    assert problem.rules.period == 1440
    assert [(each.departure, each.arrival) for each in problem.schedule] == [(480, 540), (600, 660)]


def test_dates_fold_into_a_week_that_starts_on_monday(schedule):
    problem = read_problem(schedule, Rules(["HUB"], 10080))
    assert problem.schedule.departure.tolist() == [1440 + 480, 1440 + 600]


def test_an_unbalanced_airport_is_named_with_its_counts(schedule):
    schedule.write_text(CLEAN + ROWS + "3,HUB,A,2027-03-02T12:00,2027-03-02T13:00")
    assert "A (arrivals 2, departures 1)" in read_problem(schedule, bases=["HUB"]).notes[-1]


class Telegram:
    name: ClassVar[str] = "telegram"

    def recognises(self, path, head):
        return head.startswith(b"STOP")

    def read(self, path, options):
        flight = Flight("1", "HUB", "HUB", 0, int(path.read_text()[4:]))
        return Reading(Schedule.from_flights([flight]))


def test_an_outsiders_format_is_asked_first_and_blamed_for_its_failures(schedule):
    registry = Registry.discover()
    registry.add("schedule_format", Telegram)
    schedule.write_text("STOP 45")
    assert read_problem(schedule, bases=["HUB"], registry=registry).schedule["1"].duration == 45
    schedule.write_text("STOP now")
    with pytest.raises(PluginError, match="schedule format 'telegram' failed"):
        read_problem(schedule, bases=["HUB"], registry=registry)
