"""What every piece states: its meaning, and which of a solver's shortcuts it leaves safe."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from crewpair.crew.model.schedule import Integers
from crewpair.crew.model.timetable import Timetable

FORBIDDEN = math.inf
"""The price that rules out whatever it prices."""

# One number, or an array with an entry for each leg.
ByLeg = ArrayLike
# The same, or an array with a row for each base.
ByBaseAndLeg = ArrayLike
# From arrays of inbound and outbound legs, the price of each pair.
PairPrice = Callable[[Integers, Integers], ArrayLike]


class Cut(NamedTuple):
    """The most that a piece's price can rise when a rotation is cut in two at its own base.

    Infinity says that a part may be illegal. A solver need not search past the base if the pieces'
    figures add up to nothing or less. They assume that the second part keeps its times of day,
    which it may not if the schedule repeats with a period that is not whole days.

    Attributes:
        at_rest: For a cut where it rests there.
        on_duty: For one at a connection, if every rotation is one duty with no briefing or
            debriefing.
    """

    at_rest: float = math.inf
    on_duty: float = math.inf


SAFE, SAFE_AT_REST = Cut(0.0, 0.0), Cut(at_rest=0.0)


@frozen
class Walk:
    """A rotation as rows of a timetable.

    Attributes:
        legs: The timetable.
        base: Its base's row.
        duties: Each duty's legs, by their numbers.
    """

    legs: Timetable
    base: int
    duties: Sequence[Sequence[int]]

    @property
    def path(self) -> list[int]:
        """Every leg, in order."""
        return [leg for duty in self.duties for leg in duty]

    @property
    def connections(self) -> list[tuple[int, int]]:
        """The legs on either side of each gap within a duty."""
        return [pair for duty in self.duties for pair in pairwise(duty)]

    @property
    def rests(self) -> list[tuple[int, int]]:
        """The legs on either side of each rest."""
        return [(before[-1], after[0]) for before, after in pairwise(self.duties)]

    @property
    def time_away(self) -> int:
        """Minutes from the first report to the last release."""
        return self.duty_time(self.path)

    @property
    def days(self) -> int:
        """Calendar days from report to release, in base time."""
        first, last = self.path[0], self.path[-1]
        days = self.at(self.legs.last_day, last) - self.at(self.legs.first_day, first) + 1
        return max(1, int(days))

    def at(self, table: ByBaseAndLeg, leg: int) -> Any:
        """A table's entry for this base and that leg.

        Args:
            table: One number, or an array by leg, or by base and leg.
            leg: The leg's number.
        """
        return np.broadcast_to(table, (len(self.legs.base), len(self.legs)))[self.base, leg].item()

    def total(self, table: ByBaseAndLeg, legs: Iterable[int]) -> Any:
        """The sum of a table's entries for this base.

        Args:
            table: One number, or an array by leg, or by base and leg.
            legs: The numbers of the legs to add.
        """
        return sum(self.at(table, leg) for leg in legs)

    def duty_time(self, duty: Sequence[int]) -> int:
        """Minutes from a duty's report to its release.

        Args:
            duty: The numbers of the duty's legs.
        """
        return int(self.legs.release[duty[-1]] - self.legs.report[duty[0]])

    def fdp(self, duty: Sequence[int]) -> int:
        """Minutes from a duty's report to its last operated arrival, or 0 if it has none.

        Args:
            duty: The numbers of the duty's legs.
        """
        ends = [self.legs.arrival[leg] for leg in duty if not self.legs.deadhead[leg]]
        return int(ends[-1] - self.legs.report[duty[0]]) if ends else 0

    def price_pairs(self, price: PairPrice, pairs: Sequence[tuple[int, int]]) -> float:
        """The sum of a price over pairs of legs.

        Args:
            price: From arrays of inbound and outbound legs, the price of each pair.
            pairs: Such as its `connections` or its `rests`.
        """
        inbound, outbound = np.array(pairs, np.int64).reshape(-1, 2).T
        return float(np.broadcast_to(price(inbound, outbound), len(pairs)).sum())


class Piece(ABC):
    """A limit or a price in a shape that solvers know."""

    @abstractmethod
    def price_of(self, walk: Walk) -> float:
        """Its meaning: what it charges a rotation, which is `FORBIDDEN` if it breaks a limit.

        Args:
            walk: The rotation.
        """

    def cut(self, legs: Timetable) -> Cut:
        """How much its price can rise if a rotation is cut at its base. By default no cut is safe.

        Args:
            legs: Every leg that a rotation could take.
        """
        return Cut()


def unless(breaches: Iterable[object]) -> float:
    """Nothing to pay, unless a limit is broken."""
    return FORBIDDEN if any(breaches) else 0.0


def is_uniform(table: ByBaseAndLeg) -> bool:
    """Whether a table is the same for every leg, so that it does not matter where a duty starts."""
    values = np.atleast_1d(table)
    return bool((values == values[..., :1]).all())
