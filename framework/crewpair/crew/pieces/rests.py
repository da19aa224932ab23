"""Pieces about the rests between duties. A rest lasts from release to report."""

import math
from itertools import pairwise
from typing import Literal

import numpy as np
from attrs import field, frozen, validators

from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces.piece import (
    SAFE,
    ByBaseAndLeg,
    ByLeg,
    Cut,
    PairPrice,
    Piece,
    Walk,
    unless,
)


class _OfRests(Piece):
    def cut(self, legs: Timetable) -> Cut:
        """A cut makes no new rest."""
        return SAFE


@frozen(eq=False, kw_only=True)
class RestLimit(_OfRests):
    """Limits the length of a rest, from release to report.

    Attributes:
        least: The fewest minutes, by the leg before it.
        most: The most minutes, by the leg before it.
    """

    least: ByBaseAndLeg = 0
    most: ByLeg = math.inf

    def price_of(self, walk: Walk) -> float:
        report, release = walk.legs.report, walk.legs.release
        return unless(
            not walk.at(self.least, a) <= report[b] - release[a] <= walk.at(self.most, a)
            for a, b in walk.rests
        )


@frozen
class RestAfter(_OfRests):
    """A rest is no shorter than a measure of the duty before it.

    Attributes:
        measure: "duty_time", or "final_ride": duty time less FDP, if its last leg is ridden.
    """

    measure: Literal["duty_time", "final_ride"] = field(
        validator=validators.in_(("duty_time", "final_ride"))
    )

    def price_of(self, walk: Walk) -> float:
        legs, shortfalls = walk.legs, []
        for duty, following in pairwise(walk.duties):
            least = walk.duty_time(duty)
            if self.measure == "final_ride":
                least = least - walk.fdp(duty) if legs.deadhead[duty[-1]] else 0
            shortfalls.append(legs.report[following[0]] - legs.release[duty[-1]] < least)
        return unless(shortfalls)


@frozen(eq=False)
class LayoverPrice(Piece):
    """Prices each rest by where it starts.

    Attributes:
        price: By the leg before it.
    """

    price: ByBaseAndLeg

    def price_of(self, walk: Walk) -> float:
        return float(walk.total(self.price, (before for before, _ in walk.rests)))

    def cut(self, legs: Timetable) -> Cut:
        at_home = legs.destination == legs.base
        saved = np.broadcast_to(self.price, at_home.shape)[at_home].astype(np.float64)
        return Cut(-float(saved.min(initial=math.inf)), 0.0)


@frozen(eq=False)
class RestPrice(_OfRests):
    """Prices each rest by both its ends.

    Attributes:
        price: From arrays of inbound and outbound legs, the price of each pair.
    """

    price: PairPrice

    def price_of(self, walk: Walk) -> float:
        return walk.price_pairs(self.price, walk.rests)
