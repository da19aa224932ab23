"""Rules as an outsider would write them, which between them use every option of every piece.

`draw(kind, rng)` gives a rule with random options, and `draw_rules(rng)` a few different ones.
The figures suit legs of one to three hours. Most read local clocks, so airports need zones.
"""

import math
import zlib
from collections import Counter
from itertools import pairwise

import numpy as np
from attrs import field, fields, frozen

from crewpair.crew import Breach, credit_by_base, minutes_until, minutes_within, pieces
from crewpair.crew.pieces import FORBIDDEN, Cut, DutyTest, Piece

DAY = 1440
NIGHT, MORNING, EVENING = (22 * 60, 6 * 60), (5 * 60, 11 * 60), (16 * 60, 23 * 60)


def option(*choices):
    """The first is the default."""
    return field(default=choices[0], metadata={"choices": choices})


def window():
    return option(NIGHT, MORNING, EVENING)


def draw(kind, rng):
    return kind(**{each.name: rng.choice(each.metadata["choices"]) for each in fields(kind)})


def draw_rules(rng, count=3, kinds=None):
    return [draw(kind, rng) for kind in rng.sample(kinds or COMPILED, count)]


def inside(moment, window):
    """For a number or an array."""
    return (moment - window[0]) % DAY < (window[1] - window[0]) % DAY


def grade(code):
    """0, 1 or 2, for any airport."""
    return zlib.crc32(code.encode()) % 3


def breach_if(breaches):
    return Breach("it breaks an outsider's rule") if any(breaches) else None


def local_report(duty, rotation):
    return rotation.local(duty.report, duty.origin)


class OnlyPrices:
    def judge(self, rotation):
        return None


@frozen
class SitRange:
    """Longer connections after a ride, and shorter ones after landing in the window."""

    name = "sit-range"
    least: int = option(60, 45, 90)
    most: int = option(90, 60, 180)
    when: tuple = window()

    def judge(self, rotation):
        return breach_if(
            (a.deadhead and b.start - a.end < self.least)
            or (
                inside(rotation.local(a.end, a.flight.destination), self.when)
                and b.start - a.end > self.most
            )
            for a, b in rotation.connections
        )

    def compile(self, legs):
        late = inside(legs.local(legs.arrival, legs.destination), self.when)
        most = np.where(late, self.most, math.inf)
        return [pieces.ConnectionLimit(least=self.least * legs.deadhead, most=most)]


@frozen
class TerminalChange:
    """A change of aircraft takes longer, and costs more, at some airports."""

    name = "terminal-change"
    minutes: int = option(45, 30, 60)
    rate: float = option(20, 7.5, 150)

    def _changes(self, rotation):
        return [(a, b) for a, b in rotation.connections if a.changes_aircraft(b)]

    def judge(self, rotation):
        return breach_if(
            b.start - a.end < self.minutes * grade(a.flight.destination)
            for a, b in self._changes(rotation)
        )

    def price(self, rotation):
        return sum(self.rate * (1 + grade(b.flight.origin)) for _, b in self._changes(rotation))

    def compile(self, legs):
        grades = legs.by_airport(grade)[legs.destination]
        return [pieces.AircraftChange(least=self.minutes * grades, price=self.rate * (1 + grades))]


@frozen
class TightConnection:
    """A price for each minute under a buffer, and no short connection from operating to riding."""

    name = "tight-connection"
    buffer: int = option(75, 50, 120)
    rate: float = option(2, 0.5, 10)

    def judge(self, rotation):
        return breach_if(
            b.deadhead and not a.deadhead and b.start - a.end < self.buffer
            for a, b in rotation.connections
        )

    def price(self, rotation):
        short = (max(0, self.buffer - (b.start - a.end)) for a, b in rotation.connections)
        return self.rate * sum(short)

    def compile(self, legs):
        def price(inbound, outbound):
            short = np.maximum(0, self.buffer - (legs.departure[outbound] - legs.arrival[inbound]))
            to_ride = legs.deadhead[outbound] & ~legs.deadhead[inbound]
            return np.where(to_ride & (short > 0), FORBIDDEN, self.rate * short)

        return [pieces.ConnectionPrice(price)]


