"""Judging what solvers claim: each plan against its problem, each bound against every plan."""

from collections import defaultdict
from collections.abc import Sequence
from operator import itemgetter

from attrs import evolve

from crewpair.compare.rows import SCORED, Ending, Row, figures, finite
from crewpair.core.errors import CrewpairError, blame, shorten
from crewpair.core.interfaces import Problem
from crewpair.core.registry import Registry
from crewpair.core.result import Result, exceeds, figure, relative_gap, same_cost
from crewpair.core.verification import evaluate

COST = itemgetter("cost")


def score(problem: Problem, claimed: Ending, registry: Registry) -> Ending:
    """Evaluate the plan as it will be stored, against a problem that the solver never touched."""
    unscored = evolve(claimed, cost=None, shortfall=None, lower_bound=None)
    try:
        with blame(f"problem '{problem.kind}'"):
            solution = registry.create("problem", problem.kind).decode(claimed.plan)
        verdict = evaluate(problem, solution, registry=registry)
    except CrewpairError as error:
        return evolve(unscored, status="illegal", message=f"The plan cannot be judged: {error}")
    if not verdict.legal:
        faults = shorten(map(str, verdict.violations), 3)
        return evolve(unscored, status="illegal", message=f"The plan is illegal: {faults}")
    cost, shortfall, stated = float(verdict.cost), int(verdict.shortfall), finite(claimed.cost)
    if stated is None or not same_cost(stated, cost) or claimed.shortfall != shortfall:
        message = (
            f"The solver's process found cost {claimed.cost} and shortfall {claimed.shortfall}; "
            f"they are {figure(cost)} and {shortfall}. Did the solver change the problem?"
        )
        return evolve(unscored, status="false_claim", message=message)
    status = Result(problem, solution, verdict, "", lower_bound=claimed.lower_bound).status
    terms, measures = figures(verdict.terms), figures(verdict.measures)
    return evolve(claimed, status=status, cost=cost, terms=terms, measures=measures)


def cross_check(rows: Sequence[Row]) -> list[Row]:
    """The rows with `gap` and `best_coverage`, and with any refuted bound as a false claim.

    A bound speaks of the plans that leave no more undone than its own plan did, and of no others.
    """
    checked: list[Row] = [{**row, "gap": None, "best_coverage": False} for row in rows]
    by_problem = defaultdict(list)
    for row in checked:
        if row["status"] in SCORED:
            by_problem[row["kind"], row["problem_hash"]].append(row)
    for rivals in by_problem.values():
        cheapest = {row["shortfall"]: dict(row) for row in sorted(rivals, key=COST, reverse=True)}
        for row in rivals:
            _refute(row, [plan for left, plan in cheapest.items() if left <= row["shortfall"]])
        honest = [row for row in rivals if row["status"] in SCORED]
        bounds = {(row["shortfall"], row["lower_bound"]) for row in honest}
        for row in honest:
            valid = [b for left, b in bounds if b is not None and left >= row["shortfall"]]
            row["gap"] = relative_gap(row["cost"], max(valid, default=None))
            row["best_coverage"] = row["shortfall"] == min(cheapest)
    return checked


def _refute(row: Row, plans: Sequence[Row]) -> None:
    bound, best = row["lower_bound"], min(plans, key=COST)
    if bound is not None and exceeds(bound, best["cost"]):
        message = (
            f"It claimed a lower bound of {figure(bound)}, but {best['label']} found a plan "
            f"that costs {figure(best['cost'])}."
        )
        row.update(status="false_claim", message=message, cost=None, lower_bound=None)
        row.update(shortfall=None)
