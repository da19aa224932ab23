"""The compiled mean-field equations, with the local propagator of the paper's section 6.2.1."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewpair_plugins.compiled import inner_kernel, lean_kernel
from crewpair_plugins.paper.potts.connections import Connections
from crewpair_plugins.paper.weekly.ground import BASE, Integers
from crewpair_plugins.paper.weekly.network import Network

Floats = NDArray[np.float64]

# The columns of `Neurons.outward` and `Neurons.homeward`.
LEGS, MINUTES, LEGS_VARIANCE, MINUTES_VARIANCE = range(4)

NORMALISATIONS = 2
# The share of a field that is kept from the last sweep. It stops neurons from oscillating.
DAMPING = 0.4
# How far a rotation's variance rounds off the corner of Ψ.
SMOOTHING = 0.15
# These keep every component above zero and every column's scale finite.
LOWEST_EXPONENT = -30.0
LARGEST_SCALE = 1e30


class Neurons(NamedTuple):
    """`v` and `energy` (−T·u) have an entry for each connection, and the rest one for each flight.

    `load` is the sum of `v` into a flight, and `scale` the factor that has brought it near 1.
    `outward` holds the paper's L_ai and T_ai, from the base to the flight's arrival, and
    `homeward` holds L_ib and T_ib, each with its variance over the paths. `sums` is scratch space.
    """

    v: Floats
    energy: Floats
    load: Floats
    scale: Floats
    outward: Floats
    homeward: Floats
    sums: Floats


class Field(NamedTuple):
    """The coefficients c1, c4 and c5 of the local field (c2 is 1), and the limits inside Ψ."""

    wait: float
    minutes: float
    legs: float
    max_minutes: float
    max_legs: float


@inner_kernel
def _psi(excess: float, variance: float) -> float:
    """max(0, excess) for a settled rotation, and more for one that is only legal on average."""
    return 0.5 * (excess + math.sqrt(excess * excess + SMOOTHING * variance))


@inner_kernel
def _update_neuron(
    network: Network,
    links: Connections,
    neurons: Neurons,
    field: Field,
    slot: int,
    temperature: float,
) -> None:
    """The local field u_ij, and from it v_ij = exp(u_ij) / Σ_k exp(u_ik).

    The conflict term sums v_kj over the other arrivals k. That is the column's sum, which its
    `scale` takes care of, less v_ij.
    """
    v, energy, out = neurons.v, neurons.energy, neurons.outward[network.arrivals[slot]]
    row = range(links.starts[slot], links.starts[slot + 1])
    lowest = math.inf
    for link in row:
        onward, wait = links.target[link], links.wait[link]
        home = neurons.homeward[onward]
        minutes = out[MINUTES] + wait + home[MINUTES] - field.max_minutes
        legs = out[LEGS] + home[LEGS] - field.max_legs
        fresh = (
            field.wait * wait
            - v[link]
            + field.minutes * _psi(minutes, out[MINUTES_VARIANCE] + home[MINUTES_VARIANCE])
            + field.legs * _psi(legs, out[LEGS_VARIANCE] + home[LEGS_VARIANCE])
        )
        energy[link] = DAMPING * energy[link] + (1 - DAMPING) * fresh
        lowest = min(lowest, energy[link])
    total, coldness = 0.0, 1 / temperature
    for link in row:
        exponent = max(LOWEST_EXPONENT, (lowest - energy[link]) * coldness)
        v[link] = math.exp(exponent) * neurons.scale[links.target[link]]
        total += v[link]
    for link in row:
        v[link] *= 1 / total


@inner_kernel
def _sum_columns(links: Connections, neurons: Neurons, slots: range) -> None:
    for slot in slots:
        neurons.load[slot] = 0.0
    for link in range(links.starts[slots.start], links.starts[slots.stop]):
        neurons.load[links.target[link]] += neurons.v[link]


@inner_kernel
def _normalise(links: Connections, neurons: Neurons, slots: range) -> None:
    """Make an airport's columns sum to 1, and then its rows."""
    _sum_columns(links, neurons, slots)
    for slot in slots:
        scale = neurons.scale[slot] / neurons.load[slot]
        neurons.scale[slot] = min(max(scale, 1 / LARGEST_SCALE), LARGEST_SCALE)
        row = range(links.starts[slot], links.starts[slot + 1])
        total = 0.0
        for link in row:
            neurons.v[link] /= neurons.load[links.target[link]]
            total += neurons.v[link]
        for link in row:
            neurons.v[link] *= 1 / total


