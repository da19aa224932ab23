"""One annealing: from neurons near the trivial fixed point to a successor for each flight."""

import math
from collections.abc import Iterator

import numpy as np

from crewpair_plugins.paper.potts import mean_field
from crewpair_plugins.paper.potts.connections import Connections, find_connections
from crewpair_plugins.paper.potts.mean_field import Field, Floats, Neurons
from crewpair_plugins.paper.weekly.ground import BASE, Integers
from crewpair_plugins.paper.weekly.network import Network, mean_rotation, smallest_network

# With c2 = 1, a neuron of K components leaves the trivial fixed point near T = 1/K.
HOTTEST, COLDEST = 0.5, 0.03
SATURATED = 0.99
SETTLING_SWEEPS = 3
# Legs pile up without end in a loop, so a cap on them does the work of the paper's loop term,
# even where the rules set no limit. This one is in average rotations.
LONGEST_ROTATION = 6


class Annealing:
    """Neurons over the given connections, which `cool` drives towards 0 or 1."""

    def __init__(self, network: Network, links: Connections, rng: np.random.Generator) -> None:
        self.network, self.links = network, links
        self._field = _field(network)
        self.neurons = _near_fixed_point(network, links, rng)
        for _ in range(SETTLING_SWEEPS):
            self.sweep(math.inf)

    def sweep(self, temperature: float) -> None:
        mean_field.sweep(self.network, self.links, self.neurons, self._field, temperature)

    def cool(self, factor: float) -> Iterator[tuple[float, float]]:
        """Sweep at falling temperatures, and yield each with the saturation that it left."""
        temperature, saturation = HOTTEST, 0.0
        while temperature > COLDEST and saturation < SATURATED and len(self.network.arrivals):
            self.sweep(temperature)
            saturation = float(np.square(self.neurons.v).sum()) / len(self.network.arrivals)
            yield temperature, saturation
            temperature *= factor

    def curves(self) -> tuple[Floats, Floats]:
        """The components of the neurons that have a choice, and the legs of each rotation."""
        choices, legs = np.diff(self.links.starts), self.neurons.homeward[:, mean_field.LEGS]
        return self.neurons.v[np.repeat(choices > 1, choices)], legs[len(self.network.arrivals) :]

    def successors(self) -> Integers:
        successor = np.full_like(self.network.legs, BASE)
        taken = np.zeros_like(successor)
        mean_field.choose_successors(self.network, self.links, self.neurons.v, successor, taken)
        return successor


def load_kernels() -> None:
    network = smallest_network()
    links = find_connections(network, at_bound=True)
    Annealing(network, links, np.random.default_rng(0)).successors()


def _field(network: Network) -> Field:
    """The paper's coefficients, with the limits weighted up: covering outranks waiting."""
    legs, minutes = mean_rotation(network)
    return Field(
        wait=1 / network.period,
        minutes=40 / minutes,
        legs=12 / legs,
        max_minutes=float(network.max_minutes),
        max_legs=float(min(network.max_legs, LONGEST_ROTATION * legs)),
    )


def _near_fixed_point(network: Network, links: Connections, rng: np.random.Generator) -> Neurons:
    """Appendix B's start. The noise is in the energies too, which outlive the first sweep."""
    v: Floats = rng.uniform(0.8, 1.2, len(links.target))
    energy = -HOTTEST * np.log(v)
    v /= np.repeat(np.add.reduceat(v, links.starts[:-1]), np.diff(links.starts))
    flights = len(network.legs)
    own = np.zeros((flights, 4))
    own[:, mean_field.LEGS], own[:, mean_field.MINUTES] = network.legs, network.duration
    return Neurons(
        v=v,
        energy=energy,
        load=np.ones(flights),
        scale=np.ones(flights),
        outward=own,
        homeward=own.copy(),
        sums=np.zeros_like(own),
    )
