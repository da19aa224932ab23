"""Compile or load the engine's kernels, by solving a tiny problem."""

from functools import cache

import numpy as np

from crewpair import Run
from crewpair_plugins.colgen.bound.cuts import Cuts
from crewpair_plugins.colgen.bound.separation import FOR_DIVE, broken_cuts
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.model import Model, Sense, SideRows
from crewpair_plugins.colgen.options import Options
from crewpair_plugins.colgen.protocols import Priced, PricingRequest
from crewpair_plugins.colgen.search import solve


class _OneColumn:
    def __init__(self, side_rows: int) -> None:
        self._column = Columns.of([[0]], 1.0, [dict.fromkeys(range(side_rows), 1.0)])

    def price(self, request: PricingRequest) -> Priced:
        return Priced(self._column, exact=True)


@cache
def load_kernels(for_side_rows: bool = False) -> None:
    """Call it off the clock. The kernels of side rows are left out unless asked for."""
    model = Model([Sense.EXACTLY], side=SideRows([1.0] * for_side_rows, most=0.0))
    solve(model, _OneColumn(for_side_rows), Run(), Columns.rows, Options(patience=0, mip_columns=0))
    # So tiny a problem needs no cuts, so their kernels are called directly.
    none, flags = Columns.empty(), np.ones(1, np.bool_)
    broken_cuts(none, np.zeros(0), flags, FOR_DIVE, np.random.default_rng(0))
    Cuts.none().as_rows(none, 1)
