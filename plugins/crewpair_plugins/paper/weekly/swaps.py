"""Compiled tail swaps: two crews on the ground at one airport exchange their onward flights."""

import math
from typing import NamedTuple

import numpy as np

from crewpair_plugins.compiled import inner_kernel, lean_kernel
from crewpair_plugins.paper.weekly.ground import BASE, Integers
from crewpair_plugins.paper.weekly.network import Network

ABSENT = -1

# The entries of `Chains.totals`. Lost legs are those in illegal chains; waiting is legal ones'.
ILLEGAL, LOST, WAITING, BEST_LOST, BEST_WAITING = range(5)
# The chance that a swap moves on from a troubled chain to a neighbour, to make room there.
ROAMING = 0.5
# The chance that a search which may leave the bound tries a departure however far off.
FAR_OFF = 0.25


class FlightSet(NamedTuple):
    """A set with adding, removing and drawing at random in constant time."""

    members: Integers
    place: Integers
    size: Integers


class Chains(NamedTuple):
    """A plan under repair, and the best so far, which differs from it only at `changed` flights.

    A chain is known by its `first` flight, which holds its `legs`, `minutes`, `waiting` and
    `is_loop`. `legs_so_far` and `minutes_so_far` run from there to each flight's arrival. An
    arrival is `troubled` if its chain is illegal or its connection wraps.
    """

    successor: Integers
    predecessor: Integers
    first: Integers
    legs_so_far: Integers
    minutes_so_far: Integers
    legs: Integers
    minutes: Integers
    waiting: Integers
    is_loop: Integers
    troubled: FlightSet
    totals: Integers
    best: Integers
    changed: FlightSet


class Prices(NamedTuple):
    """What the search pays for each illegal chain, its excess and its legs, and for each wrap."""

    illegal: float
    excess_leg: float
    excess_minute: float
    lost_leg: float
    wrap: float


@inner_kernel
def _include(flights: FlightSet, flight: int, wanted: bool) -> None:
    place = flights.place[flight]
    if wanted and place == ABSENT:
        flights.members[flights.size[0]] = flight
        flights.place[flight] = flights.size[0]
        flights.size[0] += 1
    elif not wanted and place != ABSENT:
        flights.size[0] -= 1
        last = flights.members[flights.size[0]]
        flights.members[place] = last
        flights.place[last] = place
        flights.place[flight] = ABSENT


@inner_kernel
def _wait(network: Network, arrival: int, departure: int) -> int:
    gap: int = network.leaves[departure] - network.ready[arrival]
    return gap + network.min_connection + (network.period if gap < 0 else 0)


@inner_kernel
def _wraps(network: Network, arrival: int, departure: int) -> int:
    return 1 if network.leaves[departure] < network.ready[arrival] else 0


@inner_kernel
def _is_legal(network: Network, legs: int, minutes: int, is_loop: int) -> bool:
    return legs <= network.max_legs and minutes <= network.max_minutes and is_loop == 0


@inner_kernel
def _penalty(network: Network, prices: Prices, legs: int, minutes: int, is_loop: int) -> float:
    if _is_legal(network, legs, minutes, is_loop):
        return 0.0
    return (
        prices.illegal
        + prices.excess_leg * (max(0, legs - network.max_legs) + is_loop)
        + prices.excess_minute * max(0, minutes - network.max_minutes)
        + prices.lost_leg * legs
    )


@inner_kernel
def _count(network: Network, chains: Chains, first: int, sign: int) -> bool:
    """Add a chain to the totals, or take it off them, and say whether it is legal."""
    legal = _is_legal(network, chains.legs[first], chains.minutes[first], chains.is_loop[first])
    if legal:
        chains.totals[WAITING] += sign * chains.waiting[first]
    else:
        chains.totals[ILLEGAL] += sign
        chains.totals[LOST] += sign * chains.legs[first]
    return legal


@inner_kernel
def _measure(network: Network, chains: Chains, member: int) -> int:
    """Bring the figures of the chain through a flight up to date, and return its length."""
    first = member
    while chains.predecessor[first] != BASE and chains.predecessor[first] != member:
        first = chains.predecessor[first]
    flight, length, legs, flying, waiting = first, 0, 0, 0, 0
    while flight != BASE and (flight != first or length == 0):
        length += 1
        legs += network.legs[flight]
        flying += network.duration[flight]
        chains.first[flight] = first
        chains.legs_so_far[flight], chains.minutes_so_far[flight] = legs, flying + waiting
        previous, flight = flight, chains.successor[flight]
        if flight != BASE:
            waiting += _wait(network, previous, flight)
    chains.legs[first], chains.minutes[first] = legs, flying + waiting
    chains.waiting[first], chains.is_loop[first] = waiting, flight != BASE
    legal = _count(network, chains, first, 1)
    flight = first
    for _ in range(length):
        following = chains.successor[flight]
        if following != BASE:
            _include(chains.troubled, flight, not legal or _wraps(network, flight, following) > 0)
        flight = following
    return length


@lean_kernel
def measure_all(network: Network, chains: Chains) -> None:
    """Fill in fresh `Chains` from their successors and predecessors."""
    for flight in range(len(chains.first)):
        if chains.first[flight] == ABSENT:
            _measure(network, chains, flight)
    chains.totals[BEST_LOST] = chains.totals[LOST]
    chains.totals[BEST_WAITING] = chains.totals[WAITING]