@frozen
class Landings:
    """A cap on a duty's legs, ridden or not: one fewer if it reports in the window, base time."""

    name = "landings"
    most: int = option(3, 2)
    when: tuple = window()

    def judge(self, rotation):
        return breach_if(
            len(duty.legs) > self.most - inside(rotation.base_time(duty.report), self.when)
            for duty in rotation.duties
        )

    def compile(self, legs):
        return [pieces.DutyCap(1, self.most - inside(legs.base_time(legs.report), self.when))]


@frozen
class DutyRiding:
    """A cap on the ridden minutes in a duty."""

    name = "duty-riding"
    most: int = option(120, 0, 200)

    def judge(self, rotation):
        return breach_if(duty.riding > self.most for duty in rotation.duties)

    def compile(self, legs):
        return [pieces.DutyCap(legs.duration * legs.deadhead, self.most)]


@frozen
class ShortDuty:
    """A duty that reports in the window is short, and shorter still away from base."""

    name = "short-duty"
    most: int = option(360, 300, 480)
    when: tuple = window()

    def judge(self, rotation):
        return breach_if(
            inside(local_report(duty, rotation), self.when)
            and duty.length > self.most - 60 * (duty.origin != rotation.base)
            for duty in rotation.duties
        )

    def compile(self, legs):
        applies = inside(legs.local(legs.report, legs.origin), self.when)
        most = self.most - 60 * (legs.origin != legs.base)
        return [pieces.DutyTimeLimit(np.where(applies, most, math.inf))]


@frozen
class FdpByLegs:
    """An FDP table that falls with the second leg and rises with the third."""

    name = "fdp-by-legs"
    most: int = option(400, 330, 520)
    when: tuple = window()
    steps = (0, -90, 30)

    def judge(self, rotation):
        def most(duty):
            early = inside(rotation.base_time(duty.report), self.when)
            return self.most + self.steps[min(duty.operated, 3) - 1] - 60 * early

        return breach_if(duty.operated and duty.fdp > most(duty) for duty in rotation.duties)

    def compile(self, legs):
        early = inside(legs.base_time(legs.report), self.when)
        return [pieces.FdpLimit([self.most + step - 60 * early for step in self.steps])]


@frozen
class DutyAllowances(OnlyPrices):
    """Prices for reporting in the window, for ending a duty away from base, and for overtime."""

    name = "duty-allowances"
    rate: float = option(40, 12.5, 300)
    overtime_after: int = option(240, 120, 400)
    when: tuple = window()

    def price(self, rotation):
        return sum(
            self.rate * inside(rotation.base_time(duty.report), self.when)
            + self.rate / 2 * (duty.destination != rotation.base)
            + max(0, duty.length - self.overtime_after) ** 2 / 64
            for duty in rotation.duties
        )

    def compile(self, legs):
        return [
            pieces.DutyPrice(
                first=self.rate * inside(legs.base_time(legs.report), self.when),
                last=self.rate / 2 * (legs.destination != legs.base),
                by_length=lambda minutes: np.maximum(0, minutes - self.overtime_after) ** 2 / 64,
            )
        ]


@frozen
class ShortCallOut(OnlyPrices):
    """A price that falls as a duty grows longer, so that a longer duty may be the cheaper."""

    name = "short-call-out"
    minutes: int = option(300, 180, 500)
    rate: float = option(1.5, 0.25, 4)

    def price(self, rotation):
        return sum(self.rate * max(0, self.minutes - duty.length) for duty in rotation.duties)

    def compile(self, legs):
        return pieces.DutyPrice(by_length=lambda time: self.rate * (self.minutes - time).clip(0))


