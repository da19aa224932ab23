"""The problems and solvers to compare, as flags, Python or a suite name them."""

import glob
import math
import re
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from attrs import field, frozen

from crewpair.core.durations import parse_seconds
from crewpair.core.errors import InputError
from crewpair.core.options import flag_text, split_pairs

MOST_SEEDS = 100_000


def _check_options(_: object, __: object, options: object) -> None:
    if not isinstance(options, Mapping):
        raise InputError("options must be a table, as in options = { key = 1 }.")


def _seconds(limits: Any) -> Any:
    """One limit or several, in whichever form `solve` takes one."""
    if isinstance(limits, Iterable) and not isinstance(limits, str):
        return tuple(map(parse_seconds, limits))
    return None if limits is None else parse_seconds(limits)


def check_time_limit(_: object, __: object, seconds: float | None) -> None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"The time limit is {seconds}. Give a positive number of seconds.")


def _check_time_limits(_: object, __: object, limits: float | tuple[float, ...] | None) -> None:
    if limits == ():
        raise InputError("The list of time limits is empty. Give one or more, in seconds.")
    for seconds in list_time_limits(limits):
        check_time_limit(_, __, seconds)


def list_time_limits(limits: float | Iterable[float] | None) -> tuple[float, ...]:
    """A problem may have several, and is then run with each."""
    if limits is None:
        return ()
    return tuple(dict.fromkeys(limits)) if isinstance(limits, Iterable) else (limits,)


def check_seeds(_: object, __: object, seeds: int | tuple[int, ...] | None) -> None:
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
    seeds: int | tuple[int, ...] = field(default=1, validator=check_seeds)
    name: str | None = None
    time_limit: float | tuple[float, ...] | None = field(
        default=None, converter=_seconds, validator=_check_time_limits
    )
    solvers: tuple[Any, ...] = ()
    solver_seeds: int | tuple[int, ...] | None = field(default=None, validator=check_seeds)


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
    solver_seeds: int | tuple[int, ...] | None = field(default=None, validator=check_seeds)

    def __attrs_post_init__(self) -> None:
        if self.kind and self.rules:
            raise InputError("rules go with schedules, which need no kind. Remove one of the two.")

    def matches(self) -> list[Path]:
        """The files. A pattern that matches none is an `InputError`."""
        if Path(self.path).exists() or not glob.has_magic(str(self.path)):
            return [Path(self.path)]
        if found := matching_files(self.path):
            return found
        raise InputError(f"{self.path}: no file matches. Check the pattern.")


def matching_files(pattern: str | PathLike[str]) -> list[Path]:
    # Path.glob takes no absolute pattern.
    return sorted(map(Path, glob.glob(str(pattern), recursive=True)))  # noqa: PTH207


@frozen
class SolverSetting:
    name: str
    options: Mapping[str, Any] = field(factory=dict, validator=_check_options)


def parse_setting(text: str) -> tuple[str, dict[str, str]]:
    """Split NAME:KEY=VALUE,KEY=VALUE. A comma that no KEY= follows is part of a value."""
    name, _, options = text.partition(":")
    pairs = re.split(r",(?=\s*[\w-]+\s*=)", options) if options else []
    return name.strip(), split_pairs(pairs, f"{text}: the option")


def format_setting(name: str, options: Mapping[str, Any]) -> str:
    """The text that `parse_setting` reads."""
    pairs = ",".join(f"{key}={flag_text(value)}" for key, value in options.items())
    return f"{name}:{pairs}" if pairs else name
