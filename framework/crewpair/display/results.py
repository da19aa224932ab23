"""How results and verdicts of any kind show: in a notebook's cell, or as the reporter's page."""

from collections.abc import Callable
from typing import Any, TypeVar

from crewpair.core.errors import blame
from crewpair.core.interfaces import Reporter
from crewpair.core.page import Page
from crewpair.core.registry import Registry
from crewpair.core.result import Evaluation, Result, figure
from crewpair.core.views import find_view, view_of
from crewpair.display.markup import facts, grid, remarks, section
from crewpair.display.tables import Table

Text = TypeVar("Text")


@view_of(Result)
def result_html(result: Result[Any, Any]) -> str:
    verdict, bound = result.evaluation, result.lower_bound
    status = result.status if verdict.legal else "illegal"
    rows = [
        ("status", status + " (interrupted)" * result.interrupted),
        *_figures(verdict),
        ("lower bound", "none proved" if bound is None else figure(bound)),
        *([] if bound is None else [("gap", f"{result.gap:.3%}")]),
        ("solver", f"{result.solver}, seed {result.seed}, {result.seconds:.2f} s"),
    ]
    view = find_view(result.solution, "within problem") if verdict.legal else None
    details = view(result.solution, result.problem) if view else _broken(verdict)
    return section(facts("Result", rows), details, remarks(result.notes))


@view_of(Evaluation)
def evaluation_html(verdict: Evaluation) -> str:
    rows = [("legal", "yes" if verdict.legal else "no"), *_figures(verdict)]
    return section(facts("Evaluation", rows), _broken(verdict))


def _figures(verdict: Evaluation) -> list[tuple[str, str]]:
    terms = [f"{name} {figure(cost)}" for name, cost in verdict.terms.items() if cost]
    cost = figure(verdict.cost) + (f" ({', '.join(terms)})" if len(terms) > 1 else "")
    return [("uncovered", f"{verdict.shortfall:,}"), ("cost", cost)]


def _broken(verdict: Evaluation) -> str:
    rows = [
        {"rotation": each.rotation, "rule": each.rule, "message": each.message}
        for each in verdict.violations
    ]
    return grid("Broken rules", Table.inferred(rows)) if rows else ""


def render(registry: Registry | None, page: Callable[[Reporter], Text]) -> Text:
    """What `page` has the reporter make. A failure names the reporter."""
    reporter = (registry or Registry.discover()).create("reporter", "html")
    with blame("reporter 'html'"):
        return page(reporter)


@view_of(Result, "drawing")
def drawing(result: Result[Any, Any], height: int, registry: Registry | None) -> Page:
    return Page(render(registry, lambda html: html.drawing_page(result, "Rotations")), height)


@view_of(Result, "report")
def report(result: Result[Any, Any], title: str, height: int, registry: Registry | None) -> Page:
    return Page(render(registry, lambda html: html.result_page(result, title)), height)
