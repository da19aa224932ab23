"""Reasons from witnesses: rotations that a solver finds, under the rules or looser ones."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from attrs import define, evolve, field

from crewpair.core.result import Violation
from crewpair.crew.analysis.reasons import wording
from crewpair.crew.analysis.reasons.from_schedule import imbalances, plainly_uncoverable
from crewpair.crew.analysis.reasons.loosening import loosenings
from crewpair.crew.model.plan import Reason
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rotation import Rotation
from crewpair.crew.model.schedule import Schedule
from crewpair.crew.rules.evaluator import judge_rotation


class Witnesses(NamedTuple):
    """What a solver's search has shown of some flights. A flight in neither field is undecided.

    Attributes:
        found: A rotation for each of some flights, by name. It may break a rule, or operate a
            flight twice: each is judged before it is cited.
        impossible: The flights that are proved to have no legal rotation.
    """

    found: Mapping[str, Rotation]
    impossible: Collection[str] = ()


FindWitnesses = Callable[[CrewProblem, Sequence[str]], Witnesses]


@define
class Diagnosis:
    """What is known of some flights, whatever the plan.

    Attributes:
        problem: The schedule and its rules.
        causes: Reasons for the flights that have no legal rotation known.
        witnesses: A rotation for others, which has yet to be judged.
    """

    problem: CrewProblem
    causes: dict[str, Reason] = field(factory=dict)
    witnesses: dict[str, Rotation] = field(factory=dict)

    def reasons(
        self, uncovered: Iterable[str], *, covers_most: bool = False, finished: bool = True
    ) -> dict[str, Reason]:
        """A reason for each flight that a plan leaves out.

        Args:
            uncovered: The flights' names.
            covers_most: Whether no plan covers more.
            finished: If not, the search for the plan was cut short, which explains any flight that
                has no cause of its own.
        """
        unbalanced = imbalances(self.problem)

        def reason(name: str) -> Reason:
            if name in self.causes:
                return self.causes[name]
            if not finished:
                return wording.OUT_OF_TIME
            rotation = self.witnesses.get(name)
            if rotation is None or (faults := _faults(self.problem, rotation)) is None:
                return wording.NO_WIDER_PLAN if covers_most else wording.NONE_FOUND
            if faults:
                return wording.forbidden(rotation, faults, proved=False)
            imbalance = wording.imbalance(self.problem.schedule[name], unbalanced)
            return wording.competes(rotation, covers_most, imbalance)

        return {name: reason(name) for name in uncovered}


def diagnose(
    problem: CrewProblem,
    flights: Sequence[str],
    find: FindWitnesses,
    should_stop: Callable[[], bool],
    *,
    known: Witnesses | None = None,
    drop_limits: bool = True,
) -> Diagnosis:
    """Look for a rotation for each of some flights, or else for the rule in its way.

    Args:
        problem: The schedule and its rules.
        flights: The names of required flights.
        find: A solver's search, `find(problem, flights)`. It is also given looser rules and smaller
            schedules.
        should_stop: Says when the time is up. Every reason is true whenever that is.
        known: The search's answer for the problem itself, if the solver has that already.
        drop_limits: If not, an upper limit is only doubled.
    """
    diagnosis = Diagnosis(problem, plainly_uncoverable(problem, flights))
    sought = [name for name in flights if name not in diagnosis.causes]
    if known is None:
        known = find(problem, sought) if sought else Witnesses({})
    diagnosis.witnesses |= known.found
    impossible = set(known.impossible).intersection(sought)
    diagnosis.causes |= dict.fromkeys(impossible, wording.NO_ROTATION)
    _add_stranded(diagnosis, sought, find, should_stop)
    missing = [name for name in sought if name not in known.found]
    for setting, rules in loosenings(problem.rules, drop_limits) if missing else ():
        if not missing or should_stop():
            break
        looser = evolve(problem, rules=rules)
        found = find(looser, missing).found
        for name in missing:
            if name in found and not should_stop():
                _blame(diagnosis, name, found[name], looser, setting)
        missing = [
            name
            for name in missing
            if name not in diagnosis.witnesses
            and diagnosis.causes.get(name) in (None, wording.NO_ROTATION)
        ]
    return diagnosis


def _blame(
    diagnosis: Diagnosis, name: str, rotation: Rotation, looser: CrewProblem, setting: str | None
) -> None:
    """Note what a rotation from the looser problem breaks in the real one."""
    faults, proved = _faults(diagnosis.problem, rotation), name in diagnosis.causes
    if faults:
        mended = judge_rotation(looser, rotation).legal
        reason = wording.forbidden(rotation, faults, proved, setting if mended else None)
        diagnosis.causes[name] = reason
    elif faults is not None:
        diagnosis.causes.pop(name, None)
        diagnosis.witnesses[name] = rotation


def _add_stranded(
    diagnosis: Diagnosis, sought: list[str], find: FindWitnesses, should_stop: Callable[[], bool]
) -> None:
    """Prove flights uncoverable where each of their rotations rides another such flight."""
    problem, causes, witnesses = diagnosis.problem, diagnosis.causes, diagnosis.witnesses
    while causes and not should_stop():
        doubtful = [
            name
            for name in sought
            if name in witnesses and any(leg.flight in causes for leg in witnesses[name].legs)
        ]
        if not doubtful:
            return
        crewed = (flight for flight in problem.schedule if flight.name not in causes)
        schedule = Schedule.from_flights(crewed, has_dates=problem.schedule.has_dates)
        again = find(evolve(problem, schedule=schedule), doubtful)
        for name in doubtful:
            del witnesses[name]
            if name in again.impossible:
                causes[name] = wording.STRANDED if problem.rules.deadheads else wording.NO_ROTATION
            elif name in again.found:
                witnesses[name] = again.found[name]


def _faults(problem: CrewProblem, rotation: Rotation) -> Sequence[Violation] | None:
    """None if it operates a flight twice: no change of the rules would make that a rotation."""
    faults = judge_rotation(problem, rotation).violations
    return None if any(fault.rule == "operated_once" for fault in faults) else faults
