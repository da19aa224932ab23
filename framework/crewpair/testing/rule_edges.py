"""Moves a rotation's flights to the very minute at which a rule changes its answer."""

import random
from collections.abc import Callable
from itertools import pairwise
from typing import Literal

from attrs import evolve, frozen

from crewpair.core.durations import DAY
from crewpair.crew import CrewProblem, TimedRotation, lay_out
from crewpair.testing.crew_rotations import Route, Routes, as_routes

# How far a move may go: the sizes of limits on connections, duties, rests and rotations.
REACHES = (240, 720, DAY, 2 * DAY, 8 * DAY)


@frozen
class Move:
    """A change to one leg of a route, which the later legs follow. No flight may be in it twice.

    At 0 minutes a "delay" leaves the least connection, and a "lengthen" leaves a minute's flight.
    """

    problem: CrewProblem
    route: Route
    leg: int
    kind: Literal["delay", "lengthen"]

    @classmethod
    def draw(cls, problem: CrewProblem, route: Route, rng: random.Random) -> "Move":
        leg = rng.randrange(len(route.rotation.legs))
        return cls(problem, route, leg, "delay" if rng.random() < 0.6 else "lengthen")

    def timed(self, minutes: int) -> TimedRotation:
        return lay_out(self._problem(minutes), self.route.rotation)

    def routes(self, minutes: int) -> Routes:
        return as_routes(self._problem(minutes), [self.route.rotation])

    def _problem(self, minutes: int) -> CrewProblem:
        schedule, legs = self.problem.schedule, self.route.timed.legs
        rows = [schedule.index[leg.flight.name] for leg in legs]
        departure, duration = schedule.departure.copy(), schedule.duration.copy()
        moved = legs[self.leg]
        if self.kind == "lengthen":
            duration[rows[self.leg]] = 1 + minutes
            departure[rows[self.leg + 1 :]] += 1 + minutes - moved.flight.duration
        elif self.leg:
            ready = legs[self.leg - 1].end + self.problem.rules.min_connection(moved.flight.origin)
            departure[rows[self.leg :]] += ready + minutes - moved.start
        else:
            departure[rows] += minutes
        schedule = evolve(schedule, departure=departure, duration=duration)
        return evolve(self.problem, schedule=schedule)


def can_move(route: Route) -> bool:
    return len({leg.flight for leg in route.rotation.legs}) == len(route.rotation.legs)


def edge(answer: Callable[[int], object], rng: random.Random) -> tuple[int, ...]:
    """Two minutes in a row that have different answers, or nothing if none are found."""
    tried = sorted({0, *(rng.randrange(reach) for reach in REACHES), max(REACHES)})
    answers = {minutes: answer(minutes) for minutes in tried}
    changes = [(low, high) for low, high in pairwise(tried) if answers[low] != answers[high]]
    if not changes:
        return ()
    low, high = rng.choice(changes)
    first = answers[low]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if answer(middle) == first else (low, middle)
    return low, high
