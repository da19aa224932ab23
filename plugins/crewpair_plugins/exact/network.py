"""Which flight can follow which, and how far each is from a base."""

import math
from typing import NamedTuple

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from crewpair.crew import CrewProblem

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]


class Distance(NamedTuple):
    """For each flight, the fewest legs and the fewest minutes; infinite where there is no way."""

    legs: Floats
    minutes: Floats


@frozen(eq=False)
class Network:
    """Connections from `earlier` to `later` flights, ordered by earlier flight, then by gap."""

    problem: CrewProblem
    earlier: Integers
    later: Integers
    gap: Integers

    def only(self, kept: NDArray[np.bool_]) -> "Network":
        return Network(self.problem, self.earlier[kept], self.later[kept], self.gap[kept])

    def from_base(self, base: str) -> Distance:
        """What a crew has used, at least, by the departure of each flight."""
        return self._distance(base, self.problem.schedule.origin, self.earlier, self.later)

    def to_base(self, base: str) -> Distance:
        """What a crew still needs, at least, after the arrival of each flight."""
        return self._distance(base, self.problem.schedule.destination, self.later, self.earlier)

    def _distance(self, base: str, airport: Integers, near: Integers, far: Integers) -> Distance:
        schedule = self.problem.schedule
        at_base = np.array([code == base for code in schedule.airports], dtype=np.bool_)[airport]

        def shortest(length: Integers) -> Floats:
            best, changed = np.where(at_base, 0, np.inf), at_base
            while changed.any():
                active, before = changed[near], best.copy()
                np.minimum.at(best, far[active], before[near[active]] + length[active])
                changed = best < before
            return best

        return Distance(shortest(schedule.legs[near]), shortest(schedule.duration[near] + self.gap))


def ceiling(limit: int | None) -> float:
    """A limit to compare with. It is finite, so that an infinite distance always exceeds it."""
    return math.ldexp(1, 62) if limit is None else limit
