"""A comparison's tables, for data frames and for a notebook's cells."""

from collections.abc import Mapping, Sequence

from attrs import asdict

from crewpair.compare.rows import Row, figures
from crewpair.compare.scenarios.changes import Change
from crewpair.core.errors import InputError, suggest
from crewpair.display.markup import grid, section
from crewpair.display.tables import Table

MOST_LINES = 30
# These keep their types even if every run has failed, and so has no figures.
RUN_COLUMNS: dict[str, type] = {
    "problem": str,
    "group": str,
    "size": int,
    "solver": str,
    "label": str,
    "seed": int,
    "status": str,
    **dict.fromkeys(("cost", "shortfall", "lower_bound", "gap", "seconds"), float),
    **dict.fromkeys(("time_limit", "peak_memory_mb", "work", "cpu_seconds", "work_limit"), float),
    "found_by": str,
    "message": str,
}
CHANGE_COLUMNS: dict[str, type] = {
    "scenario": str,
    "verdict": str,
    **dict.fromkeys(("cost", "lower_bound", "uncovered", "change", "share"), float),
    "least": float,
    "most": float,
    "message": str,
}


def comparison_table(tables: Mapping[str, list[Row]], name: str) -> Table:
    if not isinstance(name, str) or name not in tables:
        raise InputError(f"A comparison has no table {name!r}. {suggest(str(name), tables)}")
    if name != "runs":
        return Table.inferred(tables[name], first=["solver"])
    rows = [row | _nested_figures(row) for row in tables[name]]
    nested = sorted({column for row in rows for column in _nested_figures(row)})
    return Table.of_rows(RUN_COLUMNS | dict.fromkeys(nested, float), rows)


def change_table(changes: Sequence[Change]) -> Table:
    return Table.of_rows(CHANGE_COLUMNS, map(asdict, changes))


def comparison_html(summary: list[Row]) -> str:
    shown = "solver", "runs", "solved", "gap", "shortfall", "median_seconds", "peak_memory_mb"
    return section(
        grid("Solvers", Table.inferred(summary, ["solver"]).only(*shown), most=MOST_LINES)
    )


def changes_html(changes: Sequence[Change]) -> str:
    rows = [
        {"scenario": each.scenario, "verdict": each.verdict, "cost": each.cost}
        | {"change": each.change_text, "proved": each.range_text, "note": each.message}
        for each in changes
    ]
    return section(grid("What if", Table.inferred(rows), most=MOST_LINES))


def _nested_figures(row: Row) -> Row:
    return {
        f"{part}.{key}": value
        for part in ("terms", "measures", "stats")
        for key, value in figures(row.get(part) or {}).items()
    }
