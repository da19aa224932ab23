"""The problems of a comparison: read or generated, and labelled."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from attrs import evolve, field, frozen

from crewpair.compare.entries import Files, Generated, format_setting, list_seeds, list_time_limits
from crewpair.core.errors import InputError, blame
from crewpair.core.interfaces import Problem
from crewpair.core.kind_files import load_problem
from crewpair.core.registry import Registry
from crewpair.crew import CrewProblem
from crewpair.crew.io.overrides import Overrides
from crewpair.crew.io.reading import with_overrides

# Reads a file that names no kind, given the rules file that its entry names, if any.
Reader = Callable[[Path, Path | None], Problem]

# What `crewpair generate` calls every schedule, so that only the folder's name tells anything.
USUAL_NAME = "schedule.csv"


@frozen
class OwnSettings:
    """What a problem's entry sets in place of the suite's."""

    time_limits: tuple[float, ...] = ()
    solvers: tuple[Any, ...] = ()
    seeds: int | tuple[int, ...] | None = None

    @classmethod
    def of(cls, entry: Files | Generated) -> "OwnSettings":
        return cls(list_time_limits(entry.time_limit), tuple(entry.solvers), entry.solver_seeds)


@frozen
class Case:
    """A problem in the grid. `copy` counts the earlier cases that have the same content."""

    problem: Problem
    label: str
    group: str | None = None
    own: OwnSettings = field(factory=OwnSettings)
    fingerprint: str = ""
    copy: int = 0


def load_cases(
    entries: Sequence[Any], registry: Registry, read: Reader, overrides: Overrides
) -> list[Case]:
    """Entries are paths, `Files`, `Generated`, problems, or pairs of a label and a problem."""
    entries = [Files(each) if isinstance(each, str | PathLike) else each for each in entries]
    paths = [path for each in entries if isinstance(each, Files) for path in each.matches()]
    labels = file_labels(paths)
    cases: list[Case] = []
    for number, entry in enumerate(entries, 1):
        if isinstance(entry, Files):
            own = OwnSettings.of(entry)
            cases += [
                Case(_load(path, entry, registry, read), labels[path], entry.name, own)
                for path in entry.matches()
            ]
        elif isinstance(entry, Generated):
            cases += [_overridden(each, overrides, registry) for each in _generate(entry, registry)]
        elif isinstance(entry, tuple) and not hasattr(entry, "kind"):
            cases.append(Case(entry[1], str(entry[0])))
        else:
            cases.append(Case(entry, f"problem {number}"))
    return list(_distinguish([_identify(case, registry) for case in cases]))


def file_labels(paths: Sequence[Path]) -> dict[Path, str]:
    """The shortest ending of each path that no other shares."""
    parts = {path: Path(os.path.normpath(path.absolute())).parts for path in paths}
    endings = Counter(whole[start:] for whole in set(parts.values()) for start in range(len(whole)))
    labels = {}
    for path, whole in parts.items():
        depth = 2 if whole[-1] == USUAL_NAME else 1
        while endings[whole[-depth:]] > 1:
            depth += 1
        labels[path] = Path(*whole[-depth:]).as_posix().removesuffix(f"/{USUAL_NAME}")
    return labels


def _load(path: Path, entry: Files, registry: Registry, read: Reader) -> Any:
    if entry.kind is None:
        return read(path, Path(entry.rules) if entry.rules else None)
    return load_problem(path, entry.kind, registry)


def _generate(entry: Generated, registry: Registry) -> list[Case]:
    maker = registry.create("generator", entry.generator, entry.options)
    group = entry.name or format_setting(entry.generator, entry.options)
    with blame(f"generator '{entry.generator}'"):
        return [
            Case(maker.generate(seed), f"{group} #{seed}", group, OwnSettings.of(entry))
            for seed in list_seeds(entry.seeds)
        ]


def _overridden(case: Case, overrides: Overrides, registry: Registry) -> Case:
    if not overrides or not isinstance(case.problem, CrewProblem):
        return case
    return evolve(case, problem=with_overrides(case.problem, overrides, registry))


def _identify(case: Case, registry: Registry) -> Case:
    problem = case.problem
    with blame(case.label):
        if not all(hasattr(problem, member) for member in ("kind", "size", "fingerprint")):
            raise InputError(
                f"{case.label} is a {type(problem).__name__}. Give a path, generator settings, "
                "or a problem with a kind, a size and a fingerprint."
            )
        registry.find("problem", problem.kind)
        registry.find("evaluator", problem.kind)
        return evolve(case, fingerprint=str(problem.fingerprint))


def _distinguish(cases: Sequence[Case]) -> Iterator[Case]:
    """Keep one of a case that is given twice, and number different cases that share a label."""
    labels: Counter[str] = Counter()
    copies: Counter[str] = Counter()
    for case in {(each.label, each.fingerprint, repr(each.own)): each for each in cases}.values():
        labels[case.label] += 1
        label = case.label + (f" ({labels[case.label]})" if labels[case.label] > 1 else "")
        yield evolve(case, label=label, group=case.group or label, copy=copies[case.fingerprint])
        copies[case.fingerprint] += 1
