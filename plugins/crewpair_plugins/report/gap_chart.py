"""Gap against time for the problems of a comparison, from each run's stored history."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from crewpair import relative_gap
from crewpair_plugins.report.charts import Axes, Chart, chart, legend, plain_numbers, series_style

Row = Mapping[str, Any]
Points = list[tuple[float, float]]
MOST_LINES = 12
# Logarithmic axes have no zero. The first is in per cent.
LEAST_GAP, EARLIEST_SECONDS = 0.001, 0.01


class Course(NamedTuple):
    """A run's gaps in per cent: to the bound that it had at the time, and to its last bound."""

    proved: Points
    in_hindsight: Points


def gap_chart(rows: Sequence[Row]) -> Chart | None:
    """A line for each group of problems and solver. None if no run's gap ever changed."""
    several_solvers = len({row["label"] for row in rows}) > 1
    runs = defaultdict(list)
    for row in rows:
        if row["cost"] is not None:
            name = row.get("group", row["problem"])
            runs[f"{name}, {row['label']}" if several_solvers else name].append(row)
    courses = {name: course_of(_middle(own)) for name, own in runs.items()}
    courses = {
        name: course
        for name, course in courses.items()
        if len({gap for _, gap in course.proved + course.in_hindsight}) > 1
    }
    if not courses:
        return None
    caption = (
        "The run with the median final gap. A bold line is the gap proved at the time; a faint one "
        f"is the plan’s distance from the run’s last bound. A gap of 0 is drawn at {LEAST_GAP}%."
    )
    if len(courses) > MOST_LINES:
        caption += f" These are the first {MOST_LINES} of {len(courses)} lines."
    shown = dict(list(courses.items())[:MOST_LINES])
    return chart("Gap against time", caption, partial(_draw, shown), len(shown) // 2 + 2)


def course_of(row: Row) -> Course:
    """A plan that covers less than the last may be cheap without being good, and is left out."""
    course, cost, bound = Course([], []), None, None
    for moment in row.get("history") or ():
        if moment["lower_bound"] is not None:
            bound = moment["lower_bound"]
        if moment["cost"] is not None:
            cost = moment["cost"] if moment["shortfall"] <= row["shortfall"] else None
        for points, against in zip(course, (bound, row["lower_bound"]), strict=True):
            if cost is not None and (gap := relative_gap(cost, against)) is not None:
                points.append((max(moment["seconds"], EARLIEST_SECONDS), max(100 * gap, LEAST_GAP)))
    return course


def _middle(rows: Sequence[Row]) -> Row:
    """The run with the median gap; of two, the worse."""

    def final_gap(row: Row) -> float:
        gap = relative_gap(row["cost"], row["lower_bound"])
        return math.inf if gap is None else gap

    return sorted(rows, key=final_gap)[len(rows) // 2]


def _draw(courses: Mapping[str, Course], axes: Axes) -> None:
    lines = []
    for index, course in enumerate(courses.values()):
        faint = series_style(index, marker="", linestyle="-", linewidth=0.8, alpha=0.35)
        bold = series_style(index, linewidth=1.8, markevery=[-1])
        for points, style in ((course.in_hindsight, faint), (course.proved, bold)):
            seconds, gaps = [at for at, _ in points], [gap for _, gap in points]
            (line,) = axes.step(seconds, gaps, where="post", **style)
        lines.append(line)
    axes.set(xscale="log", yscale="log", xlabel="seconds", ylabel="gap")
    plain_numbers(axes.xaxis)
    plain_numbers(axes.yaxis, "%")
    legend(axes, lines, list(courses))
