"""Mean field annealing, as in Appendix B."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crewpair import Run
from crewpair_plugins.paper.potts_dense.encoding import A, Airport, B, Encoding, Floats, Integers
from crewpair_plugins.paper.potts_dense.fields import local_field, mean_path
from crewpair_plugins.paper.potts_dense.propagator import Propagator
from crewpair_plugins.paper.weekly.trace import sample

COOLING = 0.9
NORMALISATIONS = 2
MOST_SWEEPS = 100
MOST_RESTARTS = 10
# Each neuron sums to just under 1, so that 1 − v has an inverse even when flights form a loop.
NEURON_SUM = 1 - 1e-6
# No component underflows to zero, so that every column can be normalised.
LOWEST_EXPONENT = -60
# The work of changing a row of v: a fixed part, and a part for each entry of the propagator.
WORK_PER_ROW, WORK_PER_ENTRY = 4e-5, 2e-10


class Sweep(NamedTuple):
    """The figures after one iteration that the rules for starting and stopping look at."""

    temperature: float
    saturation: float
    mean_change: float
    largest_change: float
    weakest_choice: float

    @property
    def has_settled(self) -> bool:
        """Eqs. B2 and B3."""
        decided = self.largest_change < 0.01 and self.weakest_choice > 0.8
        still = self.saturation > 0.8 and self.mean_change < 0.000001
        return decided and (self.saturation > 0.99 or still)


class Annealer:
    """The neurons v, and their propagator."""

    def __init__(self, flights: Encoding, random: np.random.Generator, run: Run) -> None:
        self.flights, self.random, self.run = flights, random, run
        self.propagator = Propagator(flights.size)

    @property
    def components(self) -> Floats:
        """v_ij for each connection."""
        return self.propagator.v[self.flights.earlier, self.flights.later]

    def rotation_legs(self) -> Floats:
        """L_ib, for a sample of the departures from the base."""
        starts = self.propagator.rows(sample(self.flights.from_base))
        return mean_path(self.flights, self.propagator, starts, B)[1]

    def anneal(self) -> Iterator[Sweep]:
        """Cool until the neurons settle or the run must stop, yielding after each iteration."""
        sweep = self._first_sweep()
        for number in range(1, MOST_SWEEPS + 1):
            if self.run.should_stop():
                return
            yield sweep
            if sweep.has_settled or number == MOST_SWEEPS:
                return
            sweep = self.sweep(COOLING * sweep.temperature)

    def _first_sweep(self) -> Sweep:
        """Double or halve the temperature until one iteration moves the neurons moderately."""
        temperature, tried = 1.0, set()
        while True:
            tried.add(temperature)
            self.initialise()
            sweep = self.sweep(temperature)
            if sweep.mean_change > 0.2:
                temperature *= 2
            elif sweep.mean_change < 0.01:
                temperature /= 2
            if temperature in tried or len(tried) > MOST_RESTARTS or self.run.should_stop():
                return sweep

    def initialise(self) -> None:
        """Tie the dummy flights to the base, and put each neuron near its trivial fixed point."""
        flights = self.flights
        self.propagator = Propagator(flights.size)
        self.propagator.set_row(A, flights.from_base, 1)
        for i in self._until_stopped(flights.to_base):
            self.propagator.set_row(i, np.array([B]), 1)
        for airport in flights.airports:
            self._set_neurons(
                airport, _unit_rows(self.random.uniform(0.8, 1.2, airport.wait.shape))
            )

    def sweep(self, temperature: float) -> Sweep:
        """One iteration: update every neuron, airport by airport in random order."""
        airports, before = self.flights.airports, self.components
        for index in self._until_stopped(self.random.permutation(len(airports))):
            airport = airports[index]
            for i, wait in zip(self._until_stopped(airport.arrivals), airport.wait, strict=False):
                self._update(i, airport.departures, wait, temperature)
            if not self.run.should_stop():
                self.normalise(airport)
        after = self.components
        change = (after - before) ** 2
        choices = np.concatenate([self.propagator.v[each.block].max(axis=1) for each in airports])
        return Sweep(
            temperature,
            saturation=float((after**2).sum()) / len(choices),
            mean_change=float(change.sum()) / len(choices),  # eq. B1
            largest_change=float(change.max()),
            weakest_choice=float(choices.min()) ** 2,
        )

    def _update(self, i: int, j: Integers, wait: Integers, temperature: float) -> None:
        self.propagator.set_row(i, j, 0)
        u = local_field(self.flights, self.propagator, i, j, wait) / temperature
        weights = np.exp(np.maximum(u - u.max(), LOWEST_EXPONENT))
        self.propagator.set_row(i, j, _unit_rows(weights))  # eq. 11

    def normalise(self, airport: Airport) -> None:
        """Nudge the airport's neurons towards giving each departure exactly one crew."""
        neurons = self.propagator.v[airport.block]
        for _ in range(NORMALISATIONS):
            neurons = _unit_rows(neurons / neurons.sum(axis=0))
        self._set_neurons(airport, neurons)

    def _set_neurons(self, airport: Airport, neurons: Floats) -> None:
        for i, neuron in zip(self._until_stopped(airport.arrivals), neurons, strict=False):
            self.propagator.set_row(i, airport.departures, neuron)

    def _until_stopped(self, numbers: Integers) -> Iterator[int]:
        work = WORK_PER_ROW + WORK_PER_ENTRY * self.flights.size**2
        for number in numbers.tolist():
            if self.run.should_stop():
                return
            yield number
            self.run.budget.spend(work)


def _unit_rows(weights: Floats) -> Floats:
    totals: Floats = weights.sum(axis=-1, keepdims=True)
    return weights * (NEURON_SUM / totals)
