"""Quick plans, for the time before a dive ends and for what it leaves over."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from crewpair.crew import judge_rotation
from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns, sum_over_operated
from crewpair_plugins.colgen.entries import flight_of, is_operated, operated_leg, ridden_leg
from crewpair_plugins.colgen.fixings import Restrictions
from crewpair_plugins.colgen.primal.packing import pack
from crewpair_plugins.colgen.protocols import Priced, Question
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.trimming import shortest

Pricing = Callable[[Question], Priced]
WITNESSES_AT_A_TIME = 500


def greedy_rounds(
    prices: Iterable[Pricing],
    free: Flags,
    rideable: Flags,
    duals: Floats,
    random: np.random.Generator,
    noise: float,
) -> Iterator[tuple[Columns, Columns]]:
    """Price the free flights, in each way in turn, and pack the best rotations, until none is left.

    Yield the columns priced and those taken. `free` is updated. Each round perturbs the duals by
    up to the share `noise`, or the flights' best rotations would all use the same few duties.
    """
    for price in prices:
        if not (free & (duals > 0)).any():
            return
        perturbed = duals * random.uniform(1 - noise, 1 + noise, len(duals))
        columns, reduced, _ = price(Question(perturbed, Restrictions.of(free, rideable), 0.0))
        if not columns.size:
            return
        yield columns, columns.select(pack(columns, np.argsort(reduced, kind="stable"), free))


def _while_wanted(columns: Columns, order: Integers, free: Flags) -> Iterator[int]:
    """The columns in order, passing in bulk over most that no longer operate a free flight."""
    for batch in np.array_split(order, 1 + len(order) // WITNESSES_AT_A_TIME):
        yield from batch[
            sum_over_operated(columns.select(batch), free.astype(np.float64)) > 0
        ].tolist()


def cover_by_riding(
    network: Network, plan: Columns, witnesses: Columns, should_stop: Callable[[], bool]
) -> Columns:
    """Add the witnesses that operate a flight which the plan lacks, riding their other legs.

    Riding a leg seldom breaks a limit that operating it kept, so with deadheads this covers nearly
    every flight that has a witness.
    """
    if not network.problem.rules.deadheads:
        return plan
    free = network.required & ~plan.operated(network.size)
    wanted = free[flight_of(witnesses.legs)] & is_operated(witnesses.legs)
    count = np.bincount(witnesses.owner[wanted], minlength=witnesses.size)
    added, costs, credits = [], [], []
    for column in _while_wanted(
        witnesses, np.argsort(-count / witnesses.lengths, kind="stable"), free
    ):
        legs = witnesses.legs_of(column)
        operable = np.flatnonzero(free[flight_of(legs)] & is_operated(legs))
        if len(operable):
            if should_stop():
                break
            # A witness in a repeating schedule may meet a flight twice, but can operate it once.
            operable = operable[np.unique(legs[operable], return_index=True)[1]]
            flights = flight_of(legs)
            legs = ridden_leg(flights)
            legs[operable] = operated_leg(flights[operable])
            for attempt in (shortest(network, legs), legs):
                verdict = judge_rotation(network.problem, network.rotation(attempt))
                if verdict.legal:
                    free[flights[operable]] = False
                    added.append(attempt)
                    costs.append(verdict.cost)
                    credits.append(verdict.measures["credit"])
                    break
    return Columns.joined([plan, Columns.listed(added, costs, credits)])