@inner_kernel
def _penalty_change(network: Network, chains: Chains, prices: Prices, one: int, two: int) -> float:
    """What swapping the successors of two arrivals would add to the chains' penalties."""
    first, second = chains.first[one], chains.first[two]
    if first == second and chains.legs_so_far[one] > chains.legs_so_far[two]:
        one, two = two, one
    after_one, after_two = chains.successor[one], chains.successor[two]
    # What the part before `after_one` gains by ending with `two` instead of `one`.
    legs_shift = chains.legs_so_far[two] - chains.legs_so_far[one]
    more_wait = _wait(network, two, after_one) - _wait(network, one, after_one)
    minutes_shift = chains.minutes_so_far[two] - chains.minutes_so_far[one] + more_wait
    more_wait += _wait(network, one, after_two) - _wait(network, two, after_two)

    legs, minutes, is_loop = chains.legs[first], chains.minutes[first], chains.is_loop[first]
    change = -_penalty(network, prices, legs, minutes, is_loop)
    if first == second:
        # The flights between the two close into a loop.
        rest = minutes + more_wait - minutes_shift
        change += _penalty(network, prices, legs - legs_shift, rest, is_loop)
        return change + _penalty(network, prices, legs_shift, minutes_shift, 1)
    other_legs, other_minutes = chains.legs[second], chains.minutes[second]
    other_is_loop = chains.is_loop[second]
    change -= _penalty(network, prices, other_legs, other_minutes, other_is_loop)
    other_minutes += more_wait
    if is_loop or other_is_loop:
        # A loop is spliced into the other chain.
        legs, minutes = legs + other_legs, minutes + other_minutes
        return change + _penalty(network, prices, legs, minutes, is_loop & other_is_loop)
    change += _penalty(network, prices, legs + legs_shift, minutes + minutes_shift, is_loop)
    other_legs, other_minutes = other_legs - legs_shift, other_minutes - minutes_shift
    return change + _penalty(network, prices, other_legs, other_minutes, is_loop)


@inner_kernel
def _swap(network: Network, chains: Chains, one: int, two: int) -> int:
    """Swap two arrivals' successors, and return how many flights that made it visit."""
    _count(network, chains, chains.first[one], -1)
    if chains.first[two] != chains.first[one]:
        _count(network, chains, chains.first[two], -1)
    chains.successor[one], chains.successor[two] = chains.successor[two], chains.successor[one]
    for arrival in (one, two):
        chains.predecessor[chains.successor[arrival]] = arrival
        _include(chains.changed, arrival, chains.successor[arrival] != chains.best[arrival])
    chains.first[two] = ABSENT
    visited = _measure(network, chains, one)
    if chains.first[two] == ABSENT:
        visited += _measure(network, chains, two)
    return visited


@inner_kernel
def _keep_if_best(chains: Chains) -> None:
    totals, changed = chains.totals, chains.changed
    if (totals[LOST], totals[WAITING]) < (totals[BEST_LOST], totals[BEST_WAITING]):
        totals[BEST_LOST], totals[BEST_WAITING] = totals[LOST], totals[WAITING]
        for place in range(changed.size[0]):
            flight = changed.members[place]
            chains.best[flight] = chains.successor[flight]
            changed.place[flight] = ABSENT
        changed.size[0] = 0


@inner_kernel
def _draw(count: int) -> int:
    return int(np.random.random() * count)


@inner_kernel
def _partner(network: Network, chains: Chains, arrival: int, may_wrap: bool) -> int:
    """Another arrival, usually one whose successor this one's crew has time to wait for."""
    airport = network.destination[arrival]
    size = network.bounds[airport + 1] - network.bounds[airport]
    options = network.options_at_bound[arrival]
    if may_wrap:
        options = size if np.random.random() < FAR_OFF else network.options[arrival]
    slot = network.first_slot[arrival] + _draw(options)
    if slot >= network.bounds[airport + 1]:
        slot -= size
    return int(chains.predecessor[slot])


@lean_kernel
def search(
    network: Network, chains: Chains, prices: Prices, temperature: float, steps: int, seed: int
) -> int:
    """Try swaps on troubled flights by the Metropolis rule, and return the steps left over."""
    np.random.seed(seed)
    may_wrap = prices.wrap < math.inf
    while steps > 0 and chains.troubled.size[0] > 0:
        steps -= 1
        one = chains.troubled.members[_draw(chains.troubled.size[0])]
        two = _partner(network, chains, one, may_wrap)
        while np.random.random() < ROAMING:
            one = chains.successor[two] if np.random.random() < 0.5 else chains.predecessor[two]
            if one == BASE or chains.successor[one] == BASE:
                one = two
            two = _partner(network, chains, one, may_wrap)
        after_one, after_two = chains.successor[one], chains.successor[two]
        wraps = _wraps(network, one, after_two) + _wraps(network, two, after_one)
        wraps -= _wraps(network, one, after_one) + _wraps(network, two, after_two)
        if one == two or (wraps > 0 and not may_wrap):
            continue
        change = _penalty_change(network, chains, prices, one, two)
        if may_wrap:
            change += prices.wrap * wraps
        if change <= 0 or change < -temperature * math.log(np.random.random()):
            steps -= _swap(network, chains, one, two) // 4
            _keep_if_best(chains)
    return steps
