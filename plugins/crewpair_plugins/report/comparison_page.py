"""The page for a comparison of solvers."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from statistics import median
from typing import Any

import numpy as np

from crewpair_plugins.report.charts import (
    Axes,
    Chart,
    chart,
    legend,
    name_rows,
    plain_numbers,
    series_style,
)
from crewpair_plugins.report.gap_chart import gap_chart
from crewpair_plugins.report.rendering import render

Row = Mapping[str, Any]
Runs = Mapping[str, Sequence[Row]]
SOLVED = ("optimal", "feasible")
# A logarithmic axis has no zero.
SHORTEST_SECONDS = 1e-5


def comparison_page(rows: Sequence[Row], summary: Sequence[Row]) -> str:
    runs: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        runs[row["label"]].append(row)
    return render(
        "comparison.html",
        title="Comparison of solvers",
        rows=rows,
        summary=summary,
        endings={
            name: Counter(row["status"] for row in own if row["status"] not in SOLVED)
            for name, own in runs.items()
        },
        charts=[*_charts(runs), *filter(None, [gap_chart(rows)])],
    )


def _charts(runs: Runs) -> Iterator[Chart]:
    spare_rows = max(0, len(runs) - 3)
    if any_solved := any(map(_solved, runs.values())):
        caption = "The share of each solver’s runs that ended solved within a given time."
        yield chart("Share solved against time", caption, partial(_draw_shares, runs), spare_rows)
    if any(map(_gaps, runs.values())):
        caption = (
            "A mark for each run, and a bar at the median. "
            "A run that left more undone than a rival did is left out."
        )
        yield chart("Gap by solver", caption, partial(_draw_gaps, runs), spare_rows)
    if any_solved:
        caption = "Solved runs only. Each line joins the median times at each size."
        yield chart("Time against problem size", caption, partial(_draw_times, runs), spare_rows)


def _solved(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if row["status"] in SOLVED]


def _seconds(row: Row) -> float:
    return max(float(row["seconds"]), SHORTEST_SECONDS)


def _gaps(rows: Sequence[Row]) -> list[float]:
    return [
        100 * row["gap"]
        for row in rows
        if row["gap"] is not None and row.get("best_coverage", row["status"] in SOLVED)
    ]


def _draw_shares(runs: Runs, axes: Axes) -> None:
    times = {name: sorted(map(_seconds, _solved(rows))) for name, rows in runs.items()}
    every_time = [time for own in times.values() for time in own]
    first, last = min(every_time) / 2, max(every_time) * 2
    lines = []
    for index, (name, own) in enumerate(times.items()):
        shares = [100 * count / len(runs[name]) for count in range(len(own) + 1)]
        x, y = [first, *own, last], [*shares, shares[-1]]
        marked = list(range(1, len(own) + 1, 1 + len(own) // 12))
        lines += axes.step(x, y, where="post", markevery=marked, **series_style(index))
    axes.set(xscale="log", xlabel="seconds", ylabel="solved", xlim=(first, last), ylim=(-3, 103))
    plain_numbers(axes.xaxis)
    plain_numbers(axes.yaxis, "%")
    legend(axes, lines, list(runs))


def _draw_gaps(runs: Runs, axes: Axes) -> None:
    gaps = [_gaps(rows) for rows in runs.values()]
    for index, own in enumerate(gaps):
        if own:
            # Spread out, so that equal gaps do not hide each other.
            heights = index + np.linspace(-0.3, 0.3, len(own) + 2)[1:-1]
            axes.plot(own, heights, alpha=0.7, **series_style(index, linestyle="none"))
            axes.plot([median(own)] * 2, [index - 0.38, index + 0.38], color="black")
    widest = max(gap for own in gaps for gap in own) or 1
    axes.set(xlabel="gap to the best bound", xlim=(-0.03 * widest, 1.05 * widest))
    counts = [f"{len(own)} of {len(runs[name])} runs" for name, own in zip(runs, gaps, strict=True)]
    name_rows(axes, runs, counts, "%")


def _draw_times(runs: Runs, axes: Axes) -> None:
    lines = []
    for index, rows in enumerate(runs.values()):
        by_size = defaultdict(list)
        for row in _solved(rows):
            by_size[max(row["size"], 1)].append(_seconds(row))
        sizes = sorted(by_size)
        axes.plot(
            [size for size in sizes for _ in by_size[size]],
            [time for size in sizes for time in by_size[size]],
            alpha=0.25,
            **series_style(index, linestyle="none", markersize=3),
        )
        lines += axes.plot(sizes, [median(by_size[size]) for size in sizes], **series_style(index))
    crews = all(row["kind"] == "crew" for rows in runs.values() for row in rows)
    axes.set(xscale="log", yscale="log", xlabel="flights" if crews else "size", ylabel="seconds")
    plain_numbers(axes.xaxis)
    plain_numbers(axes.yaxis)
    legend(axes, lines, list(runs))
