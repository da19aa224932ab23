"""Tries solvers in an order that suits the problem, and credits the one whose plan it returns."""

from collections.abc import Mapping
from typing import ClassVar

from attrs import evolve, field, frozen

from crewpair import DeclinedError, NoSolutionError, Outcome, Result, Run
from crewpair.crew import CrewProblem, Finding, Plan, Timetable, compile_rows

# The sizes up to which `exact` is worth trying: on any problem, and on the paper's.
SMALL, MOST_FOR_CONNECTION_MODEL = 80, 500
# Options with which `exact` gives up soon, where it is not going to find a proof.
BRIEF_SEARCH = {"max_effort": 5, "max_steps": 200_000}


@frozen
class Attempt:
    """A solver's turn: it may take a `share` of the time and the work left."""

    solver: str
    share: float = 1.0
    options: Mapping[str, object] = field(factory=dict)


@frozen
class AutoSolver:
    """Picks a solver that suits the problem, and falls back to another if that falls short."""

    name: ClassVar[str] = "auto"
    problem_kind: ClassVar[str] = "crew"
    takes: ClassVar[tuple[str, ...]] = (
        *("rotation rules", "cover", "staffing", "plan rows", "locks", "start"),
    )

    def decline(self, problem: CrewProblem) -> str | None:
        try:
            for rule in problem.rules.custom:
                compile_rows(rule, Timetable(problem))
        except DeclinedError as error:
            return f"{error}."
        return None

    def solve(self, problem: CrewProblem, run: Run) -> Outcome[Plan]:
        results: list[Result[CrewProblem, Plan]] = []
        refusals: list[DeclinedError] = []
        why, attempts = _choose(problem)
        if run.change_price:
            # potts weighs no changes, so most of the time is for the solvers that do.
            attempts = [evolve(a, share=0.25) if a.solver == "potts" else a for a in attempts]
        for attempt in attempts:
            if results and (run.should_stop() or _settled(results[-1], run)):
                break
            run.note(f"auto chose {attempt.solver}: {why}.")
            try:
                results.append(
                    run.share(attempt.share).delegate(problem, attempt.solver, attempt.options)
                )
            except DeclinedError as refusal:
                refusals.append(refusal)
                why = f"{attempt.solver} declined"
                continue
            why = _shortcoming(results[-1], run)
        if not results:
            # What a search ran into says more than a later solver's refusal to try.
            raise max(reversed(refusals), key=lambda each: isinstance(each, NoSolutionError))
        return _best(results, run)


def _choose(problem: CrewProblem) -> tuple[str, list[Attempt]]:
    """The reason for the first choice, and the attempts. `columns` takes all that `auto` does."""
    beyond = problem.rules.beyond_paper()
    attempts = [Attempt("columns")]
    if problem.size <= (SMALL if beyond else MOST_FOR_CONNECTION_MODEL):
        attempts = [Attempt("columns", share=0.7), Attempt("exact", options=BRIEF_SEARCH)]
    if beyond:
        return f"it handles {', '.join(beyond[:3])}{' and more' if beyond[3:] else ''}", attempts
    if problem.size <= SMALL:
        attempts = [Attempt("exact", share=0.5, options=BRIEF_SEARCH), Attempt("columns")]
    if problem.schedule.unbalanced_airports():
        return "the schedule is unbalanced, which potts cannot solve", attempts
    why = "the schedule repeats, with one base and no duty rules"
    return why, [Attempt("potts", share=0.75), *attempts]


def _price_of_changes(result: Result[CrewProblem, Plan], run: Run) -> float:
    if run.start is None or not run.change_price:
        return 0.0
    return run.change_price * len(result.solution.lacks(run.start.rotations))


def _settled(result: Result[CrewProblem, Plan], run: Run) -> bool:
    """Whether the plan is proved the best, so that no other solver could add anything."""
    if result.stats.get("changes_proved"):
        return True
    if result.gap != 0 or _price_of_changes(result, run):
        return False
    reasons = result.solution.reasons
    uncovered = result.solution.uncovered(result.problem.schedule)
    hopeless = all(name in reasons and reasons[name].proved for name in uncovered)
    return hopeless or bool(result.stats.get("coverage_proved"))


def _shortcoming(result: Result[CrewProblem, Plan], run: Run) -> str:
    if shortfall := result.evaluation.shortfall:
        return f"{result.solver} left {shortfall:,} of the flights uncovered"
    if _price_of_changes(result, run):
        return f"{result.solver} gave up rotations of the start plan"
    return f"{result.solver} did not prove its plan optimal"


def _best(results: list[Result[CrewProblem, Plan]], run: Run) -> Outcome[Plan]:
    """Each bound holds for any plan that covers as many flights, and so for the best one."""
    best = min(results, key=lambda result: _rank(result, run))
    bounds = [result.lower_bound for result in results if result.lower_bound is not None]
    bound = max(bounds, default=None)
    # One solver may have the duals, and another a proof.
    findings: dict[str, Finding] = {}
    for name, found in (each for result in results for each in result.solution.findings.items()):
        known = findings.get(name, Finding())
        findings[name] = Finding(known.saving or found.saving, known.unmeetable or found.unmeetable)
    plan = evolve(best.solution, findings=findings)
    return Outcome(plan, bound, best.cost, best.stats, best.trace, best.solver, advice=best.advice)


def _rank(result: Result[CrewProblem, Plan], run: Run) -> tuple[int, float, bool]:
    """Between equal plans, one with its own proof."""
    steered = result.cost + _price_of_changes(result, run)
    return result.evaluation.shortfall, round(steered, 6), not _settled(result, run)