@frozen
class HardDuty:
    """A price on a duty with several legs and a long FDP that touches the window, or a ban."""

    name = "hard-duty"
    rate: float = option(90, 25, FORBIDDEN)
    legs: int = option(1, 0, 2)
    fdp: int = option(200, 100, 320)
    when: tuple = window()

    def _count(self, rotation):
        return sum(
            duty.operated > self.legs
            and duty.fdp > self.fdp
            and bool(minutes_within(local_report(duty, rotation), duty.length, self.when))
            for duty in rotation.duties
        )

    def judge(self, rotation):
        return breach_if([self.rate == FORBIDDEN and self._count(rotation)])

    def price(self, rotation):
        return 0 if self.rate == FORBIDDEN else self.rate * self._count(rotation)

    def compile(self, legs):
        until = minutes_until(legs.local(legs.report, legs.origin), self.when)
        test = DutyTest(duty_time_over=until, fdp_over=self.fdp, legs_over=self.legs)
        return [pieces.DutyPrice(first=self.rate, when=test)]


@frozen
class DutyEnds:
    """A duty from base pays by its last airport's grade. One from elsewhere may not end at the
    `barred` grade, unless that is home."""

    name = "duty-ends"
    rate: float = option(30, 5, 200)
    barred: int = option(0, 1, 2)

    def judge(self, rotation):
        bases = {rotation.base}
        return breach_if(
            not {duty.origin, duty.destination} & bases and grade(duty.destination) == self.barred
            for duty in rotation.duties
        )

    def price(self, rotation):
        outbound = [duty for duty in rotation.duties if duty.origin == rotation.base]
        return sum(self.rate * grade(duty.destination) for duty in outbound)

    def compile(self, legs):
        grades, bases = legs.by_airport(grade), legs.base.ravel()
        away = np.tile(np.where(grades == self.barred, FORBIDDEN, 0), (len(bases), 1))
        away[np.arange(len(bases)), bases] = 0
        row = np.where(legs.origin == legs.base, 0, 1 + np.arange(len(bases))[:, None])
        return [pieces.DutyEndsPrice(row, legs.destination, np.vstack([self.rate * grades, away]))]


@frozen
class RestRange:
    """A longer rest at base, and a shorter one after a release in the window."""

    name = "rest-range"
    least: int = option(840, 660, 1200)
    most: int = option(900, 720, 1500)
    when: tuple = window()

    def judge(self, rotation):
        return breach_if(
            (a.destination == rotation.base and b.report - a.release < self.least)
            or (
                inside(rotation.local(a.release, a.destination), self.when)
                and b.report - a.release > self.most
            )
            for a, b in rotation.rests
        )

    def compile(self, legs):
        late = inside(legs.local(legs.release, legs.destination), self.when)
        least = self.least * (legs.destination == legs.base)
        return [pieces.RestLimit(least=least, most=np.where(late, self.most, math.inf))]


@frozen
class EarnedRest:
    """A rest is as long as the duty before it, or as its final ride. It needs a low `min_rest`."""

    name = "earned-rest"
    measure: str = option("duty_time", "final_ride")

    def judge(self, rotation):
        def least(duty):
            if self.measure == "duty_time":
                return duty.length
            return duty.length - duty.fdp if duty.legs[-1].deadhead else 0

        return breach_if(b.report - a.release < least(a) for a, b in rotation.rests)

    def compile(self, legs):
        return [pieces.RestAfter(self.measure)]


@frozen
class Hotels:
    """A price for each rest away from base, by airport, and no rest that starts in the window at
    an airport of the lowest grade."""

    name = "hotels"
    rate: float = option(50, 12.5, 400)
    when: tuple = window()

    def judge(self, rotation):
        return breach_if(
            grade(a.destination) == 0
            and inside(rotation.local(a.release, a.destination), self.when)
            for a, _ in rotation.rests
        )

    def price(self, rotation):
        places = [a.destination for a, _ in rotation.rests if a.destination != rotation.base]
        return sum(self.rate * (1 + grade(place)) for place in places)

    def compile(self, legs):
        grades = legs.by_airport(grade)[legs.destination]
        shut = (grades == 0) & inside(legs.local(legs.release, legs.destination), self.when)
        price = self.rate * (1 + grades) * (legs.destination != legs.base)
        return [pieces.LayoverPrice(np.where(shut, FORBIDDEN, price))]


