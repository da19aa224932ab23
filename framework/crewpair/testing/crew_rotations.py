"""Every rotation of a small problem, in both forms: as a rule judges it, and as pieces read it."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice

import numpy as np
from attrs import frozen

from crewpair.core.durations import DAY, clock_text
from crewpair.crew import CrewProblem, Leg, Rotation, TimedRotation, Timetable, as_walks, lay_out
from crewpair.crew.pieces import Walk

# For a sample with no `max_legs`. In a repeating schedule, a crew could ride for ever.
MOST_LEGS = 6
MOST_ROTATIONS = 20_000


@frozen
class Route:
    """A way from a base and back, whether or not it keeps the limits."""

    rotation: Rotation
    timed: TimedRotation
    walk: Walk

    def __str__(self) -> str:
        """Each duty's legs, with times in UTC as day/clock."""
        duties = (
            ", ".join(
                f"{'rides ' * leg.deadhead}{leg.flight.name} {leg.flight.origin}-"
                f"{leg.flight.destination} {_moment(leg.start)} to {_moment(leg.end)}"
                for leg in duty.legs
            )
            for duty in self.timed.duties
        )
        return f"base {self.timed.base}: {'; rests; '.join(duties)}"


@frozen(eq=False)
class Routes:
    """A problem's timetable, and its routes."""

    legs: Timetable
    routes: list[Route]


@lru_cache(maxsize=64)
def all_routes(problem: CrewProblem) -> Routes:
    """The rotations that keep `min_connection` and `max_legs`. No other limit is applied.

    Whatever its cover, a flight may be operated, and a repeating one may be taken again.
    """
    found = (each for base in _bases(problem) for each in _continuations(problem, base, base, ()))
    rotations = list(islice(found, MOST_ROTATIONS + 1))
    if len(rotations) > MOST_ROTATIONS:
        raise AssertionError(
            f"A sample of {problem.size} flights has more than {MOST_ROTATIONS:,} rotations. Give "
            "it fewer flights, or a lower limits.max_legs."
        )
    return as_routes(problem, rotations)


def as_routes(problem: CrewProblem, rotations: Sequence[Rotation]) -> Routes:
    timed = [lay_out(problem, rotation) for rotation in rotations]
    legs, walks = as_walks(problem, timed)
    return Routes(legs, list(map(Route, rotations, timed, walks)))


def cuts_at_base(walk: Walk) -> Iterator[tuple[bool, Walk, Walk]]:
    """Whether each cut is at a rest, and its two parts: the cuts that `Cut` makes claims about."""
    legs, duties = walk.legs, walk.duties
    home = legs.base[walk.base, 0]
    for cut in range(1, len(duties)):
        if legs.destination[duties[cut - 1][-1]] == home:
            yield True, Walk(legs, walk.base, duties[:cut]), Walk(legs, walk.base, duties[cut:])
    unbriefed = (legs.report == legs.departure).all() and (legs.release == legs.arrival).all()
    if legs.problem.rules.min_rest is None and unbriefed:
        path = walk.path
        for cut in range(1, len(path)):
            if legs.destination[path[cut - 1]] == home:
                yield (
                    False,
                    Walk(legs, walk.base, [path[:cut]]),
                    Walk(legs, walk.base, [path[cut:]]),
                )


def _moment(minutes: int) -> str:
    return f"{minutes // DAY}/{clock_text(minutes)}"


def _bases(problem: CrewProblem) -> list[str]:
    """In the order of a timetable's rows."""
    return [problem.schedule.airports[airport] for airport in np.flatnonzero(problem.is_base)]


def _continuations(
    problem: CrewProblem, base: str, place: str, legs: tuple[Leg, ...]
) -> Iterator[Rotation]:
    rules = problem.rules
    if legs and place == base:
        yield Rotation(base, legs)
    if len(legs) == (MOST_LEGS if rules.limits.max_legs is None else rules.limits.max_legs):
        return
    landed = problem.schedule[legs[-1].flight].arrival if legs else None
    for flight in problem.schedule:
        if flight.origin == place and (
            landed is None
            or rules.gap(landed, flight.departure, place) >= rules.min_connection(place)
        ):
            for deadhead in (False, True) if rules.deadheads else (False,):
                longer = (*legs, Leg(flight.name, deadhead))
                yield from _continuations(problem, base, flight.destination, longer)
