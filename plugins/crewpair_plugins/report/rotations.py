"""A plan's rotations as the pages show them."""

from collections import defaultdict
from collections.abc import Sequence

from attrs import frozen

from crewpair import Evaluation
from crewpair.crew import CrewProblem, Leg, Plan, PlanMeasures, TimedLeg, TimedRotation, Totals


@frozen
class ShownRotation:
    """`timed` is None for a rotation with no legs, or with a flight that the schedule lacks."""

    number: int
    base: str
    legs: tuple[Leg, ...]
    timed: TimedRotation | None
    totals: Totals
    broken: tuple[str, ...]


ByBase = dict[str, list[ShownRotation]]


def show_rotations(plan: Plan, verdict: Evaluation, measures: PlanMeasures) -> list[ShownRotation]:
    """The plan's rotations, numbered as the evaluator numbers them."""
    broken = defaultdict(list)
    for violation in verdict.violations:
        broken[violation.rotation].append(f"{violation.rule}: {violation.message}")
    measured = {each.number: (each.timed, each.totals) for each in measures.rotations}
    shown = []
    for number, rotation in enumerate(plan.rotations, 1):
        timed, totals = measured.get(number) or (None, Totals())
        faults = tuple(broken[number])
        shown.append(ShownRotation(number, rotation.base, rotation.legs, timed, totals, faults))
    return shown


def by_base(problem: CrewProblem, rotations: Sequence[ShownRotation]) -> ByBase:
    """The rules' bases, and then any other airport at which an illegal rotation starts."""
    groups: ByBase = {code: [] for code in problem.rules.bases}
    for rotation in rotations:
        groups.setdefault(rotation.base, []).append(rotation)
    return groups


def moments(rotation: TimedRotation) -> list[int]:
    """Every departure, arrival, report and release."""
    times = [time for leg in rotation.legs for time in (leg.start, leg.end)]
    return times + [time for duty in rotation.duties for time in (duty.report, duty.release)]


def role(leg: TimedLeg) -> str:
    """What sets a leg apart from an operated, required flight."""
    words = ["deadhead"] if leg.deadhead else []
    words += {"optional": ["optional"], "ride": ["ride only"]}.get(leg.flight.cover, [])
    return ", ".join(words)