@frozen
class ShortRest:
    """A price for each minute of rest under a target. A short rest may not end in the window."""

    name = "short-rest"
    target: int = option(840, 700, 1100)
    rate: float = option(0.5, 0.125, 3)
    when: tuple = window()

    def judge(self, rotation):
        return breach_if(
            b.report - a.release < self.target and inside(local_report(b, rotation), self.when)
            for a, b in rotation.rests
        )

    def price(self, rotation):
        short = (max(0, self.target - (b.report - a.release)) for a, b in rotation.rests)
        return self.rate * sum(short)

    def compile(self, legs):
        early = inside(legs.local(legs.report, legs.origin), self.when)

        def price(inbound, outbound):
            short = np.maximum(0, self.target - (legs.report[outbound] - legs.release[inbound]))
            return np.where(early[outbound] & (short > 0), FORBIDDEN, self.rate * short)

        return [pieces.RestPrice(price)]


@frozen
class NightFlying:
    """A price for each operated minute in the window, and no ride that departs in it."""

    name = "night-flying"
    rate: float = option(0.5, 0.125, 2)
    when: tuple = window()

    def _start(self, leg, rotation):
        return rotation.local(leg.start, leg.flight.origin)

    def judge(self, rotation):
        rides = [leg for leg in rotation.legs if leg.deadhead]
        return breach_if(inside(self._start(leg, rotation), self.when) for leg in rides)

    def price(self, rotation):
        return self.rate * sum(
            int(minutes_within(self._start(leg, rotation), leg.end - leg.start, self.when))
            for leg in rotation.legs
            if not leg.deadhead
        )

    def compile(self, legs):
        start = legs.local(legs.departure, legs.origin)
        price = self.rate * minutes_within(start, legs.flying, self.when)
        barred = legs.deadhead & inside(start, self.when)
        return [pieces.LegPrice(np.where(barred, FORBIDDEN, price))]


@frozen
class BlockTime:
    """A cap on a rotation's operated minutes."""

    name = "block-time"
    most: int = option(300, 220, 480)

    def judge(self, rotation):
        return breach_if([sum(duty.flying for duty in rotation.duties) > self.most])

    def excludes(self, flight):
        return "it is longer than the cap" if flight.duration > self.most else None

    def compile(self, legs):
        return [pieces.RotationCap(legs.flying, self.most)]


@frozen
class DutyTotal:
    """A cap on a rotation's duties, duty time or FDP."""

    name = "duty-total"
    measure: str = option("duty_time", "fdp", "duties")
    duties: int = option(2, 1, 3)

    @property
    def most(self):
        return self.duties * (1 if self.measure == "duties" else 270)

    def judge(self, rotation):
        used = {
            "duties": len(rotation.duties),
            "duty_time": sum(duty.length for duty in rotation.duties),
            "fdp": sum(duty.fdp for duty in rotation.duties),
        }
        return breach_if([used[self.measure] > self.most])

    def compile(self, legs):
        return [pieces.DutyTotalCap(self.measure, self.most)]


@frozen
class FewNights:
    """A cap on the duties that touch the window, in base time."""

    name = "few-nights"
    most: int = option(1, 0, 2)
    when: tuple = window()

    def judge(self, rotation):
        nights = sum(
            bool(minutes_within(rotation.base_time(duty.report), duty.length, self.when))
            for duty in rotation.duties
        )
        return breach_if([nights > self.most])

    def compile(self, legs):
        night = DutyTest(duty_time_over=minutes_until(legs.base_time(legs.report), self.when))
        return [pieces.DutyTotalCap(night, self.most)]


