"""A suite: the TOML file that lists a comparison's problems, solvers and tables."""

import glob
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

from attrs import evolve, field, frozen

from crewpair.compare.entries import (
    Files,
    Generated,
    SolverSetting,
    check_seeds,
    check_time_limit,
    matching_files,
    parse_setting,
)
from crewpair.compare.table_columns import Column
from crewpair.core.budget import checked_work_limit
from crewpair.core.errors import InputError
from crewpair.core.files import read_text
from crewpair.core.options import build

DEFAULT_TIME_LIMIT = 60.0


@frozen
class TableLayout:
    """A table for a document. `rows` says what it has a row for.

    With "problem", each of the `columns` is repeated for each solver.
    """

    columns: tuple[str, ...] = (
        *("flights", "time_limit", "runs", "covered", "cost", "bound", "gap", "seconds", "peak_mb"),
    )
    rows: Literal["problem and solver", "problem", "solver"] = "problem and solver"

    def __attrs_post_init__(self) -> None:
        if not [Column.parse(text) for text in self.columns]:
            raise ValueError("The list of columns is empty. Name some, or leave it out.")


@frozen
class Suite:
    """`show` names the columns of groups.csv that the terminal shows too. With `tables`, it shows
    those instead."""

    problems: tuple[Any, ...] = ()
    solvers: tuple[Any, ...] = ()
    seeds: int | tuple[int, ...] = field(default=1, validator=check_seeds)
    time_limit: float | None = field(default=None, validator=check_time_limit)
    work_limit: float | None = field(default=None, converter=checked_work_limit, kw_only=True)
    show: tuple[str, ...] = ()
    tables: tuple[Any, ...] = ()


def read_suite(path: Path, data: Path | None = None) -> Suite:
    """A suite whose problems are `Files` and `Generated`, and whose solvers are settings.

    Its paths start from the folder `data`, or else from its own. Rules are looked for in both.
    """
    try:
        document = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not valid TOML: {error}. Mend it there.") from error
    for key in ("problems", "solvers", "tables"):
        if not isinstance(document.get(key, []), list):
            raise InputError(f"{path}: {key} must be a list. Head each entry with [[{key}]].")
    suite = build(Suite, document, str(path))
    return evolve(
        suite,
        problems=tuple(
            _problem_entry(entry, path.parent, data or path.parent, f"{path}, problem {number}")
            for number, entry in enumerate(suite.problems, 1)
        ),
        solvers=_solver_entries(suite.solvers, str(path)),
        tables=tuple(
            _table_entry(entry, f"{path}, table {number}")
            for number, entry in enumerate(suite.tables, 1)
        ),
    )


def _problem_entry(entry: object, home: Path, folder: Path, place: str) -> Files | Generated:
    table = {"path": entry} if isinstance(entry, str) else entry
    if not isinstance(table, dict) or ("path" in table) == ("generator" in table):
        raise InputError(f"{place}: give either a path or a generator.")
    if not isinstance(solvers := table.get("solvers", []), list):
        raise InputError(f'{place}: solvers must be a list, as in solvers = ["auto"].')
    table = {**table, "solvers": _solver_entries(solvers, place)}
    if "generator" in table:
        return build(Generated, table, place)
    if not all(isinstance(table.get(key, ""), str) for key in ("path", "rules")):
        raise InputError(f"{place}: path and rules must each be one text in quotes.")
    files = build(Files, table, place)
    # Brackets in the folder's own name are no part of a pattern.
    root = folder if (folder / files.path).exists() else Path(glob.escape(str(folder)))
    if not (folder / files.path).exists() and not matching_files(root / files.path):
        raise InputError(
            f"{place}: no file matches {folder / files.path}. Mend the path, or name the folder "
            "that the suite's paths start from with --data."
        )
    rules = files.rules
    if rules:
        rules = folder / rules if (folder / rules).exists() else home / rules
    return evolve(files, path=root / files.path, rules=rules)


def _table_entry(entry: object, place: str) -> TableLayout:
    if not isinstance(entry, dict):
        raise InputError(f"{place}: head it with [[tables]], and give its columns or rows.")
    return build(TableLayout, entry, place)


def _solver_entries(entries: Iterable[object], place: str) -> tuple[SolverSetting, ...]:
    return tuple(
        _solver_entry(entry, f"{place}, solver {number}") for number, entry in enumerate(entries, 1)
    )


def _solver_entry(entry: object, place: str) -> SolverSetting:
    if isinstance(entry, str):
        return SolverSetting(*parse_setting(entry))
    if not isinstance(entry, dict):
        raise InputError(f"{place}: give a solver's name, or a table with name and options.")
    return build(SolverSetting, entry, place)
