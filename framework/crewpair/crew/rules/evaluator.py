"""The one definition of a legal plan, and of its cost: every rule in force, applied."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import compress
from numbers import Real
from typing import Any, ClassVar

from attrs import evolve

from crewpair.core.errors import PluginError, blame
from crewpair.core.result import Evaluation, Violation
from crewpair.crew.model.plan import Plan
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rotation import Rotation
from crewpair.crew.model.rule_protocol import Breach, CrewRule, has
from crewpair.crew.model.rulebook import Rules
from crewpair.crew.model.schedule import Schedule
from crewpair.crew.model.timeline import TimedRotation
from crewpair.crew.model.timing import lay_out
from crewpair.crew.rules.bounds import cost_floor, unrestricted_waiting
from crewpair.crew.rules.costs import Cost, StaffingCost

# So many rotations stay in the processor's cache while every rule reads them in turn.
BATCH = 100


class CrewEvaluator:
    """Judges a plan by every crew rule, and prices it."""

    name: ClassVar[str] = "crew"
    problem_kind: ClassVar[str] = "crew"

    def evaluate(self, problem: CrewProblem, solution: Plan) -> Evaluation:
        return evaluate_plan(problem, solution)


def judge_rotation(problem: CrewProblem, rotation: Rotation) -> Evaluation:
    """One rotation's cost and broken rules, whatever the rest of the plan does.

    Prices that belong to the whole plan, such as staffing, are left out.

    Args:
        problem: The schedule and its rules.
        rotation: The rotation to judge.
    """
    rules, violations = problem.rules, _unusable(problem, rotation)
    timed = [] if violations else [lay_out(problem, rotation)]
    violations += [violation for _, violation in _violations(rules, timed)]
    violations += _repeats(Counter(leg.flight for leg in rotation.legs if not leg.deadhead))
    terms, measures = _priced(rules, timed, whole_plan=False)
    return Evaluation(sum(terms.values()), 0, tuple(violations), terms, measures)


def evaluate_plan(problem: CrewProblem, plan: Plan) -> Evaluation:
    """A plan's cost, coverage and broken rules. `measures` holds the unweighted amounts.

    Args:
        problem: The schedule and its rules.
        plan: The rotations.
    """
    rules, schedule = problem.rules, problem.schedule
    timed: list[TimedRotation] = []
    violations: list[Violation] = []
    for first in range(0, len(plan.rotations), BATCH):
        laid_out, broken = _judge_batch(problem, plan.rotations[first : first + BATCH], first + 1)
        timed += laid_out
        violations += broken
    operated = [leg.flight for each in plan.rotations for leg in each.legs if not leg.deadhead]
    crewed = set(operated)
    if len(crewed) < len(operated):
        violations += _repeats(Counter(operated))
    if len(timed) == len(plan.rotations) and not rules.partial_cover:
        # Every operated flight is then a required one, and counting is quicker than looking.
        uncovered = len(schedule) - len(crewed)
    else:
        uncovered = len(_required(schedule) - crewed)
    if uncovered and len(operated) < sum([len(each.legs) for each in plan.rotations]):
        violations += _rides_without_crew(plan, _required(schedule) - crewed)
    if problem.locked:
        lacking = plan.lacks(problem.locked)
        violations += [Violation("locked", f"it lacks the locked {each}") for each in lacking]
    terms, measures = _priced(rules, timed, whole_plan=True)
    least_waiting = None if uncovered or violations else unrestricted_waiting(problem)
    if least_waiting is not None and rules.period and not rules.beyond_paper():
        measures["R"] = (measures["waiting"] - least_waiting) / rules.period
    return Evaluation(
        sum(terms.values()),
        uncovered,
        tuple(violations),
        terms,
        measures,
        None if uncovered or violations else cost_floor(problem, least_waiting),
    )


def rotation_faults(
    problem: CrewProblem, rotations: Sequence[Rotation]
) -> dict[int, list[Violation]]:
    """The rules that each rotation breaks by itself, by its number from 1. Legal ones have none."""
    faults: dict[int, list[Violation]] = {}
    for first in range(0, len(rotations), BATCH):
        for fault in _judge_batch(problem, rotations[first : first + BATCH], first + 1)[1]:
            faults.setdefault(fault.rotation or 0, []).append(fault)
    for number, rotation in enumerate(rotations, 1):
        if len(set(operated := rotation.operated)) < len(operated):
            faults.setdefault(number, []).extend(_repeats(Counter(operated)))
    return faults


def short_name(rule: CrewRule) -> str:
    """A rule's name in a violation. One that a key switches on goes by the key's last part."""
    return rule.name.rpartition(".")[2] if has(rule, "from_rules") else rule.name


def breaches(rule: CrewRule, rotation: TimedRotation) -> list[Breach]:
    """A rule's verdict as a list, in whichever form it was given."""
    verdict = rule.judge(rotation)
    return [] if verdict is None else _listed(rule, verdict)


