"""The whole problem's relaxation: its hot start, and its cooling to where a dive can begin."""

from collections.abc import Callable

import numpy as np

from crewpair import Budget
from crewpair_plugins.colgen.arrays import Floats
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.fixings import Fixings
from crewpair_plugins.colgen.pricing import Pricing
from crewpair_plugins.colgen.relaxation import PENALTY_IN_COLUMNS, Parts, Relaxation, Weighted
from crewpair_plugins.colgen.state import Record
from crewpair_plugins.colgen.workers import Workers

# A typical row's cost starts at no less than this share of the model's guess, and falls by at most
# this factor. Were it zero, so would the temperature be.
LEAST_FIRST_SCALE, MOST_SCALE_FALL = 0.25, 100.0
# The penalty for an uncovered row is at least so many typical rows.
PENALTY_IN_ROWS = 50.0
# A typical row's cost is measured at so many times the dive's temperature, and at that. With a
# pricer that remembers most good columns, the duals keep up with a colder dive, which is finer.
STAGES, STAGE_IF_SPARSE = (2.0, 1.0), 0.267
# A plan cannot avoid most of the side duals' charges, so only a share counts in a row's cost.
CHARGED_SHARE = 0.3


def hot_start(
    record: Record,
    packed: Columns,
    allowed: Fixings,
    parts: Parts,
    pricing: Pricing,
    workers: Workers,
) -> Relaxation:
    """`packed` holds some good columns, which show what a row costs. The first plan is the pool."""
    model, plan = record.model, record.unsteered()
    scale = guess = float(model.guess.sum()) / max(1, model.required.sum()) or 1.0
    if covered := int(packed.covered(model.size).sum()):
        scale = max(float(packed.cost.sum()) / covered, LEAST_FIRST_SCALE * guess)
    # Each row pays its own floor, and half of what else a typical row costs.
    duals = model.floor + max(0.0, scale - float(model.floor.mean())) / 2
    dearest = float(plan.cost.max(initial=record.domain.dearest(plan)))
    return Relaxation(
        model=model,
        parts=parts,
        pricing=pricing,
        workers=workers,
        fixings=allowed,
        side=model.side,
        pool=plan,
        duals=duals * model.required * allowed.is_open,
        side_duals=np.zeros(len(model.side)),
        temperature=parts.options.first_temperature * scale,
        scale=scale,
        penalty=max(PENALTY_IN_ROWS * scale, PENALTY_IN_COLUMNS * dearest),
    )


def relax(root: Relaxation, budget: Budget, report: Callable[[], None]) -> None:
    """Cool it to the temperature that the dive starts at."""
    least_scale, charge = root.scale / MOST_SCALE_FALL, 0.0

    def each_round(solution: Weighted) -> None:
        """High side duals can dwarf the other costs, so the temperature must keep up with them."""
        nonlocal charge
        report()
        if len(root.side) and not root.favoured.size:
            charges = solution.columns.priced(root.side_duals).cost - solution.columns.cost
            before, charge = charge, CHARGED_SHARE * max(0.0, _for_a_row(solution, charges))
            root.temperature *= 1 + (charge - before) / root.scale
            root.scale += charge - before

    for stage in (*STAGES, STAGE_IF_SPARSE):
        if stage in STAGES or root.pricing.has("is_sparse"):
            solution = root.cool(stage * root.parts.options.dive_temperature, budget, each_round)
            if solution.columns.size and not root.favoured.size:
                root.scale = max(least_scale, _for_a_row(solution, solution.columns.cost)) + charge
        if budget.is_spent:
            break


def _for_a_row(solution: Weighted, costs: Floats) -> float:
    weights = np.minimum(solution.weights, 1)
    return float(weights @ costs / max(float(weights @ solution.columns.lengths), 1e-9))
