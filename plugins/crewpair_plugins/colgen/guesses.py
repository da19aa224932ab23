"""First guesses at what flights cost. Only their order of magnitude matters."""

import numpy as np

from crewpair_plugins.colgen.arrays import Floats
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.fixings import Restrictions
from crewpair_plugins.colgen.masters.mean_field import MeanField
from crewpair_plugins.colgen.masters.side_duals import Ranges
from crewpair_plugins.colgen.relaxation import Relaxation
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.parameters import Parameters
from crewpair_plugins.columns.pricing.pricer import Pricer


def rough_duals(network: Network) -> Floats:
    """For each flight, about what a good rotation pays to cover it."""
    pay, minutes = network.pay, float(network.minutes.mean())
    starts, rests = (
        network.gates[0]["fresh"] + network.time_price * network.legs["report"],
        network.gates[1]["rested"],
    )
    guarantee = network.credit_price * max(pay.duty_guarantee, pay.daily_guarantee)
    # A guess at a duty: three flights, with twice as long on the ground as in the air, a fifth
    # of the flying paid again as slack, and half of the guarantee wasted.
    by_minute = (2 * network.time_price + network.credit_price / 5) * minutes
    by_duty = (_usual(rests) + _usual(starts) + guarantee / 2) / 3
    return (_credit(network) + (by_minute + by_duty or 1.0)) * network.required


def _usual(prices: Floats) -> float:
    allowed = prices[prices < np.inf]
    return max(0.0, float(np.median(allowed))) if len(allowed) else 0.0


def hot_start(
    pricer: Pricer,
    allowed: Restrictions,
    packed: Columns,
    plan: Columns,
    parameters: Parameters,
    dearest: float = 0.0,
) -> Relaxation:
    """The relaxation before its first round.

    `packed` holds some good rotations, which show what a flight costs. `plan` covers flights at
    any price, and is the first pool. A flight may need a rotation as dear as `dearest`.
    """
    network, tuning = pricer.network, parameters.relaxation
    operated = int(packed.operated(network.size).sum())
    rough = float(rough_duals(network).sum()) / max(1, network.required.sum()) or 1.0
    least = tuning.least_first_scale * rough
    scale = max(float(packed.cost.sum()) / operated, least) if operated else rough
    credit = _credit(network)
    # Each flight pays its own credit, and half of what else a typical flight costs.
    duals = (credit + max(0.0, scale - float(credit.mean())) / 2) * network.required
    steepest = sum(each.price for each in network.ranges)
    dearest = float((plan.cost + steepest * plan.credit).max(initial=dearest))
    penalty = max(tuning.penalty_in_flights * scale, tuning.penalty_in_rotations * dearest)
    master, temperature = MeanField(network.size, parameters.master), tuning.hot * scale
    ranges = Ranges.of(network)
    return Relaxation(
        *(pricer, allowed, duals, plan, temperature, scale, penalty, master, tuning),
        *(ranges, np.zeros(len(ranges))),
    )


def _credit(network: Network) -> Floats:
    return network.credit_price * network.minutes
