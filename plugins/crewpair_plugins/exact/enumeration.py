"""Lists the rotations that a best plan may need. Sets of flights are the bits of an integer."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterator
from operator import le
from typing import NamedTuple

from attrs import define

from crewpair import DeclinedError, Run
from crewpair.crew import Leg, Rotation, judge_rotation
from crewpair.crew.pieces import FORBIDDEN
from crewpair_plugins.exact.compiled_rules import CompiledRules
from crewpair_plugins.exact.network import Network
from crewpair_plugins.exact.walks import Amounts, Walk, Walker

EVERY_FLIGHT = -1
# A step's work is counted in batches, since counting takes as long as a step.
WORK_PER_STEP, STEPS_PER_COUNT = 5e-6, 100


class Column(NamedTuple):
    """A legal rotation, the tracked flights that it operates, and the watched that it rides."""

    rotation: Rotation
    cost: float
    operated: int
    ridden: int


@define
class Budget:
    """Counts steps, so that whether a problem is too large does not depend on the machine.

    Extending a walk by a leg is one step. Quicker work, such as a comparison, is a fraction of one.
    """

    run: Run
    most: int
    spent: float = 0
    counted: float = 0

    def spend(self, steps: float) -> None:
        self.spent += steps
        if self.spent >= self.counted + STEPS_PER_COUNT:
            self.run.budget.spend(WORK_PER_STEP * (self.spent - self.counted))
            self.counted = self.spent
        if self.spent > self.most:
            raise DeclinedError(
                f"listing its rotations takes more steps than the option max_steps, {self.most:,}"
            )


class Enumeration:
    """Walks through a network from each base.

    Of two walks that end on one leg and operate the same flights, one is dropped if the other has
    used and cost no more. So the search ends even where crews could ride in circles for ever.
    Under a rule that `exact` cannot read, no walk is dropped for another. No walk operates a
    flight that is `taken`, if that flight is tracked.
    """

    def __init__(self, rules: CompiledRules, network: Network, taken: int = 0) -> None:
        self._taken = taken
        self.rules, self.problem, legs = rules, network.problem, rules.legs
        self._walkers = {
            legs.airports[airport]: Walker(rules, network, row)
            for row, airport in enumerate(legs.base.ravel().tolist())
        }
        names = self.problem.schedule.names
        self._legs = [Leg(name, deadhead) for name in names for deadhead in (False, True)]

    def columns(
        self, budget: Budget, tracked: int = EVERY_FLIGHT, watched: int = 0, *, wanted: int | None
    ) -> Iterator[Column]:
        """Legal rotations that operate a `wanted` flight, or with None, all. It ends early if the
        run must stop.

        Rotations that differ only in which unwatched flights they ride count as alike, as do those
        that differ only in untracked flights. An untracked flight may even be operated twice. Of
        rotations that are alike, each that is listed is cheaper than the last, unless a row may
        tell them apart.
        """
        cheapest: dict[Hashable, float] = defaultdict(lambda: FORBIDDEN)
        needs_judging = self.problem.rules.custom or not self.rules.complete
        merges = self.rules.counts_only_credit
        for base, walker in self._walkers.items():
            for walk in self._walks(walker, budget, tracked, watched):
                if not walker.at_home[walk.leg] or not (wanted is None or walk.operated & wanted):
                    continue
                # The pieces give the cost, or at least a part of it.
                cost, credit = walker.finish(walk)
                alike = walk.operated, walk.ridden & ~walk.operated, credit and (base, credit)
                if cost >= cheapest[alike]:
                    continue
                rotation = self._rotation(base, walk)
                budget.spend(len(rotation.legs))
                if needs_judging:
                    cost = self._judged(rotation, cost)
                if cost < cheapest[alike]:
                    cheapest[alike] = cost if merges else FORBIDDEN
                    yield Column(rotation, cost, walk.operated, walk.ridden)

    def _judged(self, rotation: Rotation, cost_of_pieces: float) -> float:
        """Its cost, which is `FORBIDDEN` if the evaluator finds that it breaks a rule."""
        verdict = judge_rotation(self.problem, rotation)
        if any(fault.rule != "operated_once" for fault in verdict.violations):
            return FORBIDDEN
        return cost_of_pieces if self.rules.complete else verdict.cost

    def _walks(self, walker: Walker, budget: Budget, tracked: int, watched: int) -> Iterator[Walk]:
        rivals: dict[Hashable, list[tuple[int, Amounts]]] = defaultdict(list)
        compares, queue = self.rules.allow_shortcuts, deque([walker.start()])
        while queue and not budget.run.should_stop():
            walk = queue.popleft()
            budget.spend(len(walker.onward(walk.leg)) / 16)
            for longer in walker.extensions(walk, tracked, watched):
                if longer.operated & self._taken:
                    continue
                budget.spend(1)
                if compares:
                    shared, figures = walker.standing(longer)
                    if not _admit(longer.ridden, figures, rivals[shared], budget):
                        continue
                queue.append(longer)
                yield longer

    def _rotation(self, base: str, walk: Walk) -> Rotation:
        legs = []
        while walk.before:
            legs.append(self._legs[walk.leg % len(self._legs)])
            walk = walk.before
        return Rotation(base, reversed(legs))


def _admit(rides: int, figures: Amounts, rivals: list[tuple[int, Amounts]], budget: Budget) -> bool:
    """Add a walk to its rivals, unless one of them is as good in every way."""
    budget.spend(len(rivals) / 8)
    for ridden, theirs in rivals:
        if not ridden & ~rides and all(map(le, theirs, figures)):
            return False
    rivals.append((rides, figures))
    return True
