"""A pricer for columns that are all listed. It works out every reduced cost, so it is exact."""

from typing import ClassVar

import numpy as np
from attrs import define

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import row_of
from crewpair_plugins.colgen.protocols import Effort, Priced, PricingRequest
from crewpair_plugins.compiled import lean_kernel

BEST_A_ROW = 4
WORK_AN_ENTRY, WORK_TO_RESTRICT = 3e-9, 2e-8


@define(eq=False)
class ListPricer:
    """`bounding_duals` are those of the last bound that the engine proved with it."""

    is_fork_safe: ClassVar[bool] = True

    columns: Columns
    size: int
    bounding_duals: Floats | None = None
    _uncounted: float = 0.0

    def price(self, request: PricingRequest) -> Priced:
        if request.effort == Effort.EXACT:
            self.bounding_duals = request.duals.copy()
        columns, reduced = self._below_threshold(request)
        lowest, best = (
            np.full((self.size, BEST_A_ROW), np.inf),
            np.full((self.size, BEST_A_ROW), -1),
        )
        _rank(columns, reduced, request.fixings.is_open, lowest, best)
        return Priced(columns.select(np.unique(best[best >= 0])), exact=True)

    def list_columns(self, request: PricingRequest, margins: Floats | None = None) -> Priced:
        return Priced(self._below_threshold(request)[0], exact=True)

    def fork(self) -> "ListPricer":
        """No answer depends on an earlier one, so threads can share it."""
        return self

    def restricted_to(self, rows: Integers, random: np.random.Generator) -> "ListPricer":
        numbers = np.full(self.size, -1)
        numbers[rows] = np.arange(len(rows))
        work = WORK_TO_RESTRICT * len(self.columns.entries)
        return ListPricer(self.columns.renumbered(numbers), len(rows), uncounted=work)

    def _below_threshold(self, request: PricingRequest) -> tuple[Columns, Floats]:
        reduced = self.columns.reduced(request.duals)
        low = np.flatnonzero(reduced < request.threshold)
        columns = self.columns.select(low)
        entries = len(self.columns.entries) / 2 + 3 * len(columns.entries)
        request.workers.spend(self._uncounted + WORK_AN_ENTRY * entries)
        self._uncounted, is_permitted = 0.0, request.fixings.permit(columns)
        return columns.select(is_permitted), reduced[low[is_permitted]]


@lean_kernel
def _rank(
    columns: Columns, reduced: Floats, is_open: Flags, lowest: Floats, best: Integers
) -> None:
    """Keep each open row's best columns, in order, by insertion."""
    for column in range(len(reduced)):
        value = reduced[column]
        for place in range(columns.start[column], columns.start[column + 1]):
            row, rank = row_of(columns.entries[place]), BEST_A_ROW - 1
            if is_open[row] and value < lowest[row, rank]:
                while rank > 0 and value < lowest[row, rank - 1]:
                    lowest[row, rank], best[row, rank] = lowest[row, rank - 1], best[row, rank - 1]
                    rank -= 1
                lowest[row, rank], best[row, rank] = value, column
