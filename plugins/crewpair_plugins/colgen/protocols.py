"""What the engine asks of a pricer and of a master, and what they answer."""

from enum import IntEnum
from typing import NamedTuple, Protocol

from attrs import field, frozen

from crewpair_plugins.colgen.arrays import Flags, Floats
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.fixings import Fixings
from crewpair_plugins.colgen.model import SideRows
from crewpair_plugins.colgen.workers import Workers


class Effort(IntEnum):
    """How hard a pricer should look, from what it remembers to everything. It may look harder."""

    RECALL = 0
    HASTY = 1
    USUAL = 2
    EXACT = 3


@frozen(eq=False)
class PricingRequest:
    """Asks for columns whose reduced cost is below a threshold: at best, the lowest for each row.

    A reduced cost is a column's cost, less the duals of the rows that it covers, plus its amounts
    times the side duals.

    Attributes:
        duals: By row. That of a closed row is 0.
        side_duals: By side row.
        fixings: The engine drops columns that break them.
        threshold: It may be above zero, since the mean field gives weight to such columns too.
        effort: Only an `EXACT` request needs an exact answer.
        margin: Later `RECALL` requests will want what misses the threshold by less than this.
        is_rough: Speed matters most, because the duals are a guess or may be far too high.
        elementary: Otherwise a column may cover a row twice, if that makes pricing easier.
        workers: The threads to use, and where to count work.
    """

    duals: Floats
    side_duals: Floats
    fixings: Fixings
    threshold: float = 0.0
    effort: Effort = Effort.USUAL
    margin: float = field(default=0.0, kw_only=True)
    is_rough: bool = field(default=False, kw_only=True)
    elementary: bool = field(default=True, kw_only=True)
    workers: Workers = field(factory=Workers, kw_only=True)

    def reduced(self, columns: Columns) -> Floats:
        """The reduced costs of some columns."""
        return columns.priced(self.side_duals).reduced(self.duals)


class Priced(NamedTuple):
    """A pricer's answer.

    Attributes:
        columns: With their own costs, not their reduced ones.
        exact: No column has a reduced cost below both the threshold and all of these. Every bound
            rests on this claim.
    """

    columns: Columns
    exact: bool = False


class Pricer(Protocol):
    """Finds columns. docs/engine.md lists the members that it may add."""

    def price(self, request: PricingRequest) -> Priced:
        """Columns for these duals and fixings."""


class MasterProblem(NamedTuple):
    """The linear programme over a pool: weights from 0 up, which sum to 1 through each row.

    Attributes:
        columns: The pool.
        is_row: The other rows are to be ignored, and keep their duals.
        shared: The rows whose weights may sum to more. Their duals are not negative.
        penalties: For each row, the price of falling short by 1. Its dual is at most that.
        side: The rows across the plan.
        duals: The last solution's, or a guess. The new ones should not be far off.
        side_duals: Likewise.
        temperature: A cost difference that does not matter yet.
        is_diving: Whether rows are being fixed, so that the search cannot wait for slow duals.
        workers: The threads to use, and where to count work.
    """

    columns: Columns
    is_row: Flags
    shared: Flags
    penalties: Floats
    side: SideRows
    duals: Floats
    side_duals: Floats
    temperature: float
    is_diving: bool
    workers: Workers


class MasterSolution(NamedTuple):
    """A master's answer. No bound rests on its being right.

    Attributes:
        weights: By column.
        duals: By row.
        side_duals: By side row.
        error: The mean distance from 1 of the weight through a row, which the search waits on.
        wants_heat: Whether the duals have far to go, in units of the temperature.
    """

    weights: Floats
    duals: Floats
    side_duals: Floats
    error: float = 0.0
    wants_heat: bool = False


class Master(Protocol):
    """Weighs a pool of columns. Each relaxation has its own, which may remember between calls."""

    def solve(self, problem: MasterProblem) -> MasterSolution:
        """Weights and duals, which need only be near the optimum."""
