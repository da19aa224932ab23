"""Large neighbourhood search: parts of the plan are solved again, several at once."""

from collections import deque
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from crewpair_plugins.colgen.primal.incumbent import Incumbent
from crewpair_plugins.colgen.primal.neighbourhoods import Neighbourhoods, Solved
from crewpair_plugins.colgen.workers import Task, Workers

# Each kind of window is drawn as if it yielded this share of the mean yield more than it does.
EXPLORATION = 0.3
# The share of past gains and work that counts one window later, and the most gain that one window
# counts for, in typical rows.
MEMORY, MOST_GAIN_COUNTED = 0.995, 2.0
# One window is under way for so many rows, within a range. The plan must not depend on the threads.
ROWS_FOR_EACH, UNDER_WAY = 1_000, (4, 32)
# A smaller share of the cost does not count as progress.
WORTHWHILE_GAIN = 5e-5
WORK_A_MERGE, WORK_A_ROW = 5e-4, 2e-7


class Yields:
    """What each kind of window has lately gained for its work (Ropke and Pisinger)."""

    def __init__(self, kinds: int) -> None:
        self._gain, self._work, self._tries = np.zeros((3, kinds))

    def draw(self, random: np.random.Generator) -> int:
        """Each kind gets a share of the work that grows with its yield."""
        if not self._tries.all():
            return int(random.choice(np.flatnonzero(self._tries == 0)))
        rates = self._gain / self._work
        odds = (rates + (EXPLORATION * rates.mean() or 1.0)) * self._tries / self._work
        return int(random.choice(len(odds), p=odds / odds.sum()))

    def learn(self, kind: int, gain: float, work: float) -> None:
        for total, added in ((self._gain, gain), (self._work, work), (self._tries, 1)):
            total *= MEMORY
            total[kind] += added


def windows_under_way(rows: int) -> int:
    return int(np.clip(rows // ROWS_FOR_EACH, *UNDER_WAY))


def improvements(
    neighbourhoods: Neighbourhoods,
    attempt: Callable[..., Solved],
    incumbent: Incumbent,
    workers: Workers,
    random: np.random.Generator,
    limits: tuple[float, float],
) -> Iterator[Solved]:
    """Yield windows, in the order begun, for the caller to merge before it asks for more.

    `attempt` is that of the neighbourhoods, wherever it is to run. The `limits` are on the passes
    over the rows: since the last progress, and in all.
    """
    count, scale = incumbent.model.size, neighbourhoods.root.scale
    pending: deque[tuple[int, Task[Solved]]] = deque()
    yields, passes = Yields(len(neighbourhoods.kinds)), np.zeros(2)
    covered, cost, most_gain = incumbent.covered, incumbent.cost, MOST_GAIN_COUNTED * scale
    while (passes < limits).all():
        while len(pending) < windows_under_way(count):
            kind = yields.draw(random)
            solve = partial(attempt, incumbent.current, kind, random.spawn(1)[0])
            pending.append((kind, workers.start(solve)))
        kind, solving = pending.popleft()
        solved, before = solving.result(), (incumbent.covered, incumbent.cost)
        workers.budget.spend(work := solved.work + WORK_A_MERGE + WORK_A_ROW * count)
        yield solved
        gain = most_gain if incumbent.covered > before[0] else before[1] - incumbent.cost
        yields.learn(kind, min(gain, most_gain), work)
        passes += solved.rows / count
        if incumbent.covered > covered or incumbent.cost < cost - WORTHWHILE_GAIN * scale * count:
            passes[0], covered, cost = 0.0, incumbent.covered, incumbent.cost
