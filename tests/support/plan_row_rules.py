"""Rules on the whole plan, which between them put every kind of amount in a `PlanRow`.

`with_plan_rows(seed)` gives a tiny problem under some of them, for `brute_force` to solve. Each
rule's `count` is plain Python, and shares nothing with its `amount`.
"""

import math
import random
from collections import Counter

import numpy as np
from attrs import evolve, field, frozen

from crewpair.crew import Breach, lay_out, pieces
from support.airline_problems import random_airline_problem
from support.brute_force import best_plan, idle_crews_may_pay, legal_rotations

DAY, NOON = 1440, 720
PRICES = (0.5, 3, 40, 250, 1000, 10_000)


def operates(rotation):
    return any(duty.operated for duty in rotation.duties)


@frozen(kw_only=True)
class Ranged:
    """Holds the total of `count` within a range. Only a kind that `takes_least` may have one."""

    takes_least = True
    rate: float = 40
    least: float = -math.inf
    most: float = math.inf
    bases: tuple | None = None

    def judge(self, rotation):
        return None

    def counts(self, rotation):
        """What it adds to each of the rule's totals. `brute_force` merges plans by these."""
        if self.bases is not None and rotation.base not in self.bases:
            return {}
        return {"total": self.count(rotation) * operates(rotation) + self.credited(rotation)}

    def credited(self, rotation):
        return 0

    def totals(self, rotations):
        totals = Counter(total=0)
        for rotation in rotations:
            totals.update(self.counts(rotation))
        return totals

    def price_plan(self, rotations):
        totals = self.totals(rotations).values()
        return self.rate * sum(max(0, self.least - each, each - self.most) for each in totals)

    def row(self, amount):
        return pieces.PlanRow(
            amount,
            price=self.rate,
            least=self.least,
            most=self.most,
            bases=self.bases,
            name=self.name,
        )

    def compile(self, legs):
        return [self.row(self.amount(legs))]


class Seats(Ranged):
    """Each leg counts 1, and 3 if it is ridden."""

    name = "seats"

    def count(self, rotation):
        return sum(3 if leg.deadhead else 1 for leg in rotation.legs)

    def amount(self, legs):
        return pieces.LegPrice(1 + 2 * legs.deadhead)


class Changes(Ranged):
    name, takes_least = "changes", False

    def count(self, rotation):
        return sum(one.changes_aircraft(other) for one, other in rotation.connections)

    def amount(self, legs):
        return pieces.AircraftChange(price=1)


class HoursSat(Ranged):
    name, takes_least = "hours-sat", False

    def count(self, rotation):
        return sum((other.start - one.end) / 60 for one, other in rotation.connections)

    def amount(self, legs):
        return pieces.ConnectionPrice(lambda a, b: (legs.departure[b] - legs.arrival[a]) / 60)


class Layovers(Ranged):
    """A rest counts 2 away from the crew's base, and 1 there."""

    name = "layovers"

    def count(self, rotation):
        return sum(1 + (duty.destination != rotation.base) for duty, _ in rotation.rests)

    def amount(self, legs):
        return pieces.LayoverPrice(1 + (legs.destination != legs.base))


