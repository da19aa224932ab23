"""The engine's relaxation of a problem, for tests that take the engine apart."""

import numpy as np

from crewpair_plugins.colgen import Columns, Fixings, MeanField, Options, Relaxation, Workers
from crewpair_plugins.colgen.pricing import Pricing
from crewpair_plugins.colgen.relaxation import Parts


def relaxation_of(model, pricer):
    """Hot, with an empty pool."""
    scale = float(model.guess.mean()) or 1.0
    return Relaxation(
        model=model,
        parts=Parts(Options(), MeanField),
        pricing=Pricing(pricer),
        workers=Workers(),
        fixings=Fixings.of(~model.closed, model.shared, model.usable),
        side=model.side,
        pool=Columns.empty(),
        duals=model.guess * ~model.closed,
        side_duals=np.zeros(len(model.side)),
        temperature=0.1 * scale,
        scale=scale,
        penalty=50 * scale,
    )


def with_random_duals(model, pricer, rng, most):
    """Each is within its limits, which is all that a bound may assume."""
    relaxation = relaxation_of(model, pricer)
    relaxation.duals = rng.uniform(0, most, model.size) * ~model.closed
    relaxation.side_duals = rng.uniform(*np.clip(model.side.dual_limits, -most / 30, most / 30))
    relaxation.elementary = False
    return relaxation