@inner_kernel
def _add_path(sums: Floats, weight: float, path: Floats, wait: int) -> None:
    """Add a path and its wait to weighted sums of values and of their squares."""
    legs, minutes = path[LEGS], path[MINUTES] + wait
    sums[LEGS] += weight * legs
    sums[MINUTES] += weight * minutes
    sums[LEGS_VARIANCE] += weight * (legs * legs + path[LEGS_VARIANCE])
    sums[MINUTES_VARIANCE] += weight * (minutes * minutes + path[MINUTES_VARIANCE])


@inner_kernel
def _finish_path(network: Network, flight: int, sums: Floats, path: Floats) -> None:
    """Turn sums into a flight's means and variances, with its own share added, and clear them."""
    path[LEGS] = sums[LEGS] + network.legs[flight]
    path[MINUTES] = sums[MINUTES] + network.duration[flight]
    path[LEGS_VARIANCE] = max(0.0, sums[LEGS_VARIANCE] - sums[LEGS] ** 2)
    path[MINUTES_VARIANCE] = max(0.0, sums[MINUTES_VARIANCE] - sums[MINUTES] ** 2)
    sums[LEGS] = sums[MINUTES] = sums[LEGS_VARIANCE] = sums[MINUTES_VARIANCE] = 0.0


@inner_kernel
def _propagate(network: Network, links: Connections, neurons: Neurons, slots: range) -> None:
    """Pass legs and minutes across one airport: P ← 1 + vP, applied to legs and durations."""
    _sum_columns(links, neurons, slots)
    sums, outward, homeward = neurons.sums, neurons.outward, neurons.homeward
    for slot in slots:
        arrival = network.arrivals[slot]
        for link in range(links.starts[slot], links.starts[slot + 1]):
            onward, wait = links.target[link], links.wait[link]
            _add_path(sums[onward], neurons.v[link] / neurons.load[onward], outward[arrival], wait)
    for departure in slots:
        _finish_path(network, departure, sums[departure], outward[departure])
    for slot in slots:
        arrival = network.arrivals[slot]
        for link in range(links.starts[slot], links.starts[slot + 1]):
            onward, wait = links.target[link], links.wait[link]
            _add_path(sums[slot], neurons.v[link], homeward[onward], wait)
        _finish_path(network, arrival, sums[slot], homeward[arrival])


@lean_kernel
def sweep(
    network: Network,
    links: Connections,
    neurons: Neurons,
    field: Field,
    temperature: float,
) -> None:
    """Appendix B's iteration, but in the order of memory, which is faster than a random one.

    At an infinite temperature the neurons keep their values, and only the propagator moves.
    """
    for airport in range(len(network.bounds) - 1):
        slots = range(network.bounds[airport], network.bounds[airport + 1])
        if temperature < math.inf:
            for slot in slots:
                _update_neuron(network, links, neurons, field, slot, temperature)
            for _ in range(NORMALISATIONS):
                _normalise(links, neurons, slots)
        _propagate(network, links, neurons, slots)


@lean_kernel
def choose_successors(
    network: Network, links: Connections, v: Floats, successor: Integers, taken: Integers
) -> None:
    """Give each arrival its largest component among the departures still free.

    The latest arrivals choose first, so one that finds its own choices gone can still wait for
    another departure without leaving the bound.
    """
    for slot in range(len(network.arrivals) - 1, -1, -1):
        arrival, choice, largest = network.arrivals[slot], BASE, -1.0
        for link in range(links.starts[slot], links.starts[slot + 1]):
            if not taken[links.target[link]] and v[link] > largest:
                choice, largest = links.target[link], v[link]
        airport, spare = network.destination[arrival], network.first_slot[arrival]
        while choice == BASE or taken[choice]:
            if spare == network.bounds[airport + 1]:
                spare = network.bounds[airport]
            choice = spare
            spare += 1
        successor[arrival], taken[choice] = choice, 1
