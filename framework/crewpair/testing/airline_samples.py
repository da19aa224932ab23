"""Small problems under airlines' rules, each of which changes the best plan or its cost."""

from typing import Any, ClassVar

from attrs import evolve, frozen

from crewpair import crew
from crewpair.core.durations import DAY, time_of_day


@frozen
class RideAllowance:
    """Stands for a plugin's price that compiles."""

    name: ClassVar[str] = "ride-allowance"

    def judge(self, rotation: crew.TimedRotation) -> None:
        """A price forbids nothing."""

    def price(self, rotation: crew.TimedRotation) -> float:
        return 4 * sum(duty.riding for duty in rotation.duties)

    def compile(self, legs: crew.Timetable) -> list[crew.pieces.Piece]:
        return [crew.pieces.LegPrice(4 * legs.duration * legs.deadhead)]


@frozen
class ShortTripFee:
    """Stands for a plugin's price that does not. It pays to fly on past the base."""

    name: ClassVar[str] = "short-trip-fee"

    def judge(self, rotation: crew.TimedRotation) -> None:
        """A price forbids nothing."""

    def price(self, rotation: crew.TimedRotation) -> float:
        return 900 * (len(rotation.legs) < 5)


def _flight(name: str, route: str, day: int, leaves: str, minutes: int, tail: str) -> crew.Flight:
    origin, destination = route.split("-")
    departure = day * DAY + time_of_day(leaves)
    return crew.Flight(name, origin, destination, departure, departure + minutes, aircraft=tail)


FLIGHTS = (
    _flight("1", "HB-A", 0, "06:00", 120, "X"),
    _flight("2", "A-HB", 0, "08:40", 120, "Y"),
    _flight("3", "HB-A", 0, "11:30", 120, "Y"),
    _flight("4", "A-B", 0, "17:30", 150, "X"),
    _flight("5", "B-HB", 1, "06:20", 90, "X"),
    _flight("6", "HB-B", 1, "09:00", 90, "X"),
    _flight("7", "B-HB", 1, "11:10", 90, "X"),
    _flight("8", "A-HB", 1, "15:00", 120, "Y"),
)
LIMITS = crew.Limits(min_connection=30, min_rest=570, max_duty_time=660, max_legs=6)
COSTS = crew.Costs(waiting=0.25, credit=1, layover=60, deadhead=40)
CREDIT = crew.Credit(duty_guarantee=240)
BASIC = crew.Rules(
    ["HB"],
    deadheads=True,
    limits=LIMITS,
    credit=CREDIT,
    cost=COSTS,
    zones={"HB": "+01:00", "A": "+00:00", "B": "+02:00"},
)


def airline_samples() -> dict[str, crew.CrewProblem]:
    """One schedule under each change to the basic rules, and with flights that need no crew."""
    changes: dict[str, dict[str, Any]] = {
        "briefings": {"duty": crew.DutyRules(briefing=45, debriefing=15, deadhead_briefing=20)},
        "an FDP table": {"fdp": crew.Fdp(table={"05:00": [540, 240], "09:00": [600, 480]})},
        "changes of aircraft": {
            "limits": evolve(LIMITS, min_connection_change=45),
            "cost": evolve(COSTS, aircraft_change=50),
        },
        "a longest connection": {"limits": evolve(LIMITS, max_connection=200)},
        "a longest rest": {"limits": evolve(LIMITS, max_rest=900)},
        "a limit on days": {"limits": evolve(LIMITS, max_days=1)},
        "a limit on deadheads": {"limits": evolve(LIMITS, max_deadheads=0)},
        "airports' own figures": {
            "airports": {"A": crew.Airport(layover=200), "B": crew.Airport(rests=False)}
        },
        "rigs": {"credit": evolve(CREDIT, duty_rig=0.6, trip_rig=0.3, daily_guarantee=330)},
        "a compiled price": {"custom": [RideAllowance()]},
        "a price that is only judged": {"custom": [ShortTripFee()]},
        "staffing": {
            "bases": ["HB", "B"],
            "limits": evolve(LIMITS, max_legs=3),
            "staffing": {"HB": crew.Staffing(max_credit=500), "B": crew.Staffing(min_credit=600)},
            "cost": evolve(COSTS, staffing=1),
        },
    }
    schedule = crew.Schedule.from_flights(FLIGHTS)
    samples = {
        name: crew.CrewProblem(schedule, evolve(BASIC, **each)) for name, each in changes.items()
    }
    covers = {"2": "optional", "6": "optional", "8": "ride"}
    flights = (evolve(each, cover=covers.get(each.name, "required")) for each in FLIGHTS)
    samples["flights that need no crew"] = crew.CrewProblem(
        crew.Schedule.from_flights(flights), BASIC
    )
    return samples
