"""The engine's side of pricing. It counts, checks and fills in for what a pricer leaves out."""

from collections.abc import Callable
from typing import Any

import numpy as np
from attrs import evolve, frozen

from crewpair_plugins.colgen.arrays import Floats, Integers
from crewpair_plugins.colgen.blame import BadAnswerError, blaming
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import entry_count
from crewpair_plugins.colgen.fixings import NO_FOLLOW_ON, Fixings
from crewpair_plugins.colgen.protocols import Priced, Pricer, PricingRequest
from crewpair_plugins.colgen.workers import Workers

# The engine's own work for a call, and for each entry found. A pricer counts the rest.
WORK_A_CALL, WORK_AN_ENTRY = 2.5e-4, 5e-8


@frozen
class Pricing:
    """A pricer, with a default for each of its optional members."""

    pricer: Any
    name: str | None = None

    def has(self, member: str) -> bool:
        return bool(getattr(self.pricer, member, False))

    def fork(self) -> "Pricing":
        """One for another caller. A pricer that cannot fork is given one thread only."""
        return evolve(self, pricer=self.pricer.fork()) if self.has("fork") else self

    def relaxed(self) -> "Pricing":
        """One that can be exact, because it ignores the rules that this one tests afterwards."""
        return evolve(self, pricer=self.pricer.relaxed()) if self.has("relaxed") else self

    def restricted_to(self, rows: Integers, size: int, random: np.random.Generator) -> "Pricing":
        """One for some of the `size` rows, which it numbers afresh."""
        if self.has("restricted_to"):
            return evolve(self, pricer=self.pricer.restricted_to(rows, random))
        return evolve(self, pricer=_Restricted(self.fork().pricer, rows, size))

    def price(self, request: PricingRequest) -> Priced:
        return _asked(self.pricer.price, request, self.name)

    def list_columns(self, request: PricingRequest, margins: Floats | None = None) -> Priced:
        """If `exact`, every column below the threshold, but for those that a listed one beats by
        the request's margin plus the `margins` of the rows that the listed one covers."""
        if not self.has("list_columns"):
            return Priced(Columns.empty())
        return _asked(lambda each: self.pricer.list_columns(each, margins), request, self.name)


def _asked(
    ask: Callable[[PricingRequest], Priced], request: PricingRequest, name: str | None
) -> Priced:
    def step(workers: Workers) -> Priced:
        with blaming("pricer", name):
            _check(found := ask(evolve(request, workers=workers)), request)
        workers.spend(WORK_A_CALL + WORK_AN_ENTRY * len(found.columns.entries))
        return found

    columns, exact = request.workers.metered(step)
    if not request.elementary or (keeps := request.fixings.permit(columns)).all():
        return Priced(columns, exact)
    # The best of the permitted columns may lie hidden behind those that are dropped.
    return Priced(columns.select(keeps), exact=False)


def _check(found: object, request: PricingRequest) -> None:
    if not isinstance(found, Priced):
        raise BadAnswerError(f"gave {type(found).__name__}. Give Priced(Columns.of(...)).")
    check_columns(found.columns, len(request.duals), len(request.side_duals))


def check_columns(columns: object, rows: int, side_rows: int, discount: float = 0.0) -> None:
    """Kernels trust these numbers as indices."""
    if not isinstance(columns, Columns):
        raise BadAnswerError(f"gave {type(columns).__name__}. Give Columns.")
    if not _are_below(columns.entries, entry_count(rows)) or not columns.lengths.all():
        fault = f"a column with no rows, or with a row outside 0 to {rows - 1}"
    elif not _are_below(columns.side_rows, side_rows):
        fault = f"an amount in a side row that is not one of the model's {side_rows}"
    elif not _are_below(columns.cost + discount, np.inf):
        fault = "a cost that is not a number from 0 up"
    else:
        return
    raise BadAnswerError(f"gave {fault}.")


def _are_below(values: Any, end: float) -> bool:
    return not values.size or bool(values.min() >= 0 and values.max() < end)


@frozen
class _Restricted:
    """Asks a pricer of the whole model about some of its rows, with the others closed."""

    pricer: Pricer
    rows: Integers
    size: int

    def price(self, request: PricingRequest) -> Priced:
        *flags, following, preceding = request.fixings
        named = np.append(self.rows, NO_FOLLOW_ON)
        fixings = Fixings._make(
            [self._spread(each, False) for each in flags]
            + [self._spread(named[each], NO_FOLLOW_ON) for each in (following, preceding)]
        )
        whole = evolve(request, duals=self._spread(request.duals, 0.0), fixings=fixings)
        found = self.pricer.price(whole)
        _check(found, whole)
        return Priced(found.columns.renumbered(self._spread(np.arange(len(self.rows)), -1)))

    def _spread(self, values: Any, elsewhere: float) -> Any:
        spread = np.full(self.size, elsewhere, values.dtype)
        spread[self.rows] = values
        return spread
