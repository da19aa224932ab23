"""One rotation and its rules, written out as text and judged."""

import tempfile
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

from crewpair import Registry
from crewpair.crew import CrewProblem, Flight, Leg, Plan, Rotation, Schedule, evaluate_plan
from crewpair.crew.io.rules_file import read_rules

registry = cache(Registry.discover)


def rules_from(text, bases=()):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rules.toml")
        path.write_text(text, encoding="utf-8")
        return read_rules(path, registry(), bases)


def flown(legs, rules="", day=None):
    """The verdict on legs such as "H A 8:00 9:00 N1, A H 34:00 35:00 deadhead ride".

    Times are UTC, in hours from the start of `day`. Other words are a cover or an aircraft. The
    rules are TOML, with semicolons for new lines; the base is where the first leg starts.
    """
    origin = (datetime.fromisoformat(day or "1970-01-01") - datetime(1970, 1, 1)) // timedelta(
        minutes=1
    )
    flights, chosen = [], []
    for number, (start, end, leaves, lands, *words) in enumerate(
        map(str.split, legs.split(",")), 1
    ):
        cover = next((word for word in words if word in ("optional", "ride")), "required")
        aircraft = next((word for word in words if word not in (cover, "deadhead")), "")
        times = origin + _minutes(leaves), origin + _minutes(lands)
        flights.append(Flight(f"F{number}", start, end, *times, aircraft=aircraft, cover=cover))
        chosen.append(Leg(f"F{number}", "deadhead" in words))
    base = flights[0].origin
    read = rules_from("deadheads = true\n" + rules.replace(";", "\n"), [base])
    problem = CrewProblem(Schedule.from_flights(flights, has_dates=bool(day)), read)
    return evaluate_plan(problem, Plan([Rotation(base, chosen)]))


def faults(legs, rules="", day=None):
    return [f"{each.rule}: {each.message}" for each in flown(legs, rules, day).violations]


def clock(minutes):
    """Minutes as `flown` takes them."""
    return f"{minutes // 60}:{minutes % 60:02}"


def _minutes(text):
    hours, minutes = map(int, text.split(":"))
    return 60 * hours + minutes
