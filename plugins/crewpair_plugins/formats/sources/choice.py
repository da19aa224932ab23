"""Which of a file's parts holds the schedule: a sheet, a list in JSON, or a file in an archive."""

from collections.abc import Iterable, Sequence

from attrs import evolve

from crewpair import InputError, shorten
from crewpair.crew import ReadOptions
from crewpair_plugins.formats.headers.matching import match_fields
from crewpair_plugins.formats.sources.grid import Grid
from crewpair_plugins.formats.wording import quoted

# A header that names this many fields may well be a schedule's, though it cannot be read as one.
SCHEDULE_LIKE = 4


def choose_grid(place: str, kind: str, grids: dict[str, Grid], options: ReadOptions) -> Grid:
    """The only grid that holds a schedule, or else the one whose faults are most worth hearing."""
    schedules = [name for name, grid in grids.items() if fields_of(grid, options)]
    if len(schedules) > 1:
        raise several_schedules(place, kind, schedules)
    name = schedules[0] if schedules else max(grids, key=lambda each: _merit(grids[each]))
    others = [each for each in grids if each != name and _merit(grids[each]) >= (1, SCHEDULE_LIKE)]
    return evolve(grids[name], warnings=(*grids[name].warnings, *not_read(kind, others)))


def fields_of(grid: Grid, options: ReadOptions) -> dict[str, int]:
    """Each field's column, or nothing if the grid holds no schedule."""
    try:
        return match_fields(grid, options) if grid.sample else {}
    except InputError:
        return {}


def named_part(place: str, kind: str, wanted: str, names: Sequence[str]) -> str:
    if (name := find_part(wanted, names)) is None:
        raise InputError(
            f"{place}: no {kind} is named {quoted(wanted)}. Choose from {listed(names)}."
        )
    return name


def find_part(wanted: str, names: Sequence[str]) -> str | None:
    alike = (name for name in names if name.strip().casefold() == wanted.strip().casefold())
    return wanted if wanted in names else next(alike, None)


def several_schedules(place: str, kind: str, names: Iterable[str]) -> InputError:
    return InputError(
        f"{place}: several {kind}s hold a schedule: {listed(names)}. Choose one with --sheet."
    )


def not_read(kind: str, names: Sequence[str]) -> list[str]:
    if not names:
        return []
    return [f"Not read: the {kind}{'s' * (len(names) > 1)} {listed(names)}. --sheet chooses one."]


def listed(names: Iterable[str]) -> str:
    """Whole names, unlike `quoted`, since the user is to type one."""
    return shorten(map(repr, names), 20)


def _merit(grid: Grid) -> tuple[int, ...]:
    return bool(grid.sample), grid.score, len(grid.header)
