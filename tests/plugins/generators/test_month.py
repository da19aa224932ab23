"""The generator `month`."""

import random
from collections import Counter, defaultdict
from datetime import datetime
from itertools import pairwise
from zoneinfo import ZoneInfo

import pytest

from crewpair import InputError, Registry, generate, read_problem
from crewpair.crew import evaluate_plan
from crewpair_plugins.generators import Month
from crewpair_plugins.generators.fleet import Outing, assign_aircraft
from crewpair_plugins.generators.geography import longitude, zone
from support.random_problems import SEEDS

REGULATIONS = [None, "far117", "easa"]


@pytest.mark.parametrize("regulation", REGULATIONS)
def test_a_legal_plan_covers_every_flight_whatever_the_options(regulation):
    for seed in range(4 * SEEDS // 3):
        draw = random.Random(seed)
        flights = draw.randint(50, 600)
        airports = draw.randint(2, flights // 6)
        bases = draw.randint(1, min(6, airports - 1))
        days = draw.choice([4, 7, 30, 365])
        sizes = {"flights": flights, "airports": airports, "bases": bases, "days": days}
        problem, plan = Month(**sizes, regulation=regulation).plant(seed)
        assert problem.rules.regulation == regulation
        verdict = evaluate_plan(problem, plan)
        assert (verdict.violations, verdict.shortfall) == ((), 0)
        assert (problem.size, len(problem.schedule.airports)) == (flights, airports)
        assert len(problem.rules.bases) == bases
        departure_days = problem.schedule.departure // 1440
        assert departure_days.max() - departure_days.min() < days


def test_by_default_it_resembles_an_airlines_month():
    problem, plan = Month(flights=5000).plant(0)
    schedule, measures = problem.schedule, evaluate_plan(problem, plan).measures
    flights_by_day = Counter((schedule.departure // 1440).tolist())
    runs_by_number = Counter(name.split("/")[0] for name in schedule.names)
    assert len(flights_by_day) == 30
    assert len(set(flights_by_day.values())) > 3
    assert len(schedule) / len(runs_by_number) > 20
    assert len(problem.rules.bases) == 3
    assert measures["layover"] > 100
    assert measures["deadhead"] > 0
    assert schedule.unbalanced_airports()


def test_each_tail_flies_a_line_that_an_aircraft_could():
    lines = defaultdict(list)
    for flight in generate("month", flights=5000).schedule:
        lines[flight.aircraft].append(flight)
    assert "" not in lines
    turns = [pair for line in lines.values() for pair in pairwise(line)]
    assert all(one.destination == other.origin for one, other in turns)
    assert min(other.departure - one.arrival for one, other in turns) == 35
    fleet = [tail for tail in lines if "X" not in tail]
    assert 2.5 < 5000 / 30 / len(fleet) < 6  # Flights a day for each aircraft.


def test_a_trip_takes_the_aircraft_that_was_last_ready_at_its_base():
    outings = [(0, 0, 100), (0, 10, 200), (1, 20, 210), (0, 235, 400), (0, 300, 500), (0, 434, 600)]
    assert assign_aircraft([Outing(*each) for each in outings]) == [0, 1, 2, 1, 0, 3]


@pytest.mark.parametrize(
    ("place", "degrees", "name"),
    [((0, 0), -10, "Lisbon"), ((150, 50), 12.5, "Rome"), ((240, 240), 26, "Helsinki")],
)
def test_a_place_on_the_map_is_one_in_europe(place, degrees, name):
    assert (longitude(place), zone(place)) == (degrees, f"Europe/{name}")


def test_flights_leave_by_day_on_their_airports_clocks():
    problem = generate("month", flights=5000)
    zones = problem.rules.zones
    assert sorted(zones) == sorted(problem.schedule.airports)
    clocks = [
        datetime.fromtimestamp(60 * flight.departure, ZoneInfo(zones[flight.origin]))
        for flight in problem.schedule
    ]
    assert {clock.utcoffset().seconds // 3600 for clock in clocks} == {0, 1, 2, 3}
    assert not any(1 <= clock.hour < 5 for clock in clocks)
    assert sum(6 <= clock.hour < 23 for clock in clocks) > 0.98 * len(clocks)


def test_a_regulation_comes_with_airline_rules_and_longitudes():
    far117, easa = (generate("month", regulation=name) for name in ("far117", "easa"))
    assert far117.schedule == easa.schedule
    assert far117.fingerprint != easa.fingerprint
    rules = far117.rules
    assert (rules.duty.briefing, rules.duty.debriefing, rules.credit.duty_rig) == (60, 15, 0.5)
    assert sorted(rules.airports) == sorted(far117.schedule.airports)
    assert all(-10 <= airport.longitude <= 26 for airport in rules.airports.values())


@pytest.mark.parametrize("regulation", REGULATIONS)
def test_its_files_keep_the_tails_zones_and_rules(tmp_path, regulation):
    problem = generate("month", flights=300, regulation=regulation)
    schedule, _ = Registry.discover().create("problem", "crew").save(problem, tmp_path)
    assert read_problem(schedule) == problem


def test_the_seed_decides_the_problem():
    first, again, other = (generate("month", flights=100, seed=seed) for seed in (1, 1, 2))
    assert first.fingerprint == again.fingerprint != other.fingerprint


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"flights": 10}, "flights is 10. Give 50 to"),
        ({"days": 2}, "days is 2. Give 4 to 365"),
        ({"regulation": "caa"}, "must be one of far117, easa"),
        ({"airports": 3, "bases": 3}, "more airports than bases"),
        ({"flights": 100, "airports": 90}, "too few to serve 90 airports"),
    ],
)
def test_impossible_settings_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        generate("month", **options)
