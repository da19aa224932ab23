"""The page for one result: the verdict, the plan, and the story of the run."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

from crewpair import Result, relative_gap
from crewpair.crew import (
    CrewProblem,
    Plan,
    explain_uncovered,
    measure_plan,
    score_plan,
    tally_uncovered,
)
from crewpair_plugins.report.annealing_charts import annealing_charts
from crewpair_plugins.report.clock import Clock
from crewpair_plugins.report.details import chart_details
from crewpair_plugins.report.gantt import gantt_sheets
from crewpair_plugins.report.progress_charts import progress_charts
from crewpair_plugins.report.rendering import render
from crewpair_plugins.report.rotations import by_base, show_rotations
from crewpair_plugins.report.rules_in_force import cost_terms, rules_in_force
from crewpair_plugins.report.trip_sheets import trip_sheets

# A plan with more legs keeps its trip sheets on a page of their own, so that this one stays light.
MOST_LEGS_WITH_TRIPS = 2000


def result_page(result: Result[Any, Any], title: str, trips_link: str | None = None) -> str:
    """Problems of other kinds than crew pairing get the verdict and the story alone."""
    stats = _finite(result.stats)
    claim = stats.pop("claimed_lower_bound", None)
    bound = result.lower_bound if claim is None else claim
    if not result.evaluation.legal:
        bound = None
    values = {
        "title": title,
        "result": result,
        "verdict": result.evaluation,
        "status": result.status if result.evaluation.legal else "illegal",
        "bound": bound,
        "bound_is_claim": claim is not None,
        "gap": relative_gap(result.cost, bound),
        "stats": stats,
        "progress": progress_charts(result.history),
        "annealing": annealing_charts(result.trace),
    }
    if isinstance(result.problem, CrewProblem):
        values["scorecard"] = score_plan(result.problem, result.solution)
        return render("plan.html", **values, **_plan_values(result, trips_link))
    return render("result.html", **values)


def drawing_page(result: Result[Any, Any], title: str) -> str:
    """A problem of another kind has no rotations to draw, and gets its whole page."""
    if not isinstance(result.problem, CrewProblem):
        return result_page(result, title)
    values = _plan_values(result, None, with_trips=False)
    return render("drawing.html", title=title, verdict=result.evaluation, **values)


def _plan_values(
    result: Result[CrewProblem, Plan], trips_link: str | None, with_trips: bool = True
) -> dict[str, object]:
    problem, rules, clock = result.problem, result.problem.rules, Clock.of(result.problem)
    measures = measure_plan(problem, result.solution)
    rotations = show_rotations(result.solution, result.evaluation, measures)
    bases = by_base(problem, rotations)
    legs = [leg for each in measures.rotations for leg in each.timed.legs]
    causes = tally_uncovered(problem, explain_uncovered(problem, result.solution))
    holds_trips = with_trips and not trips_link and len(legs) <= MOST_LEGS_WITH_TRIPS
    return {
        "clock": clock,
        "rules": rules,
        "required": int(problem.schedule.required.sum()),
        "terms": cost_terms(rules, result.evaluation),
        "in_force": rules_in_force(rules),
        "measures": measures,
        "covers": {leg.flight.cover for leg in legs},
        "rotations": rotations,
        "zones": {base: clock.zone(base) for base, members in bases.items() if members},
        "sheets": gantt_sheets(bases, clock),
        "details": chart_details(problem, rotations, clock),
        "trips_link": trips_link,
        "trips": trip_sheets(problem, rotations, clock) if holds_trips else None,
        "causes": causes,
        "uncovered": [
            (problem.schedule[name], reason)
            for cause in causes
            for name, reason in cause.reasons.items()
        ],
    }


def _finite(stats: Mapping[str, Any]) -> dict[str, float]:
    return {
        name: float(value)
        for name, value in stats.items()
        if isinstance(value, Real) and -math.inf < float(value) < math.inf
    }
