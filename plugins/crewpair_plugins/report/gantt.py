"""Lays out the Gantt chart: a sheet for each base and window, with rotations packed in lanes."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from attrs import frozen

from crewpair.crew import TimedRotation
from crewpair_plugins.report.clock import Clock
from crewpair_plugins.report.rotations import ByBase, ShownRotation
from crewpair_plugins.report.time_axis import TimeAxis, Window, extent

# Lanes are packed on a grid, keeping a few cells before each rotation for its number.
CELLS, NUMBER_CELLS = 240, 10
# Up to this many rotations on a sheet get a lane each.
FEW_ROTATIONS = 12
# A shorter wait, as a share of the window, has no room for its airport's name.
NAMED_WAIT = 0.02
# gantt.css shows the finer axis from this zoom on.
FINER_TICKS_ZOOM = 4


class Bar(NamedTuple):
    """A flight or a deadhead has `leg`, its position in the rotation, and its flight's `cover`."""

    kind: Literal["duty", "rest", "wait", "flight", "deadhead"]
    start: int
    end: int
    airport: str = ""
    name: str = ""
    leg: int | None = None
    cover: str = "required"


@frozen
class Piece:
    """The part of a rotation within one window. Times count from the window's start."""

    rotation: ShownRotation
    start: int
    end: int
    bars: tuple[Bar, ...]
    resumes: bool
    continues: bool


class Scale(NamedTuple):
    """A sheet's axis by one clock."""

    days: str
    ticks: list[tuple[float, str]]
    zoomed_ticks: list[tuple[float, str]]


@frozen
class Sheet:
    """`scales` has the axis in "utc" and in "base" time. The bars are in one place for both."""

    base: str
    minutes: int
    scales: dict[str, Scale]
    lanes: list[list[Piece]]

    @property
    def rotations(self) -> int:
        return len({piece.rotation.number for lane in self.lanes for piece in lane})

    @property
    def runs_over(self) -> bool:
        return any(piece.continues for lane in self.lanes for piece in lane)


def gantt_sheets(bases: ByBase, clock: Clock) -> list[Sheet]:
    timed = [each.timed for members in bases.values() for each in members if each.timed]
    if not timed:
        return []
    axis = TimeAxis.covering(timed, clock.period)
    return [sheet for base in bases for sheet in _sheets(base, bases[base], axis, clock)]


def _sheets(base: str, shown: list[ShownRotation], axis: TimeAxis, clock: Clock) -> Iterator[Sheet]:
    # Weeks in which nothing starts or ends are left out, or one mistyped year would add hundreds.
    duties = [duty for each in shown if each.timed for duty in each.timed.duties]
    spans = [(leg.start, leg.end) for duty in duties for leg in duty.legs]
    spans += [(duty.report, duty.release) for duty in duties]
    busy = {axis.window_at(time).index for start, end in spans for time in (start, end - 1)}
    pieces: dict[int, list[Piece]] = defaultdict(list)
    for rotation in shown:
        if rotation.timed:
            bars = list(_bars(rotation.timed, NAMED_WAIT * axis.width))
            start, end = extent(rotation.timed)
            for window in axis.windows(start, end):
                if window.index in busy:
                    pieces[window.index].append(_cut(rotation, bars, start, end, window))
    for index in sorted(pieces):
        window = axis.window_at(axis.origin + index * axis.width)
        scales = {"utc": _scale(axis, window, clock), "base": _scale(axis, window, clock, base)}
        yield Sheet(base, axis.width, scales, _pack(pieces[index], axis.width))


def _scale(axis: TimeAxis, window: Window, clock: Clock, base: str | None = None) -> Scale:
    days = clock.stretch(clock.local(window.start, base), clock.local(window.end, base))
    ticks, zoomed = (axis.ticks(window, clock, zoom, base) for zoom in (1, FINER_TICKS_ZOOM))
    return Scale(days, ticks, zoomed)


def _bars(rotation: TimedRotation, named_wait: float) -> Iterator[Bar]:
    """From back to front."""
    for duty in rotation.duties:
        yield Bar("duty", duty.report, duty.release)
        for landed, leaving in pairwise(duty.legs):
            if leaving.start - landed.end >= named_wait:
                yield Bar("wait", landed.end, leaving.start, landed.flight.destination)
    for before, after in rotation.rests:
        yield Bar("rest", before.release, after.report, before.destination)
    for position, leg in enumerate(rotation.legs):
        yield Bar(
            "deadhead" if leg.deadhead else "flight",
            leg.start,
            leg.end,
            leg.flight.destination,
            leg.flight.name,
            position,
            leg.flight.cover,
        )


def _cut(rotation: ShownRotation, bars: list[Bar], start: int, end: int, window: Window) -> Piece:
    def within(minute: int) -> int:
        return min(max(minute, window.start), window.end) - window.start

    clipped = [bar._replace(start=within(bar.start), end=within(bar.end)) for bar in bars]
    visible = tuple(bar for bar in clipped if bar.start < bar.end)
    return Piece(
        rotation, within(start), within(end), visible, start < window.start, end > window.end
    )


def _pack(pieces: list[Piece], width: int) -> list[list[Piece]]:
    """Give each strand the first lane in which it has room."""
    strands = _strands(pieces, width)
    if len(strands) <= FEW_ROTATIONS:
        return sorted(strands, key=lambda strand: strand[0].start)
    strands.sort(key=lambda strand: min(piece.start for piece in strand))
    lanes: dict[int, list[Piece]] = defaultdict(list)
    taken = [0] * (NUMBER_CELLS + CELLS)  # For each cell, a bit for each lane that fills it.
    for strand in strands:
        cells = [cell for piece in strand for cell in _cells(piece, width)]
        blocked = 0
        for cell in cells:
            blocked |= taken[cell]
        first_free = ~blocked & (blocked + 1)
        for cell in cells:
            taken[cell] |= first_free
        lanes[first_free.bit_length()] += strand
    return list(lanes.values())


def _strands(pieces: list[Piece], width: int) -> list[list[Piece]]:
    """Pieces that share a lane: a wrapped rotation resumes where it left off, if there is room."""
    strands: list[list[Piece]] = []
    for piece in pieces:
        previous = strands[-1][-1] if strands else None
        if (
            previous
            and previous.rotation is piece.rotation
            and _cells(piece, width).stop <= _cells(previous, width).start
        ):
            strands[-1].append(piece)
        else:
            strands.append([piece])
    return strands


def _cells(piece: Piece, width: int) -> range:
    return range(piece.start * CELLS // width, math.ceil(piece.end * CELLS / width) + NUMBER_CELLS)
