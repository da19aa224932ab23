"""Duties as arcs between ports: what each costs, earns and uses by one base's clock."""

from typing import Any

import numpy as np

from crewpair_plugins.colgen.arrays import Records
from crewpair_plugins.columns.legs import is_ridden
from crewpair_plugins.columns.network.records import WORDS, DutyTables, Lane, Limits, Pay, record
from crewpair_plugins.compiled import inner_kernel, lean_kernel
from crewpair_plugins.compiled.vectors import SHADE

DAY = 1440
ARC = record(
    cost=np.float64,  # Infinite if it is illegal.
    credit=np.float64,
    first=np.int32,
    last=np.int32,
    amounts=WORDS,
    marks=np.uint64,  # The places in forbidden runs that it fits.
    rest=np.int32,  # The least rest after it, for its own length.
    has_fdp=np.bool_,
)
# As much of an arc as a completion bound needs, with its figures shaded.
OUTLINE = record(cost=np.float32, credit=np.float32, last=np.int32)


@lean_kernel
def make_arcs(
    duties: Records,
    chosen: Any,
    legs: Records,
    tables: DutyTables,
    limits: Limits,
    pay: Pay,
    clock: int,
    arcs: Records,
    outlines: Records,
) -> None:
    """For each chosen duty. If `outlines` are wanted, `arcs` need only be one, as scratch space."""
    for number in range(len(chosen)):
        duty, arc = duties[np.uint32(chosen[number])], arcs[0 if len(outlines) else number]
        rules, end = tables.rules[clock, duty.first], legs[duty.last]
        minutes = end.release - legs[duty.first].report
        arc.first, arc.last, arc.has_fdp, arc.marks = duty.first, duty.last, duty.fdp > 0, 0
        arc.cost = duty.cost + rules.price + tables.rules[clock, duty.last].end_price
        arc.cost += tables.by_length[min(minutes, len(tables.by_length) - 1)]
        arc.cost += tables.by_ends[rules.row, end.column]
        if duty.barred >> np.uint64(clock) & np.uint64(1):
            arc.cost = np.inf
        rigged = pay.duty_rig * minutes
        if pay.night_minutes:
            night = _night_by(rules.night + minutes, pay) - _night_by(rules.night, pay)
            rigged += (pay.night_rig - pay.duty_rig) * night
        arc.credit = max(duty.credit, pay.duty_guarantee, rigged)
        for word in range(len(limits.guards)):
            totals = _packed(limits.duty_time, word, minutes) + _packed(limits.fdp, word, duty.fdp)
            arc.amounts[word] = duty.amounts[word] + totals
        for each in range(len(tables.effects)):
            test = tables.tests[clock, duty.first, each]
            picks = minutes > test.duty_time and duty.fdp > test.fdp and duty.operated > test.legs
            if picks and tables.tests[clock, duty.last, each].ends:
                arc.cost += test.price
                for word in range(len(limits.guards)):
                    arc.amounts[word] += tables.effects[each].amounts[word]
                arc.marks |= tables.effects[each].marks
        arc.rest = minutes * limits.rest_after_duty
        if limits.rest_after_ride and is_ridden(duty.last):
            arc.rest = max(arc.rest, minutes - duty.fdp)
        if len(outlines):
            outline = outlines[number]
            outline.cost = arc.cost * (1 - SHADE if arc.cost > 0 else 1 + SHADE)
            outline.credit, outline.last = arc.credit * (1 - SHADE), duty.last


@inner_kernel
def _night_by(minutes: int, pay: Pay) -> int:
    """The minutes of night among so many from the opening of its window."""
    return minutes // DAY * pay.night_minutes + min(minutes % DAY, pay.night_minutes)


@inner_kernel
def _packed(lane: Lane, word: int, amount: int) -> Any:
    return np.uint64((min(amount, lane.cap + 1) & lane.mask * (word == lane.word)) << lane.shift)
