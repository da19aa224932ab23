"""Which flights no rotation can operate."""

from typing import NamedTuple

import numpy as np

from crewpair.crew import plainly_uncoverable
from crewpair_plugins.colgen.arrays import Flags
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.fixings import Fixings
from crewpair_plugins.colgen.pricing import Pricing
from crewpair_plugins.colgen.protocols import Effort, PricingRequest
from crewpair_plugins.colgen.workers import Workers
from crewpair_plugins.columns.legs import flight_of
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.pricing.groups import compiled_pricer
from crewpair_plugins.columns.pricing.pricer import Tuning


class Coverage(NamedTuple):
    """Rotations that operate the flights sought, and the flights that have none.

    The `stranded` rotations ride a missing flight, so they do not count. Screened rules are not
    applied, and the costs mean nothing. Unless `proved`, the search was cut short.
    """

    witnesses: Columns
    missing: Flags
    stranded: Columns
    proved: bool


def find_coverage(network: Network, known: Columns, workers: Workers) -> Coverage:
    """Add to the `known` witnesses until each required flight has one, or is proved to have none.

    A required flight that has no crew cannot be ridden either, which may strand others in turn.
    """
    fixings, stranded = network.widest_fixings(), Columns.empty()
    # Most that have none are at the schedule's edges, which the core can show without a search.
    names = [network.problem.schedule.names[each] for each in network.flights.tolist()]
    unseen = np.flatnonzero(network.required & ~known.covered(network.size)).tolist()
    plain = plainly_uncoverable(network.problem, [names[each] for each in unseen]) if unseen else {}
    plainly_lost = np.array([name in plain for name in names])
    missing = np.zeros(network.size, np.bool_)
    while True:
        sought = network.required & ~missing & ~known.covered(network.size)
        found, lost, proved = find_witnesses(network, sought & ~plainly_lost, fixings, workers)
        lost |= sought & plainly_lost
        known = Columns.joined([known, found])
        if not proved:
            return Coverage(known, missing | lost, stranded, proved=False)
        missing |= lost
        fixings.usable[missing] = fixings.is_open[missing] = False
        spoilt = known.having(missing[flight_of(known.entries)])
        if not spoilt.any():
            return Coverage(known, missing, stranded, proved=True)
        known, stranded = known.select(~spoilt), Columns.joined([stranded, known.select(spoilt)])


def find_witnesses(
    network: Network, sought: Flags, fixings: Fixings, workers: Workers
) -> tuple[Columns, Flags, bool]:
    """Rotations that operate the flights sought, those that have none, and whether that is proved.

    With no costs, and a dual of 1 for each flight sought, the witnesses are just the rotations
    with a reduced cost of −1 or less. Heuristic pricing goes first, and exact pricing if need be.
    """
    missing, witnesses, exact = sought.copy(), [], True
    free, side_duals = network.free_of_charge() if missing.any() else network, np.zeros(0)
    pricing = Pricing(compiled_pricer(free, Tuning()))
    for effort in (Effort.USUAL, Effort.EXACT):
        while missing.any():
            asked = missing.astype(np.float64), side_duals, fixings, -0.5, effort
            request = PricingRequest(*asked, elementary=effort < Effort.EXACT, workers=workers)
            # An exact search that a cap cut short is still worth repeating for fewer flights.
            found, exact = (pricing if request.elementary else pricing.fork()).price(request)
            if not found.size:
                break
            witnesses.append(found)
            missing &= ~found.covered(len(missing))
    return Columns.joined(witnesses), missing, exact or not missing.any()
