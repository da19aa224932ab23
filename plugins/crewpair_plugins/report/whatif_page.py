"""The page for a what-if: each change in cost, with the range that is proved."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from crewpair.compare import Change
from crewpair_plugins.report.charts import COLOURS, Axes, chart, name_rows
from crewpair_plugins.report.rendering import render

VERDICT_COLOURS, UNPROVED_COLOUR = {"dearer": COLOURS[1], "cheaper": COLOURS[2]}, "#66707c"
COSTS = "The dot is the best plan’s cost, and the bar runs down to its lower bound."
CHANGES = (
    "The bar is the range in which the true change is proved to lie, and the dot is the "
    "difference between the plans found. An arrow is an end that no bound proves."
)


def whatif_page(changes: Sequence[Change], rows: Sequence[Mapping[str, Any]]) -> str:
    varied, charts = changes[1:], []
    # Each scenario's label has two lines, and a chart of the usual height holds five.
    extra_rows = 2 * (len(changes) - 5)
    if any(map(_points, varied)):
        charts.append(chart("Change in cost", CHANGES, partial(_draw_changes, varied), extra_rows))
    if planned := [each for each in changes if each.cost is not None]:
        charts.append(chart("Cost and bound", COSTS, partial(_draw_costs, planned), extra_rows))
    terms = dict.fromkeys(
        name for row in rows for name, cost in (row.get("terms") or {}).items() if cost
    )
    return render(
        "whatif.html", title="What if", changes=changes, rows=rows, terms=terms, charts=charts
    )


def _points(change: Change) -> list[float]:
    return [each for each in (change.least, change.change, change.most) if each is not None]


def _draw_changes(changes: Sequence[Change], axes: Axes) -> None:
    points = [0.0, *(point for each in changes for point in _points(each))]
    margin = 0.08 * (max(points) - min(points)) or 1
    left, right = min(points) - margin, max(points) + margin
    for height, each in enumerate(changes):
        if not _points(each):
            continue
        colour = VERDICT_COLOURS.get(each.verdict, UNPROVED_COLOUR)
        low = left if each.least is None else each.least
        high = right if each.most is None else each.most
        axes.plot([low, high], [height] * 2, color=colour, linewidth=3, solid_capstyle="butt")
        for end, proved, arrow in ((low, each.least, "<"), (high, each.most, ">")):
            marker = arrow if proved is None else "|"
            axes.plot(end, height, color=colour, marker=marker, markersize=11, clip_on=False)
        if each.change is not None:
            axes.plot(each.change, height, color=colour, marker="o", markeredgecolor="white", ms=9)
    axes.axvline(0, color="black", linewidth=1, zorder=1)
    axes.set(xlabel="cost, against the rules as given", xlim=(left, right))
    name_rows(axes, [each.scenario for each in changes], [each.verdict for each in changes])


def _draw_costs(changes: Sequence[Change], axes: Axes) -> None:
    for height, each in enumerate(changes):
        ends = [end for end in (each.cost, each.lower_bound) if end is not None]
        style: dict[str, Any] = {"marker": "o", "markevery": [0], "linewidth": 3, "markersize": 7}
        axes.plot(ends, [height] * len(ends), color=COLOURS[0], **style)
    axes.set(xlabel="cost")
    uncovered = [f"{each.uncovered:,} uncovered" for each in changes]
    name_rows(axes, [each.scenario for each in changes], uncovered)
