"""Large neighbourhood search: parts of the plan are solved again, several at once."""

from collections import deque
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.forks import Forks
from crewpair_plugins.colgen.primal.incumbent import Incumbent
from crewpair_plugins.colgen.primal.neighbourhoods import Neighbourhoods, Solved
from crewpair_plugins.colgen.workers import Task, Workers
from crewpair_plugins.columns.parameters import NeighbourhoodParameters


class Yields:
    """What each kind of window has lately gained for its work (Ropke and Pisinger's adaptive
    search). Work is counted, not timed, so that a seed gives one plan."""

    def __init__(self, parameters: NeighbourhoodParameters) -> None:
        self._parameters = parameters
        self._gain, self._work, self._tries = np.zeros((3, len(parameters.kinds)))

    def draw(self, random: np.random.Generator) -> int:
        """Each kind gets a share of the work that grows with its yield."""
        if not self._tries.all():
            return int(random.choice(np.flatnonzero(self._tries == 0)))
        rates = self._gain / self._work
        shares = rates + (self._parameters.exploration * rates.mean() or 1.0)
        odds = shares * self._tries / self._work
        return int(random.choice(len(odds), p=odds / odds.sum()))

    def learn(self, kind: int, gain: float, work: float) -> None:
        for total, added in ((self._gain, gain), (self._work, work), (self._tries, 1)):
            total *= self._parameters.memory
            total[kind] += added


def windows_under_way(flights: int, parameters: NeighbourhoodParameters) -> int:
    return int(np.clip(flights // parameters.flights_for_each, *parameters.under_way))


class Windows(NamedTuple):
    """`attempt` is that of the neighbourhoods, wherever it is to run."""

    neighbourhoods: Neighbourhoods
    attempt: Forks[Solved]


def improvements(
    windows: Windows,
    incumbent: Incumbent,
    workers: Workers,
    random: np.random.Generator,
    patience: float,
    passes: float,
) -> Iterator[Columns]:
    """Yield rotations, in the order begun, for the caller to merge before it asks for more.

    Stop when the neighbourhoods add up to `passes` times the schedule, or those since the last
    progress to `patience` times.
    """
    neighbourhoods, attempt = windows
    count, parameters = incumbent.flights, neighbourhoods.parameters
    under_way = windows_under_way(count, parameters)
    pending: deque[tuple[int, Task[Solved]]] = deque()
    yields, done, fruitless = Yields(parameters), 0.0, 0.0
    covered, cost = incumbent.covered, incumbent.cost
    most_gain = parameters.most_gain_counted * neighbourhoods.root.scale
    while fruitless < patience and done < passes:
        while len(pending) < under_way:
            kind = yields.draw(random)
            solve = partial(attempt, incumbent.current, kind, random.spawn(1)[0])
            pending.append((kind, workers.start(solve)))
        kind, solving = pending.popleft()
        (columns, size, work), before = solving.result(), (incumbent.covered, incumbent.cost)
        yield columns
        gain = most_gain if incumbent.covered > before[0] else before[1] - incumbent.cost
        yields.learn(kind, min(gain, most_gain), work)
        done, fruitless = done + size / count, fruitless + size / count
        worthwhile = parameters.worthwhile_gain * neighbourhoods.root.scale * count
        if incumbent.covered > covered or incumbent.cost < cost - worthwhile:
            fruitless, covered, cost = 0.0, incumbent.covered, incumbent.cost
