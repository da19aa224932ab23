"""What to compare, as a TOML suite, flags or Python describe it."""

import glob
import math
import re
import tomllib
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from attrs import evolve, field, frozen

from crewpair.compare.table_columns import Column
from crewpair.durations import parse_seconds
from crewpair.errors import InputError
from crewpair.files import read_text
from crewpair.options import build, split_pairs

DEFAULT_TIME_LIMIT = 60.0
MOST_SEEDS = 100_000


def _check_options(_: object, __: object, options: object) -> None:
    if not isinstance(options, Mapping):
        raise InputError("options must be a table, as in options = { key = 1 }.")


def _seconds(limits: Any) -> Any:
    """One limit or several, in whichever form `solve` takes one."""
    if isinstance(limits, Iterable) and not isinstance(limits, str):
        return tuple(map(parse_seconds, limits))
    return None if limits is None else parse_seconds(limits)


def _check_time_limit(_: object, __: object, seconds: float | None) -> None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"The time limit is {seconds}. Give a positive number of seconds.")


def _check_time_limits(_: object, __: object, limits: float | tuple[float, ...] | None) -> None:
    if limits == ():
        raise InputError("The list of time limits is empty. Give one or more, in seconds.")
    for seconds in list_time_limits(limits):
        _check_time_limit(_, __, seconds)


def list_time_limits(limits: float | Iterable[float] | None) -> tuple[float, ...]:
    """A problem may have several, and is then run with each."""
    if limits is None:
        return ()
    return tuple(dict.fromkeys(limits)) if isinstance(limits, Iterable) else (limits,)


def _check_seeds(_: object, __: object, seeds: int | tuple[int, ...] | None) -> None:
    if seeds is None:
        return
    if isinstance(seeds, int):
        if not 1 <= seeds <= MOST_SEEDS:
            raise InputError(f"The number of seeds is {seeds}. Give 1 to {MOST_SEEDS:,}.")
    elif not seeds or not all(0 <= seed < 2**31 for seed in seeds):
        raise InputError(f"The seeds are {list(seeds)}. List numbers from 0 to {2**31 - 1}.")


def list_seeds(seeds: int | tuple[int, ...]) -> list[int]:
    """A number of seeds counts from zero."""
    return list(range(seeds) if isinstance(seeds, int) else dict.fromkeys(seeds))


@frozen
class Generated:
    """A problem for each of some seeds, from one setting of a generator.

    Attributes:
        generator: The generator's name.
        options: Its options.
        seeds: How many seeds, or which.
        name: A label for the group.
        time_limit: The seconds for each run on these, in place of the suite's. With several,
            there is a run for each.
        solvers: The solvers for these, in place of the suite's.
        solver_seeds: The solvers' seeds for these, in place of the suite's.
    """

    generator: str
    options: Mapping[str, Any] = field(factory=dict, validator=_check_options)
    seeds: int | tuple[int, ...] = field(default=1, validator=_check_seeds)
    name: str | None = None
    time_limit: float | tuple[float, ...] | None = field(
        default=None, converter=_seconds, validator=_check_time_limits
    )
    solvers: tuple[Any, ...] = ()
    solver_seeds: int | tuple[int, ...] | None = field(default=None, validator=_check_seeds)


@frozen
class Files:
    """The problems in a file, or in the files that a pattern matches.

    Attributes:
        path: The file or the pattern.
        kind: The kind of problem that loads them. Without it they are schedules.
        rules: A rules file for those schedules.
        name: A label that puts them in one group.
        time_limit: The seconds for each run on these, in place of the suite's. With several,
            there is a run for each.
        solvers: The solvers for these, in place of the suite's.
        solver_seeds: The solvers' seeds for these, in place of the suite's.
    """

    path: str | PathLike[str]
    kind: str | None = None
    rules: str | PathLike[str] | None = None
    name: str | None = None
    time_limit: float | tuple[float, ...] | None = field(
        default=None, converter=_seconds, validator=_check_time_limits
    )
    solvers: tuple[Any, ...] = ()
    solver_seeds: int | tuple[int, ...] | None = field(default=None, validator=_check_seeds)

    def __attrs_post_init__(self) -> None:
        if self.kind and self.rules:
            raise InputError("rules go with schedules, which need no kind. Remove one of the two.")

    def matches(self) -> list[Path]:
        """The files. A pattern that matches none is an `InputError`."""
        if Path(self.path).exists() or not glob.has_magic(str(self.path)):
            return [Path(self.path)]
        if found := _matching(self.path):
            return found
        raise InputError(f"{self.path}: no file matches. Check the pattern.")


def _matching(pattern: str | PathLike[str]) -> list[Path]:
    # Path.glob takes no absolute pattern.
    return sorted(map(Path, glob.glob(str(pattern), recursive=True)))  # noqa: PTH207


@frozen
class SolverSetting:
    name: str
    options: Mapping[str, Any] = field(factory=dict, validator=_check_options)


@frozen
class Table:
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
    seeds: int | tuple[int, ...] = field(default=1, validator=_check_seeds)
    time_limit: float = field(default=DEFAULT_TIME_LIMIT, validator=_check_time_limit)
    show: tuple[str, ...] = ()
    tables: tuple[Any, ...] = ()


def parse_setting(text: str) -> tuple[str, dict[str, str]]:
    """Split NAME:KEY=VALUE,KEY=VALUE. A comma that no KEY= follows is part of a value."""
    name, _, options = text.partition(":")
    pairs = re.split(r",(?=\s*[\w-]+\s*=)", options) if options else []
    return name.strip(), split_pairs(pairs, f"{text}: the option")


def format_setting(name: str, options: Mapping[str, Any]) -> str:
    """The text that `parse_setting` reads."""
    pairs = ",".join(f"{key}={_as_text(value)}" for key, value in options.items())
    return f"{name}:{pairs}" if pairs else name


def _as_text(value: object) -> str:
    if isinstance(value, list | tuple):
        return ",".join(map(_as_text, value))
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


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
    suite: Suite = build(Suite, document, str(path))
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
        generated: Generated = build(Generated, table, place)
        return generated
    if not all(isinstance(table.get(key, ""), str) for key in ("path", "rules")):
        raise InputError(f"{place}: path and rules must each be one text in quotes.")
    files: Files = build(Files, table, place)
    # Brackets in the folder's own name are no part of a pattern.
    root = folder if (folder / files.path).exists() else Path(glob.escape(str(folder)))
    if not (folder / files.path).exists() and not _matching(root / files.path):
        raise InputError(
            f"{place}: no file matches {folder / files.path}. Mend the path, or name the folder "
            "that the suite's paths start from with --data."
        )
    rules = files.rules
    if rules:
        rules = folder / rules if (folder / rules).exists() else home / rules
    return evolve(files, path=root / files.path, rules=rules)


def _table_entry(entry: object, place: str) -> Table:
    if not isinstance(entry, dict):
        raise InputError(f"{place}: head it with [[tables]], and give its columns or rows.")
    table: Table = build(Table, entry, place)
    return table


def _solver_entries(entries: Iterable[object], place: str) -> tuple[SolverSetting, ...]:
    return tuple(
        _solver_entry(entry, f"{place}, solver {number}") for number, entry in enumerate(entries, 1)
    )


def _solver_entry(entry: object, place: str) -> SolverSetting:
    if isinstance(entry, str):
        return SolverSetting(*parse_setting(entry))
    if not isinstance(entry, dict):
        raise InputError(f"{place}: give a solver's name, or a table with name and options.")
    setting: SolverSetting = build(SolverSetting, entry, place)
    return setting
