"""The things that a house rule counts in a rotation. Their attributes are what `where` asks."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from operator import attrgetter
from typing import Any, NamedTuple

from attrs import define, evolve

from crewpair.core.durations import DAY
from crewpair.crew.model.house import HouseRule
from crewpair.crew.model.timeline import Duty, TimedLeg, TimedRotation

# A crew that is released before this time of day takes its room for the night before.
NIGHT_ENDS = 5 * 60
# Schedules do not say how many a flight carries.
PILOTS = 2


@define
class LegThing:
    rotation: TimedRotation
    leg: TimedLeg

    deadhead = property(attrgetter("leg.deadhead"))
    origin = property(attrgetter("leg.flight.origin"))
    destination = property(attrgetter("leg.flight.destination"))
    minutes = property(lambda self: self.leg.end - self.leg.start)
    pilots = property(lambda self: PILOTS)
    departs = property(lambda self: self.rotation.local(self.leg.start, self.origin))
    arrives = property(lambda self: self.rotation.local(self.leg.end, self.destination))

    def __str__(self) -> str:
        return f"the leg {self.leg.flight.name}"


@define
class Gap:
    """A connection; or a rest, from release to report; or the `night` of a rest, from 0."""

    rotation: TimedRotation
    before: TimedLeg
    after: TimedLeg
    start: int
    minutes: int
    night: int = 0

    airport = property(attrgetter("after.flight.origin"))
    change = property(lambda self: self.before.changes_aircraft(self.after))
    inbound = property(lambda self: LegThing(self.rotation, self.before))
    outbound = property(lambda self: LegThing(self.rotation, self.after))

    @property
    def day(self) -> int:
        released = self.rotation.local(self.start, self.before.flight.destination)
        return (released - NIGHT_ENDS) // DAY + self.night

    def __str__(self) -> str:
        return f"the {self.minutes} minutes at {self.airport} before {self.after.flight.name}"


@define
class Stretch:
    """A duty; or a whole rotation; or the `nth` of its days, from 0."""

    rotation: TimedRotation
    opening: Duty
    closing: Duty
    nth: int = 0

    first = property(lambda self: LegThing(self.rotation, self.opening.legs[0]))
    last = property(lambda self: LegThing(self.rotation, self.closing.legs[-1]))
    report = property(lambda self: self.rotation.local(self.opening.report, self.opening.origin))
    minutes = property(attrgetter("opening.length"))
    legs = property(attrgetter("opening.operated"))
    days = property(attrgetter("rotation.days"))
    day = property(lambda self: self.report // DAY + self.nth)

    def __str__(self) -> str:
        return f"the flying from {self.first.leg.flight.name} to {self.last.leg.flight.name}"


def _connections(rotation: TimedRotation) -> Iterator[Gap]:
    return (Gap(rotation, a, b, a.end, b.start - a.end) for a, b in rotation.connections)


def _rests(rotation: TimedRotation) -> Iterator[Gap]:
    for one, two in pairwise(rotation.duties):
        yield Gap(rotation, one.legs[-1], two.legs[0], one.release, two.report - one.release)


def nights_in(minutes: Any) -> Any:
    """A rest has a night for each 24 hours that it starts."""
    return -(-minutes // DAY)


def _nights(rotation: TimedRotation) -> Iterator[Gap]:
    for rest in _rests(rotation):
        yield from (evolve(rest, night=night) for night in range(nights_in(rest.minutes)))


def _days(rotation: TimedRotation, days: int) -> Iterator[Stretch]:
    return (Stretch(rotation, rotation.duties[0], rotation.duties[-1], n) for n in range(days))


THINGS: dict[str, Callable[[TimedRotation], Iterable[Any]]] = {
    "legs": lambda rotation: (LegThing(rotation, leg) for leg in rotation.legs),
    "connections": _connections,
    "duties": lambda rotation: (Stretch(rotation, duty, duty) for duty in rotation.duties),
    "rests": _rests,
    "nights": _nights,
    "rotations": lambda rotation: _days(rotation, 1),
    "days": lambda rotation: _days(rotation, rotation.days),
}


def things_in(rule: HouseRule, rotations: Iterable[TimedRotation]) -> list[Any]:
    """Every thing of the rule's kind in the rotations of its bases."""
    bases, things = rule.bases, THINGS[rule.count]
    return [one for each in rotations if not bases or each.base in bases for one in things(each)]


def meeting(rule: HouseRule, things: list[Any]) -> list[Any]:
    """Those that meet its conditions."""
    for key, test in rule.conditions:
        fact = attrgetter(key)
        things = [each for each in things if test(fact(each))]
    return things


class Tally(NamedTuple):
    """A plan's things that meet a rule's conditions, and all of their kind. With `each_day`, there
    are also those two counts for each day, by its number."""

    counted: int
    whole: int
    by_day: dict[int, tuple[int, int]]
    missed: float


def working(rotations: Iterable[TimedRotation]) -> Iterator[TimedRotation]:
    """A rotation that only rides counts toward no range, or idle crews could fill one."""
    return (each for each in rotations if any(duty.flying for duty in each.duties))


def tally(rule: HouseRule, rotations: Iterable[TimedRotation]) -> Tally:
    every = things_in(rule, working(rotations))
    chosen, by_day = meeting(rule, every), {}
    if rule.days:
        counts, wholes = (Counter(each.day for each in things) for things in (chosen, every))
        by_day = {day: (counts[day], wholes[day]) for day in rule.days}
    totals = by_day.values() or [(len(chosen), len(every))]
    return Tally(len(chosen), len(every), by_day, sum(rule.outside(*each) for each in totals))
