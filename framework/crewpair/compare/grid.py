"""The grid of runs, and what makes two runs the same."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any

import attrs
from attrs import evolve, frozen

from crewpair.compare.cases import Case, Reader, load_cases
from crewpair.compare.entries import (
    Files,
    Generated,
    SolverSetting,
    format_setting,
    list_seeds,
    parse_setting,
)
from crewpair.compare.rows import FORMAT, Row, plain
from crewpair.compare.suite import DEFAULT_TIME_LIMIT, Suite, TableLayout, read_suite
from crewpair.core.durations import parse_seconds, plain_value
from crewpair.core.errors import InputError, suggest
from crewpair.core.options import option_fields, option_values
from crewpair.core.registry import Component, Registry
from crewpair.crew.io.formats import is_frame
from crewpair.crew.io.reading import read_problem


@frozen
class Entrant:
    """A solver with one set of options. `values` has them all, defaults included, as JSON data."""

    setting: SolverSetting
    label: str
    values: Mapping[str, Any]
    version: str
    package: str = ""


@frozen
class Trial:
    """One run. With `names_limit`, its labels tell it from the same run under another limit."""

    case: Case
    entrant: Entrant
    seed: int
    time_limit: float | None
    names_limit: bool = False
    work_limit: float | None = None

    def heading(self) -> Row:
        """The half of a row that says which run it is.

        `key` leaves out the labels, so that moving a file or adding others repeats no run.
        """
        case, entrant = self.case, self.entrant
        identity = {
            "kind": case.problem.kind,
            "problem_hash": case.fingerprint,
            "solver": entrant.setting.name,
            "options": entrant.values,
            "seed": self.seed,
            "time_limit": self.time_limit and float(self.time_limit),
            # Only where there is one, so that the rows stored without one keep their keys.
            **({"work_limit": self.work_limit} if self.work_limit else {}),
        }
        text = json.dumps([identity, case.copy, entrant.version], sort_keys=True)
        suffix = f", {self.time_limit:g} s" if self.names_limit else ""
        return {
            "format": FORMAT,
            "key": hashlib.sha256(text.encode()).hexdigest()[:24],
            "problem": case.label + suffix,
            "group": f"{case.group}{suffix}",
            "size": int(case.problem.size),
            "label": entrant.label,
            **identity,
        }


@frozen
class Grid:
    """The runs by key, and the suite's `show` and `tables`."""

    trials: Mapping[str, Trial]
    show: tuple[str, ...]
    tables: tuple[TableLayout, ...] = ()


def plan_grid(
    problems: Any,
    solvers: Any,
    *,
    registry: Registry,
    suite: str | PathLike[str] | None = None,
    data: str | PathLike[str] | None = None,
    options: Mapping[str, object] | None = None,
    seeds: int | Iterable[int] | None = None,
    time_limit: float | timedelta | str | None = None,
    work_limit: float | None = None,
    read: Reader | None = None,
    overrides: Mapping[str, object] | None = None,
) -> Grid:
    """Check and expand the arguments of `compare`."""
    if data and not suite:
        raise InputError("--data is the folder that a suite's paths start from. Add --suite.")
    base = read_suite(Path(suite), Path(data) if data else None) if suite else Suite()
    if seeds is not None:
        base = evolve(base, seeds=_seeds(seeds))
    if time_limit is not None:
        time_limit = parse_seconds(time_limit)
        base = evolve(base, time_limit=time_limit)
    if work_limit is not None:
        base = evolve(base, work_limit=work_limit)
    usual_limit = base.time_limit or (None if base.work_limit else DEFAULT_TIME_LIMIT)
    if not (entries := (*base.problems, *_listed(problems))):
        raise InputError("There are no problems. Name schedules, or a suite that has some.")
    given, shared = _listed(solvers), options or {}
    own = [] if given else [each.solvers for each in entries if isinstance(each, Files | Generated)]
    # A misspelt solver is reported before any slow reading or generating.
    for setting in map(_as_setting, chain(given or base.solvers, *own)):
        # The options of a name that several kinds share depend on the problem.
        if len(_namesakes(setting, registry)) == 1:
            _enter([setting], shared, registry)
    if given or base.solvers:
        _check_used(shared, [*(given or base.solvers), *chain(*own)], registry)
    cases = load_cases(entries, registry, read or _reader(registry, overrides), overrides or {})
    trials: list[Trial] = []
    usual = given or base.solvers
    if not usual and (without := [case for case in cases if not case.own.solvers]):
        usual = tuple(_default_solvers(without, registry))
    _check_used(shared, [*usual, *chain(*own)], registry, {case.problem.kind for case in cases})
    for case in cases:
        entrants = _enter(given or case.own.solvers or usual, shared, registry, case.problem.kind)
        limits = (time_limit is None and case.own.time_limits) or (usual_limit,)
        # Solvers vary fastest, so that a grid that is cut short still compares like with like.
        trials += [
            Trial(case, entrant, seed, limit, len(limits) > 1, base.work_limit)
            for limit in limits
            for seed in list_seeds((seeds is None and case.own.seeds) or base.seeds)
            for entrant in entrants
        ]
    return Grid({trial.heading()["key"]: trial for trial in trials}, base.show, base.tables)


