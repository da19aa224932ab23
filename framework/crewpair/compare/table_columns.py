"""The columns that a suite's table can have, and what each says of some runs."""

import re
from collections.abc import Callable, Sequence
from statistics import fmean, median
from typing import NamedTuple

from attrs import frozen

from crewpair.compare.rows import SCORED, SOLVED, Row
from crewpair.core.result import figure, relative_gap

NOTHING = "–"
AVERAGES: dict[str, Callable[[list[float]], float]] = {"mean": fmean, "median": median}
SHARE = "share_"
FORM = re.compile(r"(?:(mean|median) +)?([^@]+?)(?: *@ *(\d+(?:\.\d+)?))?")


def _amount(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else figure(value)


def _time(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"


def _percent(value: float) -> str:
    """Only a proved optimum shows as 0%."""
    if value == 0:
        return "0%"
    return f"{value:.2%}" if value >= 1e-4 else f"{max(value, 1e-5):.3%}"


class Figure(NamedTuple):
    heading: str
    read: Callable[[Row], float | None]
    write: Callable[[float], str] = _amount
    needs_plan: bool = True


def _gap(row: Row) -> float | None:
    """To the run's own bound: a short run gets no credit for what a longer one proved."""
    return None if row["cost"] is None else relative_gap(row["cost"], row["lower_bound"])


def _covered(row: Row) -> float | None:
    return None if row["shortfall"] is None else float(row["required"] - row["shortfall"])


FIGURES = {
    "size": Figure("Size", lambda row: row["size"], needs_plan=False),
    "flights": Figure("Flights", lambda row: row["required"], needs_plan=False),
    "time_limit": Figure("Limit, s", lambda row: row["time_limit"], needs_plan=False),
    "covered": Figure("Covered", _covered),
    "cost": Figure("Cost", lambda row: row["cost"]),
    "bound": Figure("Bound", lambda row: row["lower_bound"]),
    "gap": Figure("Gap", _gap, _percent),
    "seconds": Figure("Seconds", lambda row: row["seconds"], _time),
    "milliseconds": Figure("Milliseconds", lambda row: 1000 * row["seconds"], _time),
    "cpu_seconds": Figure("CPU seconds", lambda row: row.get("cpu_seconds"), _time),
    "work": Figure("Work", lambda row: row.get("work"), _time),
    "peak_mb": Figure("Peak MB", lambda row: row["peak_memory_mb"], lambda mb: f"{mb:,.0f}"),
}
COUNTS = ("runs", "solved", "optimal")
IN_HISTORY = ("covered", "cost", "bound", "gap")


@frozen
class Column:
    """A figure's range over the runs, or its `average`: at their end, or `at` so many seconds."""

    name: str
    average: str | None = None
    at: float | None = None

    @classmethod
    def parse(cls, text: str) -> "Column":
        """From text such as "gap", "median seconds" or "cost@600"."""
        if not (parts := FORM.fullmatch(text.strip())):
            raise ValueError(f"The column '{text}' is not like gap, median seconds or cost@600.")
        column = cls(parts[2], parts[1], float(parts[3]) if parts[3] else None)
        if column.at is not None and column.name not in IN_HISTORY:
            raise ValueError(f"The column '{text}': @ goes only with {', '.join(IN_HISTORY)}.")
        if column.average and column.is_count:
            raise ValueError(f"The column '{text}' counts runs. Remove '{column.average}'.")
        return column

    @property
    def is_count(self) -> bool:
        return self.name in COUNTS or self.name.startswith(SHARE)

    @property
    def heading(self) -> str:
        words = self._figure.heading
        if self.name.startswith(SHARE):
            words = f"Runs with {self.name.removeprefix(SHARE).replace('_', ' ')}"
        if self.average:
            words = f"{self.average.capitalize()} {words[0].lower()}{words[1:]}"
        return words if self.at is None else f"{words} at {figure(self.at)} s"

    def is_known(self, runs: Sequence[Row]) -> bool:
        """Whether it is built in, or a measure or statistic of one of these runs."""
        return self.name in (*FIGURES, *COUNTS) or any(map(self._has_own_figure, runs))

    def cell(self, runs: Sequence[Row]) -> str:
        """Runs with a plan but without the figure, such as a bound, are counted beside it."""
        if not runs or not self.is_known(runs):
            return NOTHING
        if self.is_count:
            return self._count(runs)
        wanted = self._figure
        runs = [row for row in runs if row["status"] in SCORED or not wanted.needs_plan]
        read = [wanted.read(row if self.at is None else _as_at(row, self.at)) for row in runs]
        if not (values := [value for value in read if value is not None]):
            return "none" if runs else NOTHING
        if self.average:
            values = [AVERAGES[self.average](values)]
        low, high = wanted.write(min(values)), wanted.write(max(values))
        joint = " to " if low.startswith("-") else "–"
        text = low if low == high else f"{low.removesuffix('%')}{joint}{high}"
        return f"{text} ({read.count(None)} without)" if None in read else text

    @property
    def _figure(self) -> Figure:
        words = self.name.replace("_", " ")
        return FIGURES.get(self.name) or Figure(words[0].upper() + words[1:], self._own_figure)

    def _has_own_figure(self, row: Row) -> bool:
        return self.name.removeprefix(SHARE) in {*row["measures"], *row["stats"]}

    def _own_figure(self, row: Row) -> float:
        """Statistics are sums over a problem's parts, so one that a run leaves out is zero."""
        return float({**row["stats"], **row["measures"]}.get(self.name.removeprefix(SHARE), 0))

    def _count(self, runs: Sequence[Row]) -> str:
        if self.name == "runs":
            return f"{len(runs):,}"
        if self.name in COUNTS:
            endings = SOLVED if self.name == "solved" else (self.name,)
            count = sum(row["status"] in endings for row in runs)
        else:
            runs = [row for row in runs if row["status"] in SCORED]
            count = sum(self._own_figure(row) > 0 for row in runs)
        return f"{count:,} of {len(runs):,}"


def _as_at(row: Row, seconds: float) -> Row:
    """The run as it had last reported itself by then. The cost of a plan that still covered less
    than the final one says nothing, and is left out."""
    if row["seconds"] <= seconds:
        return row
    state: Row = {"cost": None, "lower_bound": None, "shortfall": None}
    for moment in row["history"]:
        if moment["seconds"] <= seconds and moment["cost"] is not None:
            state |= {"cost": moment["cost"], "shortfall": moment["shortfall"]}
        if moment["seconds"] <= seconds and moment["lower_bound"] is not None:
            state["lower_bound"] = moment["lower_bound"]
    if state["cost"] is not None and state["shortfall"] > row["shortfall"]:
        state |= {"cost": None, "lower_bound": None}
    return row | state
