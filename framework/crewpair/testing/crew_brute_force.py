"""The best plans of a problem of about ten flights, by trying every rotation."""

import math
from collections.abc import Iterator
from functools import lru_cache, reduce
from typing import NamedTuple

from crewpair.crew import CrewProblem, Leg, Plan, Rotation, evaluate_plan, judge_rotation
from crewpair.crew.model.rule_protocol import has

# More legs may bring a crew home, or satisfy a regulation or a plugin's rule. They mend none of
# these, nor the limits on time unless the next airport has a shorter debriefing.
LASTING = {
    *("min_connection", "min_connection_change", "max_connection", "max_rest", "cover"),
    *("max_legs", "max_duties", "max_duty_flying", "max_duty_legs", "max_deadheads"),
}
TIME_LIMITS = {"max_time_away", "max_duty_time"}


class _Flown(NamedTuple):
    """Rotations and their cost. `operates` and `rides` have a bit for each flight."""

    operates: int = 0
    rides: int = 0
    cost: float = 0.0
    rotations: tuple[Rotation, ...] = ()

    def plus(self, other: "_Flown") -> "_Flown":
        operates, rides = self.operates | other.operates, self.rides | other.rides
        return _Flown(operates, rides, self.cost + other.cost, self.rotations + other.rotations)


@lru_cache(maxsize=256)
def best_plans(problem: CrewProblem) -> tuple[Plan, ...]:
    """The cheapest plan for each number of uncovered flights. Each rotation operates a flight."""
    required = sum(1 << bit for bit, needed in enumerate(problem.schedule.required) if needed)
    # If a price looks at the whole plan, the cheaper of two ways to do the same work may lose.
    whole_plan = any(has(rule, "price_plan") for rule in problem.rules.in_force)

    def keep(kept: dict[object, _Flown], flown: _Flown) -> None:
        key = flown.rotations if whole_plan else (flown.operates, flown.rides & required)
        if key not in kept or flown.cost < kept[key].cost:
            kept[key] = flown

    rotations: dict[object, _Flown] = {}
    for base in problem.rules.bases:
        for rotation in _continuations(problem, base, base, ()):
            keep(rotations, rotation)
    plans: dict[object, _Flown] = {}
    locked = [_flown(problem, each, judge_rotation(problem, each).cost) for each in problem.locked]
    keep(plans, reduce(_Flown.plus, locked, _Flown()))
    for rotation in rotations.values():
        for plan in list(plans.values()):
            if not plan.operates & rotation.operates:
                keep(plans, plan.plus(rotation))
    legal = [plan for plan in plans.values() if not plan.rides & required & ~plan.operates]

    best: dict[int, tuple[float, Plan]] = {}
    for flown in sorted(legal, key=lambda plan: plan.cost):
        covered = (flown.operates & required).bit_count()
        least = best[covered][0] if covered in best else math.inf
        # A price on the whole plan can only add to its rotations' cost.
        if flown.cost < least:
            whole = Plan(flown.rotations)
            cost = evaluate_plan(problem, whole).cost if whole_plan else flown.cost
            if cost < least:
                best[covered] = cost, whole
    return tuple(plan for _, plan in best.values())


def _flown(problem: CrewProblem, rotation: Rotation, cost: float) -> _Flown:
    index = problem.schedule.index
    operates = sum(1 << index[name] for name in rotation.operated)
    rides = sum({1 << index[leg.flight] for leg in rotation.legs if leg.deadhead})
    return _Flown(operates, rides, cost, (rotation,))


def _continuations(
    problem: CrewProblem, base: str, place: str, legs: tuple[Leg, ...]
) -> Iterator[_Flown]:
    """The legal rotations that start with these legs, and take no flight twice."""
    taken = {leg.flight for leg in legs}
    lasting = LASTING if problem.rules.airport_values("debriefing") else LASTING | TIME_LIMITS
    for flight in problem.schedule:
        if flight.origin != place or flight.name in taken:
            continue
        for deadhead in (False, True) if problem.rules.deadheads else (False,):
            rotation = Rotation(base, (*legs, Leg(flight.name, deadhead)))
            verdict = judge_rotation(problem, rotation)
            if verdict.legal and rotation.operated:
                yield _flown(problem, rotation, verdict.cost)
            if not any(violation.rule in lasting for violation in verdict.violations):
                yield from _continuations(problem, base, flight.destination, rotation.legs)