def _seeds(given: object) -> int | tuple[int, ...]:
    if isinstance(seeds := plain_value(given), int):
        return seeds
    # The text "10" would pass for the seeds 1 and 0.
    if isinstance(seeds, str) or not isinstance(seeds, Iterable):
        raise InputError(f"seeds is {given!r}. Give a whole number, or a list of them.")
    return tuple(map(int, seeds))


def _reader(registry: Registry, overrides: Mapping[str, object] | None) -> Reader:
    return lambda path, rules: read_problem(path, rules, overrides=overrides, registry=registry)


def _listed(entries: Any) -> tuple[Any, ...]:
    if isinstance(entries, Mapping):
        return tuple(entries.items())
    if isinstance(entries, str) or is_frame(entries) or not isinstance(entries, Iterable):
        return (entries,)
    return tuple(entries)


def _default_solvers(cases: Sequence[Case], registry: Registry) -> list[str]:
    """`auto`, or for a kind of problem that it does not know, every solver that does."""
    kinds = {case.problem.kind for case in cases}
    fitting = [each.name for each in registry.components("solver") if each.serves in kinds]
    if not fitting:
        raise InputError("No solver takes these problems. See `crewpair plugins`.")
    return ["auto"] if "auto" in fitting else fitting


def _enter(
    solvers: Sequence[Any], shared: Mapping[str, Any], registry: Registry, kind: str | None = None
) -> list[Entrant]:
    """Check each solver's options. `shared` ones go to every solver that has them."""
    entrants = {}
    for setting in map(_as_setting, solvers):
        component = registry.find("solver", setting.name, kind)
        fields = option_fields(component.factory)
        taken = {key: value for key, value in shared.items() if key.replace("-", "_") in fields}
        whole = SolverSetting(setting.name, {**taken, **setting.options})
        entrant = _entrant(whole, component, registry)
        entrants[entrant.label] = entrant
    return list(entrants.values())


def _check_used(
    shared: Mapping[str, Any], solvers: Sequence[Any], registry: Registry, kinds: Iterable[str] = ()
) -> None:
    offered = {
        name
        for setting in map(_as_setting, solvers)
        for component in _namesakes(setting, registry, kinds)
        for name in option_fields(component.factory)
    }
    if unused := [key for key in shared if key.replace("-", "_") not in offered]:
        name = min(unused)
        raise InputError(f"None of the solvers has an option '{name}'. {suggest(name, offered)}")


def _namesakes(
    setting: SolverSetting, registry: Registry, kinds: Iterable[str | None] = ()
) -> set[Component]:
    """The solvers that a name stands for with these kinds of problem, or else with any."""
    kinds = kinds or {None, *(each.serves for each in registry.components("solver"))}
    return {registry.find("solver", setting.name, kind) for kind in kinds}


def _as_setting(solver: Any) -> SolverSetting:
    match solver:
        case SolverSetting():
            return solver
        case str():
            return SolverSetting(*parse_setting(solver))
        case (str(name), options):
            return SolverSetting(name, options)
    raise InputError(
        f"{solver!r} is not a solver's name, or a pair of a name and options. "
        "Add a class of your own to the registry, and give its name."
    )


def _entrant(setting: SolverSetting, component: Component, registry: Registry) -> Entrant:
    solver = registry.create("solver", setting.name, setting.options, component.serves)
    values = plain(option_values(solver))
    given = {key.replace("-", "_") for key in setting.options}
    changed = {
        name: values[name]
        for name, option in option_fields(component.factory).items()
        if name in given
        and (option.default is attrs.NOTHING or values[name] != plain(option.default))
    }
    label, origin = format_setting(setting.name, changed), component.origin
    return Entrant(setting, label, values, origin.version, origin.package)