@frozen
class BusyThenNight:
    """No duty with more than `legs` operated legs is followed by one that touches the window."""

    name = "busy-then-night"
    legs: int = option(0, 1)
    fdps_only: bool = option(True, False)
    when: tuple = window()

    def judge(self, rotation):
        duties = [duty for duty in rotation.duties if duty.operated or not self.fdps_only]
        return breach_if(
            a.operated > self.legs
            and minutes_within(local_report(b, rotation), b.length, self.when)
            for a, b in pairwise(duties)
        )

    def compile(self, legs):
        until = minutes_until(legs.local(legs.report, legs.origin), self.when)
        tests = [DutyTest(legs_over=self.legs), DutyTest(duty_time_over=until)]
        return [pieces.ForbiddenRun(tests, self.fdps_only)]


@frozen
class LongRun:
    """No `count` duties in a row are each longer than `minutes`."""

    name = "long-run"
    count: int = option(2, 1, 3)
    minutes: int = option(150, 100, 300)

    def judge(self, rotation):
        marks = "".join("x" if duty.length > self.minutes else "." for duty in rotation.duties)
        return breach_if(["x" * self.count in marks])

    def compile(self, legs):
        return [pieces.ForbiddenRun([DutyTest(duty_time_over=self.minutes)] * self.count)]


@frozen
class ShortTrip:
    """Caps on time away and on calendar days."""

    name = "short-trip"
    minutes: int = option(1800, 1000, 2900)
    days: int = option(2, 1, 3)

    def judge(self, rotation):
        return breach_if([rotation.time_away > self.minutes, rotation.days > self.days])

    def compile(self, legs):
        return [pieces.TimeAwayLimit(self.minutes), pieces.DayLimit(self.days)]


@frozen
class Commuting:
    """A price for starting in the window and one for ending in it. No rotation ends on a ride."""

    name = "commuting"
    rate: float = option(80, 15, 500)
    may_ride_home: bool = option(False, True)
    when: tuple = window()

    def judge(self, rotation):
        return breach_if([rotation.legs[-1].deadhead and not self.may_ride_home])

    def price(self, rotation):
        ends = rotation.duties[0].report, rotation.duties[-1].release
        return sum(self.rate * inside(rotation.base_time(end), self.when) for end in ends)

    def compile(self, legs):
        first, last = (
            self.rate * inside(legs.base_time(ends), self.when)
            for ends in (legs.report, legs.release)
        )
        barred = legs.deadhead & (not self.may_ride_home)
        return [pieces.RotationPrice(first=first, last=np.where(barred, FORBIDDEN, last))]


@frozen
class PerDiem(OnlyPrices):
    """Prices for each minute away, and for each of those that is not operated."""

    name = "per-diem"
    away: float = option(0.25, 0, 1)
    waiting: float = option(0.125, 0.5)

    def price(self, rotation):
        waiting = rotation.time_away - sum(duty.flying for duty in rotation.duties)
        return self.away * rotation.time_away + self.waiting * waiting

    def compile(self, legs):
        return [pieces.TimePrice(away=self.away, waiting=self.waiting)]


@frozen
class CabinPay(OnlyPrices):
    """A second pay formula, which a solver cannot add to the first."""

    name = "cabin-pay"
    guarantee: int = option(200, 0)
    duty_rig: float = option(0.5, 0)
    night_rig: float = option(0.75, 1)
    trip_rig: float = option(0.25, 0)
    daily: int = option(240, 0)
    when: tuple = window()

    def price(self, rotation):
        def of_duty(duty):
            night = int(minutes_within(rotation.base_time(duty.report), duty.length, self.when))
            rigged = self.night_rig * night + self.duty_rig * (duty.length - night)
            return max(duty.flying, self.guarantee, rigged)

        floors = self.trip_rig * rotation.time_away, self.daily * rotation.days
        return 0.5 * max(sum(map(of_duty, rotation.duties)), *floors)

    def compile(self, legs):
        return pieces.PayFormula(
            price=0.5,
            leg_credit=legs.flying,
            duty_guarantee=self.guarantee,
            duty_rig=self.duty_rig,
            night_rig=self.night_rig,
            night=self.when,
            trip_rig=self.trip_rig,
            daily_guarantee=self.daily,
        )


