"""Cost, bound and gap as a run went on."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from crewpair import Progress, relative_gap
from crewpair_plugins.report.charts import COLOURS, Axes, Chart, chart, legend, plain_numbers

Points = list[tuple[float, float]]


def progress_charts(history: Sequence[Progress]) -> list[Chart]:
    """Nothing for a run that reported only its end."""
    known = [each for each in history if each.cost is not None or each.lower_bound is not None]
    if len(known) < 2:
        return []
    caption = "The cost of the best solution so far, and the best lower bound."
    ceiling = _ceiling(known)
    if ceiling is not None:
        dearest = max(each.cost for each in known if each.cost is not None)
        caption += f" Early solutions, costing up to {dearest:,.0f}, lie above the chart."
    charts = [chart("Cost and bound over time", caption, partial(_draw_costs, known, ceiling))]
    gaps = [
        (each.seconds, 100 * gap)
        for each in known
        if each.cost is not None and each.shortfall == known[-1].shortfall
        if (gap := relative_gap(each.cost, each.lower_bound)) is not None and gap >= 0
    ]
    if len({gap for _, gap in gaps}) > 1:
        caption = "The share of the cost that a better solution could still save, at most."
        charts.append(chart("Gap over time", caption, partial(_draw_gaps, gaps)))
    return charts


def _ceiling(history: Sequence[Progress]) -> float | None:
    """Where to cut the chart off, if the first costs would flatten the later ones."""
    last = history[-1]
    if last.cost is None:
        return None
    gap = 0 if last.lower_bound is None else last.cost - last.lower_bound
    ceiling = last.cost + max(2 * gap, 0.1 * abs(last.cost))
    costs = {each.cost for each in history if each.cost is not None}
    shown = [cost for cost in costs if cost <= ceiling]
    return ceiling if 1 < len(shown) < len(costs) else None


def _draw_costs(history: Sequence[Progress], ceiling: float | None, axes: Axes) -> None:
    # A solution that leaves more undone may well cost less, so it is kept off the line.
    least_undone = history[-1].shortfall
    costs: Points = []
    unfinished: Points = []
    for each in history:
        if each.cost is not None:
            (unfinished if each.shortfall > least_undone else costs).append(
                (each.seconds, each.cost)
            )
    bounds = [(each.seconds, each.lower_bound) for each in history if each.lower_bound is not None]
    lines = {}
    if costs:
        lines["cost"] = _steps(axes, costs, COLOURS[0], "o-")
    if bounds:
        lines["lower bound"] = _steps(axes, bounds, COLOURS[1], "^--")
    if unfinished:
        lines["cost with less covered"] = _steps(axes, unfinished, COLOURS[4], "x")
    if costs:
        # An early bound can be so weak that it would flatten everything else.
        top = max(cost for _, cost in costs + unfinished) if ceiling is None else ceiling
        last = min(value for _, value in costs[-1:] + bounds[-1:])
        room = max(top - last, 0.05 * abs(top), 1)
        floor = min([last - room, *(cost for _, cost in unfinished)])
        lowest = min(value for _, value in costs + bounds + unfinished)
        if lowest < floor or ceiling is not None:
            axes.set_ylim(max(floor, lowest) - 0.05 * room, top + 0.1 * room)
    _label(axes, "cost", "")
    legend(axes, list(lines.values()), list(lines))


def _draw_gaps(gaps: Points, axes: Axes) -> None:
    _steps(axes, gaps, COLOURS[0], "o-")
    if all(gap > 0 for _, gap in gaps):
        axes.set_yscale("log")
    _label(axes, "gap", "%")


def _steps(axes: Axes, points: Points, colour: str, style: str) -> Any:
    """A line of steps, marked where it changes and at its end."""
    changes = [at for index, at in enumerate(points) if not index or at[1] != points[index - 1][1]]
    seconds, values = zip(*changes, points[-1], strict=True)
    return axes.step(seconds, values, style, where="post", color=colour, markersize=3.5)[0]


def _label(axes: Axes, quantity: str, unit: str) -> None:
    axes.set(xlabel="seconds", ylabel=quantity)
    axes.set_xlim(left=0)
    plain_numbers(axes.xaxis)
    plain_numbers(axes.yaxis, unit)
