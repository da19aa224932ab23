"""What is still legal of an earlier plan, after the schedule or the rules have changed."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from attrs import frozen

from crewpair.core.errors import shorten
from crewpair.core.registry import Registry
from crewpair.core.result import Violation
from crewpair.crew.io.plan_files import GivenPlan, as_plan
from crewpair.crew.model.plan import Plan
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rotation import Rotation
from crewpair.crew.replanning.locks import check_locks
from crewpair.crew.rules.evaluator import rotation_faults

MOST_NAMED = 50


@frozen
class Dropped:
    """A rotation that cannot be kept. `number` is its place in the earlier plan, from 1."""

    number: int
    rotation: Rotation
    faults: tuple[Violation, ...]

    def __str__(self) -> str:
        causes = shorten((f"{each.rule}: {each.message}" for each in self.faults), 3)
        return f"rotation {self.number} ({self.rotation}): {causes}"


@frozen
class CrewStart:
    """An earlier plan's rotations: those `kept`, but for the locked ones, and those `dropped`.

    `given` counts them all, and is None if there was no earlier plan.
    """

    problem: CrewProblem
    kept: Plan | None = None
    dropped: tuple[Dropped, ...] = ()
    given: int | None = None

    @property
    def notes(self) -> list[str]:
        """What the locks mean, how many rotations are still legal, and why the others are not."""
        locks = "The plan holds the locked rotations, and its bound is only for plans that do."
        lines = [locks] if self.problem.locked else []
        if self.given is None:
            return lines
        legal = f"{self.given - len(self.dropped):,} of {self.given:,}"
        lines.append(f"Rotations of the start plan that are still legal: {legal}.")
        lines += [f"Dropped {each}." for each in self.dropped[:MOST_NAMED]]
        if rest := Counter(each.faults[0].rule for each in self.dropped[MOST_NAMED:]):
            causes = ", ".join(f"{count:,} for {rule}" for rule, count in rest.most_common())
            lines.append(f"Dropped {rest.total():,} more: {causes}. `crewpair check` names them.")
        return lines

    @property
    def stats(self) -> dict[str, float]:
        """The counts that go in the result."""
        if self.given is None:
            return {}
        return {"start_rotations": self.given, "start_dropped": len(self.dropped)}

    def fallback(self, found: Plan | None = None) -> Plan:
        """The locked and the kept rotations, less any that ride a flight with no crew."""
        locked = self.problem.locked
        kept = _crewed(self.problem, self.kept.rotations) if self.kept else []
        reasons = found.reasons if found else {}
        proved = {name: why for name, why in reasons.items() if why.proved}
        return Plan([*locked, *kept], proved, findings=found.findings if found else {})

    def changes(self, solution: Plan) -> int:
        """How many of the kept rotations a plan gives up."""
        return len(solution.lacks(self.kept.rotations)) if self.kept else 0

    def obstacle(self, solution: Plan) -> str | None:
        """A locked crew may ride a flight for which no search finds a crew."""
        if not self.problem.locked_rides:
            return None
        stranded = set(solution.uncovered(self.problem.schedule)) & {*self.problem.locked_rides}
        rides = [
            f"locked rotation {number} ({rotation}) rides {leg.flight}"
            for number, rotation in enumerate(self.problem.locked, 1)
            for leg in rotation.legs
            if leg.flight in stranded
        ]
        if not rides:
            return None
        return (
            f"No crew was found for a flight that a locked crew rides: {shorten(rides, 3)}. Lock a "
            "rotation that operates the flight too, make its cover optional, or remove that lock."
        )


def review_start(
    problem: CrewProblem, earlier: GivenPlan | None, registry: Registry | None = None
) -> CrewStart:
    """Sort an earlier plan's rotations into those that can be kept and those that cannot.

    Of two that operate one flight, a locked one is kept, or else the first.

    Args:
        problem: The schedule and its rules.
        earlier: A plan, a result, or a plan's file or data frame.
        registry: The plugins to use. By default, the installed ones.

    Returns:
        The rotations that are `kept`, and those `dropped`, each with its faults.
    """
    check_locks(problem)
    if earlier is None:
        return CrewStart(problem)
    rotations = as_plan(earlier, registry).rotations
    faults, locked = rotation_faults(problem, rotations), Counter(problem.locked)
    operators = {
        name: f"locked rotation {number}"
        for number, rotation in enumerate(problem.locked, 1)
        for name in rotation.operated
    }
    kept, dropped = [], []
    for number, rotation in enumerate(rotations, 1):
        if locked[rotation]:
            locked[rotation] -= 1
            continue
        found = faults.get(number) or [
            Violation("operated_once", f"{operators[name]} operates {name}", number)
            for name in rotation.operated
            if name in operators
        ]
        if found:
            dropped.append(Dropped(number, rotation, tuple(found)))
        else:
            kept.append(rotation)
            operators |= dict.fromkeys(rotation.operated, f"rotation {number}")
    return CrewStart(problem, Plan(kept) if kept else None, tuple(dropped), len(rotations))


def _crewed(problem: CrewProblem, rotations: Sequence[Rotation]) -> list[Rotation]:
    """Leaving out a rotation that rides an uncovered flight uncovers its own flights in turn."""
    riders = defaultdict(list)
    for position, rotation in enumerate(rotations):
        for leg in rotation.legs:
            if leg.deadhead:
                riders[leg.flight].append(position)
    schedule, left_out = problem.schedule, set()
    uncovered = Plan([*problem.locked, *rotations]).uncovered(schedule)
    while uncovered:
        for position in riders.pop(uncovered.pop(), ()):
            left_out.add(position)
            operated = rotations[position].operated
            uncovered += [name for name in operated if schedule.required[schedule.index[name]]]
    return [each for position, each in enumerate(rotations) if position not in left_out]