def _listed(rule: CrewRule, verdict: Any) -> list[Breach]:
    found = (
        [verdict] if isinstance(verdict, str) or not hasattr(verdict, "__iter__") else [*verdict]
    )
    for breach in found:
        if not isinstance(breach, Breach):
            raise PluginError(f"rule '{rule.name}' returned {breach!r}, not a Breach or None")
    return found


def _judge_batch(
    problem: CrewProblem, rotations: Sequence[Rotation], first_number: int
) -> tuple[list[TimedRotation], list[Violation]]:
    """Those that can be laid out, and the faults of all, in order."""
    numbers, timed, found = [], [], []
    for number, rotation in enumerate(rotations, first_number):
        try:
            timed.append(lay_out(problem, rotation))
            numbers.append(number)
        except LookupError:
            if not (faults := _unusable(problem, rotation)):
                raise
            found += [evolve(fault, rotation=number) for fault in faults]
    found += [evolve(each, rotation=numbers[at]) for at, each in _violations(problem.rules, timed)]
    return timed, sorted(found, key=lambda violation: violation.rotation or 0)


def _required(schedule: Schedule) -> set[str]:
    return set(compress(schedule.names, schedule.required.tolist()))


def _rides_without_crew(plan: Plan, uncovered: set[str]) -> list[Violation]:
    return [
        Violation("deadhead_needs_crew", f"{leg.flight} is ridden, but no crew operates it", number)
        for number, rotation in enumerate(plan.rotations, 1)
        for leg in rotation.legs
        if leg.flight in uncovered
    ]


def _unusable(problem: CrewProblem, rotation: Rotation) -> list[Violation]:
    """Faults that keep a rotation from being laid out at all."""
    if not rotation.legs:
        return [Violation("empty", "it has no legs")]
    known = problem.schedule.index
    return [
        Violation("unknown_flight", f"{leg.flight} is not in the schedule")
        for leg in rotation.legs
        if leg.flight not in known
    ]


def _violations(rules: Rules, rotations: Sequence[TimedRotation]) -> list[tuple[int, Violation]]:
    """Each with its rotation's position."""
    found = []
    for rule in rules.in_force:
        # A built-in price forbids nothing, and asking would add a third to a large plan's check.
        if not isinstance(rule, Cost):
            with blame(f"rule '{rule.name}'"):
                found += [
                    (
                        position,
                        Violation(short_name(rule), each.message, None, each.value, each.limit),
                    )
                    for position, verdict in enumerate(map(rule.judge, rotations))
                    if verdict is not None
                    for each in _listed(rule, verdict)
                ]
    return found


def _priced(
    rules: Rules, rotations: Sequence[TimedRotation], whole_plan: bool
) -> tuple[dict[str, float], dict[str, float]]:
    """The cost's terms, and the amounts that the built-in ones pay for."""
    terms: dict[str, float] = {}
    measures: dict[str, float] = {}
    rule: Any
    for rule in rules.in_force:
        of_rotation, of_plan = has(rule, "price"), has(rule, "price_plan")
        if isinstance(rule, Cost | StaffingCost):
            if whole_plan or not of_plan:
                name = short_name(rule)
                measures[name], terms[name] = rule.totals(rotations)
        elif of_rotation or of_plan:
            with blame(f"rule '{rule.name}'"):
                prices = list(map(rule.price, rotations)) if of_rotation else []
                prices += [rule.price_plan(rotations)] if of_plan and whole_plan else []
            name = short_name(rule)
            terms[name] = terms.get(name, 0) + _checked_sum(rule, prices)
    return terms, measures


def _checked_sum(rule: CrewRule, prices: Iterable[Any]) -> float:
    """Every bound rests on no price being negative."""
    for price in prices:
        if not (isinstance(price, Real) and 0 <= float(price) < math.inf):
            raise PluginError(
                f"rule '{rule.name}' gave the price {price!r}, not a number from 0 up"
            )
    return math.fsum(prices)


def _repeats(operated: Counter[str]) -> list[Violation]:
    return [
        Violation("operated_once", f"{name} is operated {times} times", value=times, limit=1)
        for name, times in operated.items()
        if times > 1
    ]
