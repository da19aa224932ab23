"""Tightening a small problem's relaxation with parity cuts, and proving the better bound.

Pricing knows nothing of cuts. But a column's rebate is at most the sum, over the rows that it
covers, of their cuts' duals. With that added to the rows' own duals, pricing can list every column
that might have a negative reduced cost, and each is then priced with its true rebate.

Temperatures and costs here are shares of a typical row's cost.
"""

from collections.abc import Iterator

import numpy as np
from attrs import evolve

from crewpair import Budget
from crewpair_plugins.colgen.bound.certificates import Certificate, certificate_of
from crewpair_plugins.colgen.bound.dual_repair import repair_duals
from crewpair_plugins.colgen.bound.separation import FOR_BOUND
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.protocols import Effort
from crewpair_plugins.colgen.relaxation import Relaxation, Weighted

# The temperature while cuts are added, and those for the last proofs.
TEMPERATURE, COLDER = 0.003, (1e-3, 3e-4, 1e-4, 1e-4)
# Rounds of cuts from one proof to the next. They end once a proof gains little.
ROUNDS_A_PROOF, MOST_PROOFS, LEAST_GAIN = 4, 8, 0.03
# Columns with a reduced cost below the first are listed as a reserve, and enter below the second.
RESERVE_WITHIN, POOL_WITHIN, LEAST_POOL_SIZE = 0.4, 0.1, 20
# In a round: how often the pool draws on the reserve, and the master's calls after each.
REFILLS, MASTER_CALLS = 3, 5
# How far below zero a listed column's reduced cost may be before all duals must fall.
MARGIN, MOST_LISTINGS = 0.2, 3


def certificates_with_cuts(
    relaxation: Relaxation, budget: Budget, random: np.random.Generator
) -> Iterator[Certificate]:
    """Add cuts to the relaxation in rounds, while they raise it and the columns can be listed."""
    options, value = relaxation.parts.options, -np.inf
    options = evolve(options, pool_size=max(options.pool_size, LEAST_POOL_SIZE))
    relaxation.parts = evolve(relaxation.parts, options=options)
    relaxation.temperature = TEMPERATURE * relaxation.scale
    if not relaxation.fork().cut_off(relaxation.reweigh(MASTER_CALLS), FOR_BOUND, random):
        return
    request = relaxation.request(RESERVE_WITHIN * relaxation.scale, Effort.EXACT)
    reserve, exact = relaxation.pricing.list_columns(evolve(request, margin=request.threshold))
    if not exact:
        return
    solution = _settle(relaxation, reserve)
    for _ in range(MOST_PROOFS):
        for _ in range(ROUNDS_A_PROOF):
            if not relaxation.cut_off(solution, FOR_BOUND, random):
                break
            solution = _settle(relaxation, reserve)
        certificate, found = _certify(relaxation)
        if certificate is None:
            return
        yield certificate
        if budget.is_spent:
            return
        if abs(relaxation.value - value) < LEAST_GAIN * relaxation.scale:
            break
        reserve, value = Columns.joined([reserve, found]).distinct(), relaxation.value
        solution = _settle(relaxation, reserve)
    cold = relaxation.fork()
    for share in COLDER:
        cold.temperature = share * cold.scale
        _settle(cold, reserve)
        certificate, found = _certify(cold)
        if certificate is None or budget.is_spent:
            return
        yield certificate
        reserve = Columns.joined([reserve, found])


def _settle(relaxation: Relaxation, reserve: Columns) -> Weighted:
    """The master alone, with the columns of the reserve that are of use now."""
    for _ in range(REFILLS):
        relaxation.add(reserve.select(relaxation.reduced(reserve) < POOL_WITHIN * relaxation.scale))
        solution = relaxation.reweigh(MASTER_CALLS)
    return solution


def _certify(relaxation: Relaxation) -> tuple[Certificate | None, Columns]:
    """A certificate, unless there are too many columns to list, and the best of those."""
    cuts, duals, shared = relaxation.cuts, relaxation.duals.copy(), relaxation.model.shared
    repair_duals(relaxation.priced(relaxation.pool), duals, shared)
    rebates, margin = cuts.by_row(len(duals)), MARGIN * relaxation.scale
    found = []
    for _ in range(MOST_LISTINGS):
        request = evolve(
            relaxation.request(0.0, Effort.EXACT), duals=duals + rebates, margin=margin
        )
        listed, exact = relaxation.pricing.list_columns(request, 2 * rebates)
        if not exact:
            return None, listed
        priced = relaxation.priced(listed)
        reduced = priced.reduced(duals)
        found.append(listed.select(reduced < RESERVE_WITHIN * relaxation.scale))
        repair_duals(priced, duals, shared)
        # A column that was left out is not below zero, or is `margin` above one that was listed.
        if not (least := min(0.0, float(reduced.min(initial=0.0)) + margin)):
            break
    # Written as "at most so many pairs", a cut also holds for plans that leave rows uncovered.
    refund = float(cuts.duals @ (np.bincount(cuts.cut, minlength=cuts.size) - 1))
    return certificate_of(relaxation, duals + rebates, least, refund), Columns.joined(found)
