"""Pieces about the gaps within a duty."""

import math

from attrs import frozen

from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces.piece import SAFE, ByLeg, Cut, PairPrice, Piece, Walk, unless


class _OfConnections(Piece):
    def cut(self, legs: Timetable) -> Cut:
        """A cut makes no new connection."""
        return SAFE


@frozen(eq=False, kw_only=True)
class ConnectionLimit(_OfConnections):
    """Limits the length of a connection.

    Attributes:
        least: The fewest minutes, by inbound leg.
        most: The most minutes, by inbound leg.
    """

    least: ByLeg = 0
    most: ByLeg = math.inf

    def price_of(self, walk: Walk) -> float:
        departure, arrival = walk.legs.departure, walk.legs.arrival
        return unless(
            not walk.at(self.least, a) <= departure[b] - arrival[a] <= walk.at(self.most, a)
            for a, b in walk.connections
        )


@frozen(eq=False, kw_only=True)
class AircraftChange(_OfConnections):
    """Limits and prices a connection that changes aircraft.

    Attributes:
        least: The fewest minutes, by inbound leg.
        price: Its price, by inbound leg.
    """

    least: ByLeg = 0
    price: ByLeg = 0.0

    def price_of(self, walk: Walk) -> float:
        legs = walk.legs
        changes = [pair for pair in walk.connections if legs.changes_aircraft(*pair)]
        hurried = (legs.departure[b] - legs.arrival[a] < walk.at(self.least, a) for a, b in changes)
        return unless(hurried) + float(walk.total(self.price, (a for a, _ in changes)))


@frozen(eq=False)
class ConnectionPrice(_OfConnections):
    """Prices each connection.

    Attributes:
        price: From arrays of inbound and outbound legs, the price of each pair.
    """

    price: PairPrice

    def price_of(self, walk: Walk) -> float:
        return walk.price_pairs(self.price, walk.connections)
