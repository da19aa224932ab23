"""What each part of a rotation adds to the plan rows.

There may be hundreds of rows, so a leg, a duty or a rest does not hold its amounts. It holds a
*class*: its parent class's amounts, and one more. Class 0 has none.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crewpair.crew import pieces
from crewpair_plugins.colgen.arrays import Flags, Integers, Records
from crewpair_plugins.columns.network.pieces import Pieces
from crewpair_plugins.columns.network.records import record

CLASS = record(amount=np.float64, parent=np.int32, row=np.int32, depth=np.int32)
# Where a leg can count: anywhere, at either end of a rotation, before a rest, at either end of a
# duty, and at the start of a duty that the first test picks. The other tests follow.
LEG, FIRST, LAST, LAYOVER, DUTY_FIRST, DUTY_LAST, TESTED = range(7)
# Pricing charges for these before it knows the base.
OF_NO_BASE = pieces.LegPrice | pieces.AircraftChange | pieces.ConnectionPrice | pieces.RestPrice


class Counts(NamedTuple):
    classes: Records
    sites: Any  # The class for each site, base and leg. There are no sites if only credit counts.
    credit: Any  # For each base, the class of a minute of credit.
    member: Flags  # For each base and row, whether its rotations count.
    of_no_base: Flags  # By row.


class Classes:
    """Numbers the classes as they are met. A parent comes before its children."""

    def __init__(self, rules: Pieces) -> None:
        self._rules, self._numbers = rules, {(0.0, 0, 0): 0}
        codes = [rules.legs.airports[base] for base in rules.legs.base.ravel()]
        member = [[row.bases is None or code in row.bases for row in rules.rows] for code in codes]
        self.member = np.array(member, np.bool_).reshape(len(codes), len(rules.rows))

    def add(self, classes: Any, row: int, amounts: ArrayLike) -> None:
        """Move each of the classes on, in place, to the one that has its amount in this row too."""
        amounts = np.broadcast_to(amounts, classes.shape)
        counts = np.nonzero(amounts)
        met, which = np.unique(amounts[counts] + 1j * classes[counts], return_inverse=True)
        keys = [(each.real, int(each.imag), row) for each in met.tolist()]
        numbers = [self._numbers.setdefault(key, len(self._numbers)) for key in keys]
        classes[counts] = np.array(numbers, np.int32)[which]

    def of_pairs(self, shape: type, classes: Any, inbound: Integers, outbound: Integers) -> None:
        """Add the amounts of the pieces that price pairs of legs."""
        for row, piece in self._rules.counted(shape):
            self.add(classes, row, piece.price(inbound, outbound))

    def by_site(self, tests: Iterable[pieces.DutyTest]) -> Any:
        rules, tested = self._rules, {test: TESTED + at for at, test in enumerate(tests)}
        count = (TESTED + len(tested)) * bool(rules.counted(pieces.Piece))
        sites = np.zeros((count, *rules.by_base(0).shape), np.int32)
        for row, piece in rules.counted(pieces.Piece):
            tables = []
            match piece:
                case pieces.LegPrice():
                    self.add(sites[LEG, 0], row, piece.price)
                case pieces.RotationPrice():
                    tables = [(FIRST, piece.first), (LAST, piece.last)]
                case pieces.LayoverPrice():
                    tables = [(LAYOVER, piece.price)]
                case pieces.DutyPrice():
                    first = tested[piece.when] if piece.when else DUTY_FIRST
                    tables = [(first, piece.first), (DUTY_LAST, piece.last)]
            for site, table in tables:
                for base in np.flatnonzero(self.member[:, row]):
                    self.add(sites[site, base], row, rules.by_base(table)[base])
        return sites

    def counts(self, sites: Any) -> Counts:
        """Call it last, once every class has been met."""
        credit, of_no_base = np.zeros(len(self.member), np.int32), np.zeros(len(self._rules.rows))
        for row, _ in self._rules.counted(pieces.CreditAmount):
            self.add(credit, row, 1.0 * self.member[:, row])
        of_no_base[[row for row, _ in self._rules.counted(OF_NO_BASE)]] = 1
        classes = np.array([(*key, 0) for key in self._numbers], CLASS)
        for each in classes[1:]:
            each["depth"] = classes["depth"][each["parent"]] + 1
        return Counts(classes, sites, credit, self.member, of_no_base > 0)
