"""A lower bound for the whole problem, from any duals. docs/columns.md gives the argument."""

import math
from collections.abc import Iterator

import numpy as np
from attrs import frozen

from crewpair_plugins.colgen.arrays import Floats
from crewpair_plugins.colgen.bound.dual_repair import repair_duals
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.relaxation import Relaxation
from crewpair_plugins.columns.parameters import BoundParameters

# Far more, relative to the numbers summed, than floating point can lose.
ROUNDING, CLOCK_ROUNDING = 1e-11, 1e-13


@frozen
class Certificate:
    """For each number of required flights that a plan covers, a floor under its cost."""

    floors: Floats

    @classmethod
    def of(cls, required: Floats, optional: Floats, constant: float = 0.0) -> "Certificate":
        """From duals under which no rotation has a negative reduced cost.

        A plan pays at least the duals of the flights that it operates. At best those are the
        lowest of the required ones, and every other that is negative.
        """
        negative = np.minimum(required, 0).sum() + np.minimum(optional, 0).sum()
        positive = np.concatenate([[0], np.cumsum(np.sort(np.maximum(required, 0)))])
        noise = ROUNDING * (positive[-1] - negative + abs(constant))
        return cls(np.maximum(0, positive + negative + constant - noise))

    def bound(self, covered: int, quantum: float) -> float:
        """No plan that covers this many flights costs less."""
        floor = float(self.floors[min(covered, len(self.floors) - 1)])
        return round(math.ceil(floor / quantum) * quantum, 6) if quantum else floor


def certificate_of(relaxation: Relaxation, duals: Floats, refund: float = 0.0) -> Certificate:
    """From feasible duals, the relaxation's premiums, and what the cuts take off the bound."""
    network, operable = relaxation.pricer.network, relaxation.restrictions.operable
    # Pricing counts time away from time zero, so its rounding grows with the schedule's length.
    a_minute = network.time_price + network.credit_price * (
        network.pay.trip_rig + network.pay.daily_guarantee / 1440
    )
    clock_noise = CLOCK_ROUNDING * (1 + a_minute * float(network.nodes["arrival"].max()))
    feasible, required = (duals - clock_noise)[operable], network.required[operable]
    constant = relaxation.ranges.dual_value(relaxation.range_duals) - refund
    return Certificate.of(feasible[required], feasible[~required], constant)


def certificates(relaxation: Relaxation, parameters: BoundParameters) -> Iterator[Certificate]:
    """Lower the flights' duals until exact pricing finds next to nothing, with a certificate from
    each pricing that is exact. The relaxation keeps its duals, and gains the columns found."""
    pricer, ranges = relaxation.pricer, relaxation.ranges
    duals, range_duals = relaxation.duals.copy(), relaxation.range_duals
    question = relaxation.question(0.0)._replace(duals=duals, elementary=False)
    is_small = len(duals) <= parameters.small_schedule
    tolerance = parameters.tolerance_if_small if is_small else parameters.tolerance
    negligible = tolerance * float(np.abs(duals).mean())
    repair_duals(relaxation.priced(relaxation.pool), duals)
    doubtful = np.ones(pricer.network.distinct_nodes, np.bool_)
    most_chosen: float = (
        parameters.most_chained_a_node * len(pricer.network.nodes) + parameters.few_duties
    )
    for _ in range(parameters.most_repairs):
        for _ in range(parameters.quick_repairs):
            found, reduced, _ = pricer.reprice(question)
            if reduced.min(initial=0.0) >= -negligible:
                break
            repair_duals(ranges.priced(found, range_duals), duals)
        # Lower duals make no rotation cheaper, so each search need only start from the nodes that
        # the last one left in doubt.
        (found, reduced, exact), left = pricer.price_exactly_from(question, doubtful, most_chosen)
        least = float(reduced.min(initial=0.0))
        if exact:
            # Every rotation operates a flight, so duals shifted by `least` are feasible.
            yield certificate_of(relaxation, duals + least)
        if left is None or (least >= -negligible and (exact or most_chosen == math.inf)):
            return
        doubtful, most_chosen = left, math.inf
        repair_duals(ranges.priced(found, range_duals), duals)
        relaxation.pool = Columns.joined([relaxation.pool, found])