class RestHours(Ranged):
    name = "rest-hours"

    def count(self, rotation):
        return sum((after.report - before.release) // 60 for before, after in rotation.rests)

    def amount(self, legs):
        return pieces.RestPrice(lambda a, b: (legs.report[b] - legs.release[a]) // 60)


class DutyEnds(Ranged):
    """A duty counts 1 if it reports before noon, in base time, and 2 if it ends with a ride."""

    name = "duty-ends"

    def count(self, rotation):
        return sum(
            (rotation.base_time(duty.report) % DAY < NOON) + 2 * duty.legs[-1].deadhead
            for duty in rotation.duties
        )

    def amount(self, legs):
        early = legs.base_time(legs.report) % DAY < NOON
        return pieces.DutyPrice(first=1 * early, last=2 * legs.deadhead)


class LongDuties(Ranged):
    name, takes_least = "long-duties", False

    def count(self, rotation):
        return sum(duty.length > 240 and duty.operated > 1 for duty in rotation.duties)

    def amount(self, legs):
        return pieces.DutyPrice(first=1, when=pieces.DutyTest(duty_time_over=240, legs_over=1))


class Crews(Ranged):
    name = "crews"

    def count(self, rotation):
        return 1

    def amount(self, legs):
        return pieces.RotationPrice(first=1)


class MorningShare(Ranged):
    """The rotations that report before noon, less 60% of all."""

    name = "morning-share"

    def count(self, rotation):
        return (rotation.base_time(rotation.duties[0].report) % DAY < NOON) - 0.6

    def amount(self, legs):
        return pieces.RotationPrice(first=(legs.base_time(legs.report) % DAY < NOON) - 0.6)


class Midnights(Ranged):
    """The midnights that crews are away for, as the difference of two signed tables."""

    name = "midnights"

    def count(self, rotation):
        report, release = rotation.duties[0].report, rotation.duties[-1].release
        return rotation.base_time(release) // DAY - rotation.base_time(report) // DAY

    def amount(self, legs):
        return pieces.RotationPrice(first=-legs.first_day, last=legs.base_time(legs.release) // DAY)


@frozen(kw_only=True)
class Credited(Ranged):
    """`credit` must be the problem's own."""

    name = "credited"
    credit: object = field(repr=False)

    def count(self, rotation):
        return 0

    def credited(self, rotation):
        return self.credit.of_rotation(rotation)

    def amount(self, legs):
        return pieces.CreditAmount()


class Payroll(Credited):
    """Credit, with 90 minutes more for each rest and 25 for each rotation."""

    name = "payroll"

    def count(self, rotation):
        return 90 * len(rotation.rests) + 25

    def amount(self, legs):
        return [pieces.CreditAmount(), pieces.LayoverPrice(90), pieces.RotationPrice(last=25)]


class Hardship(Ranged):
    """Several amounts in one row, beside a price and a limit for each rotation."""

    name, takes_least = "hardship", False

    def judge(self, rotation):
        return Breach("three rides") if sum(leg.deadhead for leg in rotation.legs) > 2 else None

    def price(self, rotation):
        return 7 * len(rotation.rests)

    def count(self, rotation):
        return len(rotation.connections) + 0.5 * sum(leg.deadhead for leg in rotation.legs)

    def compile(self, legs):
        amount = [pieces.ConnectionPrice(lambda a, b: 1), pieces.LegPrice(0.5 * legs.deadhead)]
        return [pieces.RotationCap(1 * legs.deadhead, 2), self.row(amount), pieces.LayoverPrice(7)]


class DailyDuties(Ranged):
    """A row for each day, by UTC, on the duties that report then. A repeating schedule's days run
    on past its period, so its tables and even its rows depend on the timetable."""

    name, takes_least = "daily-duties", False

    def counts(self, rotation):
        counted = operates(rotation) and (self.bases is None or rotation.base in self.bases)
        return Counter(duty.report // DAY for duty in rotation.duties if counted)

    def compile(self, legs):
        days = legs.report // DAY
        return [self.row(pieces.DutyPrice(first=1 * (days == day))) for day in np.unique(days)]


KINDS = (
    *(Seats, Changes, HoursSat, Layovers, RestHours, DutyEnds, LongDuties),
    *(Crews, MorningShare, Midnights, Credited, Payroll, Hardship, DailyDuties),
)


def make(kind, credit, **options):
    """A rule of any kind, for a problem whose rules have that `credit`."""
    return kind(credit=credit, **options) if issubclass(kind, Credited) else kind(**options)


def with_plan_rows(seed, flights=6):
    """Dated or repeating, under one to three of the rules. Their ranges usually shut out the plan
    that is best without them, and suit some other plan."""
    rng = random.Random(seed)
    for _ in range(12):
        problem = random_airline_problem(rng.randrange(10**6), flights)
        legal = list(legal_rotations(problem))
        repriced = [each._replace(cost=1000 * rng.random()) for each in legal]
        best, other = (best_plan(problem, each).rotations for each in (legal, repriced))
        if set(best) != set(other) and len(legal) < 400:
            break
    plans = [[lay_out(problem, rotation) for rotation in plan] for plan in (best, other)]
    drawn = [_draw(kind, rng, problem.rules, plans) for kind in rng.sample(KINDS, len(KINDS))]
    if problem.rules.period and problem.rules.limits.max_duty_time is None:
        # `columns` cannot test duties that have no end.
        drawn = [rule for rule in drawn if not isinstance(rule, LongDuties)]
    if rng.random() < 0.9:
        drawn.sort(key=lambda rule: rule.price_plan(plans[0]) <= rule.price_plan(plans[1]))
    asked = evolve(problem, rules=evolve(problem.rules, custom=drawn[: rng.randint(1, 3)]))
    if idle_crews_may_pay(asked):
        # `brute_force` tries no rotation that only rides.
        custom = [
            evolve(rule, least=-math.inf) if isinstance(rule, Credited) else rule
            for rule in asked.rules.custom
        ]
        asked = evolve(problem, rules=evolve(problem.rules, custom=custom))
    return asked


def _draw(kind, rng, rules, plans):
    bases = tuple(rng.sample(rules.bases, rng.randint(1, len(rules.bases))))
    rule = make(kind, rules.credit, rate=rng.choice(PRICES), bases=rng.choice([None, bases]))
    now, wanted = (max(rule.totals(plan).values()) for plan in plans)
    # Some ranges lie between the two plans, or beyond both.
    end = round(now + (wanted - now) * rng.choice([1, 1, 1, 0.5, 1.5]), 2)
    width = rng.choice([math.inf, math.inf, 0, 1]) if kind.takes_least else math.inf
    if kind.takes_least and wanted > now:
        return evolve(rule, least=end, most=end + width)
    end = end if kind is MorningShare else max(0, end)
    return evolve(rule, least=end - width, most=end)
