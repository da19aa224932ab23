"""Joining a chain from the base and one back to it, on either side of a duty, into a rotation."""

from typing import Any

import numpy as np

from crewpair_plugins.colgen.arrays import Floats, Integers, Records, Singles
from crewpair_plugins.columns.legs import flight_of, is_operated, renumbered_leg
from crewpair_plugins.columns.network.lanes import fits_word
from crewpair_plugins.columns.network.records import Limits, record
from crewpair_plugins.columns.pricing.chains import Goal, Paths, repeats, runs_after
from crewpair_plugins.compiled import inner_kernel, lean_kernel, wide

CHOICE = record(
    cost=np.float64, credit=np.float64, arc=np.int32, outward=np.int32, homeward=np.int32
)


@lean_kernel
def choose_rotations(
    arcs: Records,
    ready: Integers,
    floors: Singles,
    ends: Floats,
    outward: tuple[Records, Records],
    homeward: tuple[Records, Records],
    paths: Paths,
    limits: Limits,
    goal: Goal,
    choices: Records,
    span: tuple[int, int],
) -> int:
    """Improve each flight's choice of rotation, by those through a span of the arcs.

    Each side is its chains, and their span at each port. `floors` are the arcs' completion bounds,
    and `ready` the earliest reports after them. `ends` has the prices that neither chain could know
    alone. The last of `choices` is scratch space.

    If the goal `lists_all`, the choices are instead every rotation below the threshold, as far as
    there is room. Return how many there are.
    """
    best, listed = choices[len(choices) - 1], 0
    for number in range(span[0], span[1]):
        arc, duty = arcs[number], paths.duties[number]
        best.cost, best.arc = goal.threshold if goal.lists_all else -np.inf, -1
        for place in range(duty.path, duty.path + duty.length * (not goal.lists_all)):
            if is_operated(paths.legs[place]):
                best.cost = max(best.cost, choices[paths.flight[flight_of(paths.legs[place])]].cost)
        before, after = outward[1][arc.first], homeward[1][arc.last]
        for start in range(before.first, before.end if floors[number] < best.cost else 0):
            out = outward[0][start]
            runs = runs_after(out.runs, arc, limits, False)
            if runs & limits.run_ends:
                continue
            for end in range(after.first, after.end):
                home = homeward[0][end]
                away, days = -out.start - home.start, max(1, -out.day - home.day)
                earned = out.credit + arc.credit + home.credit
                credit = max(earned, goal.trip_rig * away, goal.daily_guarantee * days)
                cost = out.cost + arc.cost + home.cost + goal.credit_price * credit
                cost += ends[np.uint32(out.end), np.uint32(home.end)]
                if (
                    cost < best.cost
                    and away <= limits.max_time_away
                    and days <= limits.max_days
                    and out.duties + home.duties < limits.max_duties
                    and home.ready <= -ready[number]
                    and _keeps_caps(limits, out, arc, home)
                    and not runs << np.uint64(1) & home.runs
                    and not (
                        goal.elementary
                        and _overlap(paths, outward[0], homeward[0], start, number, end)
                    )
                ):
                    best.cost, best.credit = cost, credit
                    best.arc, best.outward, best.homeward = number, start, end
                    if goal.lists_all:
                        choices[min(listed, len(choices) - 1)] = best
                        best.cost, best.arc, listed = goal.threshold, -1, listed + 1
        for place in range(duty.path, duty.path + duty.length * (best.arc >= 0)):
            flight = paths.flight[flight_of(paths.legs[place])]
            if is_operated(paths.legs[place]) and best.cost < choices[flight].cost:
                choices[flight] = best
    return listed


@inner_kernel
def _keeps_caps(limits: Limits, out: Any, arc: Any, home: Any) -> bool:
    """The chains keep the caps, so the sum of all three spills no further than a guard bit."""
    fit = True
    for word in range(len(limits.guards)):
        amounts = out.amounts[word] + arc.amounts[word] + home.amounts[word]
        fit &= fits_word(amounts, limits.rotation_caps[word], limits.guards[word])
    return fit


@inner_kernel
def _overlap(
    paths: Paths, outward: Records, homeward: Records, start: int, arc: int, end: int
) -> bool:
    """Whether the rotation would operate a flight twice."""
    if repeats(paths, homeward, wide(end), wide(arc)):
        return True
    while not repeats(paths, outward, wide(start), wide(arc)):
        if homeward[end].arc < 0:
            return False
        arc, end = homeward[end].arc, homeward[end].parent
    return True


@lean_kernel
def spell_out(
    paths: Paths, outward: Records, homeward: Records, choices: Records, start: Integers, legs: Any
) -> None:
    """Set where each rotation's legs start and, if there is room, the legs themselves."""
    for number in range(len(choices)):
        choice, middle = choices[number], start[number]
        chain = outward[choice.outward]
        while chain.arc >= 0:
            middle += paths.duties[chain.arc].length
            chain = outward[chain.parent]
        chain, place = outward[choice.outward], middle
        while chain.arc >= 0:
            place -= paths.duties[chain.arc].length
            _copy_legs(paths, chain.arc, legs, place)
            chain = outward[chain.parent]
        chain, place = homeward[choice.homeward], _copy_legs(paths, choice.arc, legs, middle)
        while chain.arc >= 0:
            place = _copy_legs(paths, chain.arc, legs, place)
            chain = homeward[chain.parent]
        start[number + 1] = place


@inner_kernel
def _copy_legs(paths: Paths, arc: int, legs: Any, place: int) -> int:
    duty = paths.duties[arc]
    for offset in range(duty.length if len(legs) else 0):
        legs[place + offset] = renumbered_leg(paths.legs[duty.path + offset], paths.flight)
    return int(place + duty.length)
