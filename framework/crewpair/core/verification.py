"""Judges solutions, and holds a solver to its claims."""

import math
from typing import Any, TypeVar

from attrs import evolve

from crewpair.core.errors import FalseClaimError, IllegalSolutionError, InputError, blame, shorten
from crewpair.core.interfaces import Problem
from crewpair.core.registry import Registry
from crewpair.core.result import Evaluation, Outcome, Result, figure, same_cost, states_cost

P = TypeVar("P", bound=Problem)


def evaluate(problem: Problem, solution: Any, *, registry: Registry | None = None) -> Evaluation:
    """Judge anyone's solution.

    Args:
        problem: The problem that it is for.
        solution: For crews: a plan, a result, rotations, or a plan's file or data frame.
        registry: The plugins to use. By default, the installed ones.

    Returns:
        Its cost, what it leaves undone, and the rules that it breaks.
    """
    check_is_problem(problem)
    plugins = registry or Registry.discover()
    for kind in plugins.components("problem"):
        if kind.name == problem.kind and hasattr(kind.factory, "as_solution"):
            with blame(f"problem '{problem.kind}'"):
                solution = plugins.create("problem", kind.name).as_solution(solution, plugins)
    return _judge(problem, solution, plugins)


def check_is_problem(given: object) -> None:
    if not isinstance(getattr(given, "kind", None), str):
        raise InputError(
            f"{type(given).__name__} is not a problem. Make one with read_problem(schedule, rules)."
        )


def _judge(problem: Problem, solution: Any, plugins: Registry) -> Evaluation:
    with blame(f"evaluator '{problem.kind}'"):
        verdict: Evaluation = plugins.create("evaluator", problem.kind).evaluate(problem, solution)
    for other in plugins.components("evaluator"):
        if other.name != problem.kind and getattr(other.factory, "problem_kind") == problem.kind:  # noqa: B009
            with blame(f"evaluator '{other.name}'"):
                added = plugins.create("evaluator", other.name).evaluate(problem, solution)
                verdict = evolve(
                    verdict,
                    violations=(*verdict.violations, *added.violations),
                    measures={**added.measures, **verdict.measures},
                )
    return verdict


def verify(
    problem: P,
    outcome: Outcome[Any],
    solver: str,
    seed: int,
    registry: Registry,
    lifted: bool = False,
    verdict: Evaluation | None = None,
) -> Result[P, Any]:
    """The outcome as a result, unless its solution is illegal or a claim is false.

    The cost of a solution that was `lifted` from parts is claimed only if it has no shortfall.
    `verdict` is the evaluator's, if the caller has it already.
    """
    label = f"solver '{solver}'"
    verdict = verdict or _judge(problem, outcome.solution, registry)
    if not verdict.legal:
        faults = shorten(map(str, verdict.violations), 3)
        raise IllegalSolutionError(f"{label} returned an illegal solution: {faults}")
    cost = verdict.cost
    stated = None if lifted and verdict.shortfall else outcome.cost
    if stated is not None and not states_cost(stated, cost):
        raise FalseClaimError(f"{label} claimed a cost of {figure(stated)}; it is {figure(cost)}")
    bounds = [each for each in (outcome.lower_bound, verdict.lower_bound) if each is not None]
    for bound in bounds:
        if not (bound <= cost or same_cost(bound, cost)):
            raise FalseClaimError(
                f"{label} claimed a lower bound of {figure(bound)}, above its own "
                f"solution's cost of {figure(cost)}"
            )
    best_bound = max(bounds, default=-math.inf)
    return Result(
        problem,
        outcome.solution,
        verdict,
        outcome.solver or solver,
        seed,
        lower_bound=float(min(best_bound, cost)) if math.isfinite(best_bound) else None,
        stats=outcome.stats,
        trace=outcome.trace,
        advice=outcome.advice,
    )
