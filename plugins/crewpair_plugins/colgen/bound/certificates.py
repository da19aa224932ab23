"""A lower bound for the whole problem, from any duals. docs/columns.md gives the argument."""

import math
from collections.abc import Iterator

import numpy as np
from attrs import evolve, frozen

from crewpair_plugins.colgen.arrays import Floats
from crewpair_plugins.colgen.bound.dual_repair import repair_duals
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.protocols import Effort, PricingRequest
from crewpair_plugins.colgen.relaxation import Relaxation

# Far more, relative to the numbers summed, than floating point can lose.
ROUNDING = 1e-11
# A floor that is above a multiple of the cost step by a smaller share of it is not rounded up.
LEAST_EXCESS = 1e-6
# Rounds of exact pricing for one bound.
MOST_REPAIRS = 12


@frozen
class Certificate:
    """For each number of required rows that a plan covers, a floor under its cost.

    A plan's reduced costs under the `request`, if there is one, come on top of that floor. None is
    below `least`.
    """

    floors: Floats
    request: PricingRequest | None = None
    least: float = 0.0

    @classmethod
    def of(cls, required: Floats, optional: Floats, constant: float = 0.0) -> "Certificate":
        """From duals under which no column has a negative reduced cost.

        A plan pays at least the duals of the rows that it covers. At best those are the lowest of
        the required ones, and every other that is negative.
        """
        negative = np.minimum(required, 0).sum() + np.minimum(optional, 0).sum()
        positive = np.concatenate([[0], np.cumsum(np.sort(np.maximum(required, 0)))])
        noise = ROUNDING * (positive[-1] - negative + abs(constant))
        return cls(positive + negative + constant - noise)

    def bound(self, covered: int, step: float) -> float:
        """No plan that covers this many rows costs less. Every cost is a multiple of any `step`."""
        floor = max(0.0, float(self.floors[min(covered, len(self.floors) - 1)]))
        return round(math.ceil(floor / step - LEAST_EXCESS) * step, 6) if step else floor


def certificate_of(
    relaxation: Relaxation, duals: Floats, least: float, refund: float = 0.0
) -> Certificate:
    """From duals under which no reduced cost is below `least`, less what cuts take off the bound.

    Each column has a row to itself, so `least` is owed once for each row at most. A shared row's
    part cannot go in its dual, which would then be owed for every further cover.
    """
    model, is_open = relaxation.model, relaxation.fixings.is_open
    owed, required = least - model.pricing_error, model.required[is_open]
    feasible = (duals + owed * ~model.shared)[is_open]
    constant = relaxation.side.dual_value(relaxation.side_duals) + owed * model.shared.sum()
    return Certificate.of(feasible[required], feasible[~required], constant - refund)


def certificates(relaxation: Relaxation, tolerance: float) -> Iterator[Certificate]:
    """Lower the duals until no reduced cost is below zero by this share of the mean dual, with a
    certificate from each pricing that is exact. The relaxation keeps its own duals, and gains the
    columns found."""
    duals, side_duals, shared = (
        relaxation.duals.copy(),
        relaxation.side_duals,
        relaxation.model.shared,
    )
    usual = evolve(relaxation.request(0.0, Effort.EXACT), elementary=False)
    negligible = tolerance * float(np.abs(duals).mean())
    repair_duals(relaxation.priced(relaxation.pool), duals, shared)
    for done in range(MOST_REPAIRS):
        request = evolve(usual, duals=duals.copy(), is_rough=not done)
        found, exact = relaxation.pricing.price(request)
        least = float(request.reduced(found).min(initial=0.0))
        if exact:
            yield evolve(certificate_of(relaxation, duals, least), request=request, least=least)
        if least >= -negligible and (exact or done):
            return
        repair_duals(found.priced(side_duals), duals, shared)
        relaxation.pool = Columns.joined([relaxation.pool, found])
