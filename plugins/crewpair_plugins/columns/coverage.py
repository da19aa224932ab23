"""Which flights no rotation can operate."""

from typing import NamedTuple

import numpy as np

from crewpair.crew import judge_rotation, plainly_uncoverable
from crewpair_plugins.colgen.arrays import Flags
from crewpair_plugins.colgen.columns import Columns, sum_over_operated
from crewpair_plugins.colgen.entries import flight_of
from crewpair_plugins.colgen.fixings import Restrictions
from crewpair_plugins.colgen.protocols import Question
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.pricing.pricer import Pricer

WITNESSES_PRICED = 100


class Coverage(NamedTuple):
    """Rotations that operate the flights sought, and the flights that have none.

    The `stranded` rotations ride a missing flight, so they do not count. Screened rules are not
    applied, and the costs mean nothing. Unless `proved`, the search was cut short.
    """

    witnesses: Columns
    missing: Flags
    stranded: Columns
    proved: bool


def widest_restrictions(network: Network) -> Restrictions:
    """All that the schedule, the locks and the rule on deadheads allow."""
    problem = network.problem
    rideable = np.full(network.size, problem.rules.deadheads)
    return Restrictions.of(problem.schedule.operable[network.flights] & ~network.locked, rideable)


def find_coverage(pricer: Pricer, known: Columns) -> Coverage:
    """Add to the `known` witnesses until each required flight has one, or is proved to have none.

    A required flight that has no crew cannot be ridden either, which may strand others in turn.
    """
    network = pricer.network
    restrictions, stranded = widest_restrictions(network), Columns.empty()
    # Most that have none are at the schedule's edges, which the core can show without a search.
    names = [network.problem.schedule.names[each] for each in network.flights.tolist()]
    unseen = np.flatnonzero(network.required & ~known.operated(network.size)).tolist()
    plain = plainly_uncoverable(network.problem, [names[each] for each in unseen]) if unseen else {}
    plainly_lost = np.array([name in plain for name in names])
    missing = np.zeros(network.size, np.bool_)
    while True:
        sought = network.required & ~missing & ~known.operated(network.size)
        found, lost, proved = find_witnesses(pricer, sought & ~plainly_lost, restrictions)
        lost |= sought & plainly_lost
        known = Columns.joined([known, found])
        if not proved:
            return Coverage(known, missing | lost, stranded, proved=False)
        missing |= lost
        restrictions.rideable[missing] = restrictions.operable[missing] = False
        spoilt = np.bincount(known.owner[missing[flight_of(known.legs)]], minlength=known.size) > 0
        if not spoilt.any():
            return Coverage(known, missing, stranded, proved=True)
        known, stranded = known.select(~spoilt), Columns.joined([stranded, known.select(spoilt)])


def dearest_witness(network: Network, plan: Columns, witnesses: Columns) -> float:
    """What it can cost to cover the flights that the plan leaves out, from a sample of them."""
    lacking = (network.required & ~plan.operated(network.size)).astype(np.float64)
    # Those found free of charge come last, and are the ones that no cheap rotation operates.
    sample = np.flatnonzero(sum_over_operated(witnesses, lacking))[-WITNESSES_PRICED:]
    rotations = (network.rotation(witnesses.legs_of(each)) for each in sample.tolist())
    return max((judge_rotation(network.problem, each).cost for each in rotations), default=0.0)


def find_witnesses(
    pricer: Pricer, sought: Flags, restrictions: Restrictions
) -> tuple[Columns, Flags, bool]:
    """Rotations that operate the flights sought, those that have none, and whether that is proved.

    With no costs, and a dual of 1 for each flight sought, the witnesses are just the rotations
    with a reduced cost of −1 or less. Heuristic pricing goes first, and exact pricing if need be.
    """
    missing, witnesses, exact = sought.copy(), [], True
    if missing.any():
        pricer = pricer.for_free()
    for is_heuristic in (True, False):
        while missing.any():
            question = Question(missing.astype(np.float64), restrictions, -0.5, None, is_heuristic)
            found, _, exact = (pricer.price if is_heuristic else pricer.price_exactly)(question)
            if not found.size:
                break
            witnesses.append(found)
            missing &= ~found.operated(len(missing))
    return Columns.joined(witnesses), missing, exact or not missing.any()