@frozen
class Revisits(Piece):
    """A piece that no solver knows: a price for each landing at an airport after the first."""

    rate: float
    most: int

    def price_of(self, walk):
        landings = Counter(walk.legs.destination[walk.path].tolist())
        again = sum(landings.values()) - len(landings)
        return FORBIDDEN if again > self.most else self.rate * again

    def cut(self, legs):
        return Cut(0.0, 0.0)


@frozen
class Variety:
    """Prices and limits the landings at airports already seen, with a piece of its own."""

    name = "variety"
    rate: float = option(70, 10, 600)
    most: int = option(1, 0, 2)

    def _again(self, rotation):
        return len(rotation.legs) - len({leg.flight.destination for leg in rotation.legs})

    def judge(self, rotation):
        return breach_if([self._again(rotation) > self.most])

    def price(self, rotation):
        return self.rate * self._again(rotation)

    def compile(self, legs):
        return [Revisits(self.rate, self.most)]


@frozen
class FewLegs(OnlyPrices):
    """A price on rotations of few legs. It has no `compile`, and a cut at base raises it."""

    name = "few-legs"
    rate: float = option(400, 50, 2000)
    legs: int = option(4, 3, 5)

    def price(self, rotation):
        return self.rate * max(0, self.legs - len(rotation.legs))


@frozen
class EvenLoad(OnlyPrices):
    """A price on the spread of flying between a plan's rotations."""

    name = "even-load"
    rate: float = option(3, 0.5, 10)

    def price_plan(self, rotations):
        flying = [sum(duty.flying for duty in each.duties) for each in rotations]
        return self.rate * (max(flying, default=0) - min(flying, default=0))


@frozen
class BaseQuota(OnlyPrices):
    """A range for one base's credit, as `[staffing]` would set it under these `credit` rules."""

    name = "base-quota"
    credit: object
    base: str = "HB"
    least: float = 300
    most: float = 600
    rate: float = 0.5

    def price_plan(self, rotations):
        earned = credit_by_base(self.credit, rotations).get(self.base, 0)
        return self.rate * max(0, self.least - earned, earned - self.most)

    def compile(self, legs):
        return pieces.CreditRange(
            bases=(self.base,), price=self.rate, least=self.least, most=self.most, name=self.name
        )


@frozen
class LongTrips(OnlyPrices):
    """A price for each day after the first, if the crew operates out and home. One base's crews
    are also paid for each ride."""

    name = "long-trips"
    rate: float = 80
    base: str = "HB"

    def price(self, rotation):
        rides = [leg.deadhead for leg in rotation.legs]
        days = (rotation.days - 1) * (not rides[0] and not rides[-1])
        return self.rate * (days + sum(rides) * (rotation.base == self.base))

    def compile(self, legs):
        ends = {"first": self.rate * ~legs.deadhead, "last": ~legs.deadhead}
        yield pieces.RotationDaysPrice(lambda first_day, days: days - 1, **ends)
        yield pieces.AtBases(pieces.LegPrice(self.rate * legs.deadhead), [self.base])


# Rules that a solver can search with, and count in its bound.
COMPILED = (
    *(SitRange, TerminalChange, TightConnection),
    *(Landings, DutyRiding, ShortDuty, FdpByLegs, DutyAllowances, ShortCallOut, HardDuty, DutyEnds),
    *(RestRange, EarnedRest, Hotels, ShortRest),
    *(NightFlying, BlockTime, DutyTotal, FewNights, BusyThenNight, LongRun, ShortTrip),
    *(Commuting, PerDiem),
)
# Rules about one rotation that it may only be able to screen.
SCREENED = (CabinPay, Variety, FewLegs)
