"""Large neighbourhood search: parts of the plan are solved again, several at once."""

from collections import deque
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from crewpair_plugins.colgen.primal.incumbent import Incumbent
from crewpair_plugins.colgen.primal.neighbourhoods import Neighbourhoods, Solved
from crewpair_plugins.colgen.primal.soft_ranges import SoftRanges
from crewpair_plugins.colgen.workers import Task, Workers

# One window is under way for so many rows, within a range. The plan must not depend on the threads.
ROWS_FOR_EACH, UNDER_WAY = 1_000, (4, 32)
# A smaller share of the cost does not count as progress.
WORTHWHILE_GAIN = 5e-5
WORK_A_MERGE, WORK_A_ROW = 5e-4, 2e-7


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
    # The kinds get equal shares of the work, so each is drawn less often the more that it takes.
    tries, work = np.ones((2, len(neighbourhoods.kinds))) * [[1], [WORK_A_MERGE]]
    passes = np.zeros(2)
    covered, cost = incumbent.covered, incumbent.cost
    soft = SoftRanges(neighbourhoods.root) if len(incumbent.side) else None
    while (passes < limits).all():
        incumbent.side = soft.side if soft else incumbent.side
        while len(pending) < windows_under_way(count):
            kind = int(random.choice(len(work), p=tries / work / (tries / work).sum()))
            solve = partial(attempt, incumbent.current, incumbent.side, kind, random.spawn(1)[0])
            pending.append((kind, workers.start(solve)))
        kind, solving = pending.popleft()
        solved = solving.result()
        workers.budget.spend(spent := solved.work + WORK_A_MERGE + WORK_A_ROW * count)
        tries[kind], work[kind] = tries[kind] + 1, work[kind] + spent
        yield solved
        passes += solved.rows / count
        if soft:
            soft.adapt(incumbent.current, solved.rows / count)
            passes[0] *= not (soft.is_rising and incumbent.misses_a_range)
        if incumbent.covered > covered or incumbent.cost < cost - WORTHWHILE_GAIN * scale * count:
            passes[0], covered, cost = 0.0, incumbent.covered, incumbent.cost
