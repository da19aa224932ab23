"""What airlines usually count in a plan, each as a house rule that only counts."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from crewpair.crew.model.house import HouseRule
from crewpair.crew.model.problem import CrewProblem

RED_EYE = {"deadhead": False, "departs": ["21:00", "03:00"], "arrives": ["03:00", "10:00"]}
OPERATED = {"deadhead": False}
Shows = Literal["count", "share", "peak"]


class UsualCount(NamedTuple):
    """Planners watch its count, its share, or its count on the busiest day."""

    name: str
    meaning: str
    rule: HouseRule
    shows: Shows = "count"


# For each name: its meaning, the kind of thing, and the conditions.
OF_PLAN: dict[str, tuple[str, str, dict[str, Any] | None]] = {
    "duty-days": ("Days at work", "days", None),
    "hotel-nights": ("Room nights, with two for a rest of over 24 h", "nights", None),
    "deadheads": ("Legs ridden as a passenger", "legs", {"deadhead": True}),
    "aircraft-changes": ("Changes of aircraft", "connections", {"change": True}),
    "tight-changes": (
        "Changes of aircraft in under 70 minutes, to operate",
        "connections",
        {"change": True, "minutes": {"max": 69}, "outbound": OPERATED},
    ),
    "long-sits": ("Connections of 2 h or more", "connections", {"minutes": {"min": 120}}),
    "long-duties": ("Duties of 12 h or more", "duties", {"minutes": {"min": "12h"}}),
    "busy-duties": ("Duties that operate four legs or more", "duties", {"legs": {"min": 4}}),
    "short-rests": ("Rests of under 12 h", "rests", {"minutes": {"max": "11h59"}}),
    "long-rests": ("Rests of 30 h or more", "rests", {"minutes": {"min": "30h"}}),
    "flying-after-a-red-eye": (
        "Legs operated after a red-eye, in the same duty",
        "connections",
        {"inbound": RED_EYE, "outbound": OPERATED},
    ),
    "red-eye-after-short-rest": (
        "Red-eyes operated after a rest of under 14 h",
        "rests",
        {"minutes": {"max": "13h59"}, "outbound": RED_EYE},
    ),
}
OF_BASE: dict[str, tuple[str, str, dict[str, Any] | None, Shows]] = {
    "one-day-trips": ("Rotations of one day", "rotations", {"days": 1}, "share"),
    "long-trips": ("Rotations of four days or more", "rotations", {"days": {"min": 4}}, "share"),
    "crews": ("Crews at work", "days", None, "peak"),
}


def usual_counts(problem: CrewProblem) -> Iterator[UsualCount]:
    """Bases that share a staffing range are counted together."""
    for name, (meaning, kind, where) in OF_PLAN.items():
        if any(problem.schedule.aircraft) or "change" not in (where or ()):
            yield UsualCount(name, meaning, HouseRule(count=kind, where=where))
    for group in problem.rules.staffing_levels([]):
        for name, (meaning, kind, where, shows) in OF_BASE.items():
            rule = HouseRule(count=kind, bases=group.bases, where=where)
            yield UsualCount(f"{name}-{group.name}", f"{meaning} at {group.name}", rule, shows)
