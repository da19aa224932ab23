"""A comparison's rows as Markdown tables, which go into a document as they are."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from attrs import evolve

from crewpair.compare.grid import Trial
from crewpair.compare.rows import SCORED, Row
from crewpair.compare.suite import TableLayout
from crewpair.compare.table_columns import COUNTS, FIGURES, NOTHING, Column
from crewpair.core.errors import suggest
from crewpair.crew import CrewProblem

# What Markdown would take for markup. An underscore within a word is none.
MARKUP = re.compile(r"[\\|*`<>\[\]&~$]|(?<![^\W_])_|_(?![^\W_])")
OF_THE_PROBLEM = ("size", "flights", "time_limit")


def format_tables(
    tables: Sequence[TableLayout],
    trials: Sequence[Trial],
    rows: Sequence[Row],
    note: Callable[[str], None],
) -> str:
    """`rows` has a row for each of the `trials`. A column that no run fills gets a note."""
    runs = [
        row | {"name": trial.case.group, "required": _required(trial)}
        for trial, row in zip(trials, rows, strict=True)
    ]
    offered = {*FIGURES, *COUNTS, *(key for row in rows for key in row["stats"] | row["measures"])}
    for name in dict.fromkeys(Column.parse(text).name for each in tables for text in each.columns):
        if not Column(name).is_known(rows):
            note(f"No run has a figure '{name}' for its table. {suggest(name, offered)}")
    if any(row["kind"] != CrewProblem.kind for row in rows):
        tables = [_without_flights(table) for table in tables]
    return "\n".join(_markdown(table, runs) for table in tables)


def _required(trial: Trial) -> int:
    problem = trial.case.problem
    return int(
        problem.schedule.required.sum() if isinstance(problem, CrewProblem) else problem.size
    )


def _without_flights(table: TableLayout) -> TableLayout:
    """Another kind of problem has a size, and nothing that is known to be covered."""
    columns = ["size" if text == "flights" else text for text in table.columns if text != "covered"]
    return evolve(table, columns=tuple(columns) or ("size",))


def _markdown(table: TableLayout, runs: Sequence[Row]) -> str:
    solvers = list(dict.fromkeys(row["label"] for row in runs))
    lines = _lines(table, runs)
    names = {}
    if table.rows != "solver":
        names["Problem"] = [_text(line[0]["name"]) for line in lines]
    if table.rows == "solver" or (table.rows != "problem" and len(solvers) > 1):
        names["Solver"] = [_code(line[0]["label"]) for line in lines]
    figures = {}
    for column in map(Column.parse, table.columns):
        heading = _text(column.heading)
        if table.rows != "problem" or column.name in OF_THE_PROBLEM or len(solvers) == 1:
            figures[heading] = [column.cell(line) for line in lines]
            continue
        for solver in solvers:
            cells = [column.cell([row for row in line if row["label"] == solver]) for line in lines]
            if set(cells) != {NOTHING}:
                figures[f"{heading}: {_code(solver)}"] = cells
    failures = [_failures(line, table.rows == "problem") for line in lines]
    remarks = {"Without a plan": failures} if any(failures) else {}
    columns = names | figures | remarks
    rule = "".join("--:|" if heading in figures else "---|" for heading in columns)
    body = [_joined(cells) for cells in zip(*columns.values(), strict=True)]
    return "\n".join([_joined(list(columns)), f"|{rule}", *body, ""])


def _lines(table: TableLayout, runs: Sequence[Row]) -> list[list[Row]]:
    """The runs that each row of the table speaks of."""
    problem = ("name", "time_limit")
    keys = {"problem": problem, "solver": ("label",)}.get(table.rows, (*problem, "label"))
    lines = defaultdict(list)
    for row in runs:
        lines[tuple(row[key] for key in keys)].append(row)
    return list(lines.values())


def _failures(runs: Sequence[Row], names_solver: bool) -> str:
    counts = Counter((row["label"], row["status"]) for row in runs if row["status"] not in SCORED)
    return ", ".join(
        f"{count} {status.replace('_', ' ')}" + (f" ({_code(solver)})" if names_solver else "")
        for (solver, status), count in counts.items()
    )


def _joined(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _text(name: str) -> str:
    # A file's name may hold bytes that are no UTF-8.
    words = name.encode(errors="replace").decode().split()
    return MARKUP.sub(r"\\\g<0>", " ".join(words))


def _code(label: str) -> str:
    return f"`{label}`" if re.fullmatch(r"[\w:=,.+-]+", label) else _text(label)
