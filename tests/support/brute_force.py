"""The optimum of a tiny problem, by trying every sequence of legs under `plain_rules`.

No partial rotation is compared with another, and none is ended because it reaches a base.
"""

import math
from collections import Counter, defaultdict
from functools import cache
from itertools import combinations
from typing import NamedTuple

from crewpair.crew import Breach, Leg, Rotation, Timetable, compile_rows, lay_out, pieces
from support import house_rules, plain_rules

# More legs never lessen what a rotation has used of these.
ONLY_GROW = (
    *("max_legs", "max_deadheads", "max_duties", "max_duty_flying", "max_duty_legs"),
    *("max_connection", "max_rest", "max_time_away", "max_duty_time"),
)
REGULATED_TIME_AWAY = {"far117": 138 * plain_rules.HOUR, "easa": 168 * plain_rules.HOUR}


class Legal(NamedTuple):
    """A legal rotation, with the names of the flights that it operates and rides."""

    rotation: Rotation
    operated: frozenset
    ridden: frozenset
    cost: float
    credit: float


class Best(NamedTuple):
    uncovered: int
    cost: float
    rotations: tuple


def brute_force(problem):
    """The fewest uncovered flights, and the least cost with that few. Quick up to about 8 flights.

    With deadheads, a repeating schedule needs `max_legs`, `max_deadheads` or `max_time_away`.
    """
    if idle_crews_may_pay(problem):
        raise ValueError("A minute of credit saves more in its ranges than it costs.")
    return tuple(best_plan(problem, list(legal_rotations(problem)))[:2])


def best_plan(problem, rotations):
    """The best choice among some `legal_rotations`."""
    required = {flight.name for flight in problem.schedule if flight.cover == "required"}
    candidates = sorted(required & set().union(*(each.operated for each in rotations)))
    counted = [(each, _counts(problem, each)) for each in rotations]
    for size in range(len(candidates), -1, -1):
        plans = (
            plan
            for covered in combinations(candidates, size)
            for plan in _plans(problem, counted, required, set(covered))
        )
        if cheapest := min(plans, key=lambda plan: plan[0], default=None):
            break
    return Best(len(required) - size, *cheapest)


def coverable(problem):
    """The names of the flights that some legal rotation operates."""
    return set().union(*(each.operated for each in legal_rotations(problem)))


def legal_rotations(problem):
    """Every legal rotation that operates a flight."""
    rules = problem.rules
    ends = rules.limits.max_legs, rules.limits.max_deadheads, rules.limits.max_time_away
    if rules.period and rules.deadheads and ends == (None, None, None):
        raise ValueError("Crews could ride for ever. Set max_legs, max_deadheads or max_time_away.")
    for base in rules.bases:
        for steps, shifts in _round_trips(problem, base, []):
            operated = frozenset(step.flight.name for step in steps if not step.rides)
            if not operated or any(plain_rules.broken(rules, shifts)):
                continue
            rotation = Rotation(base, [Leg(step.flight.name, step.rides) for step in steps])
            cost = plain_rules.cost(rules, shifts) + _plugins_price(problem, rotation)
            cost += house_rules.price(rules, house_rules.counts(rules, shifts))
            if cost < math.inf:
                ridden = frozenset(step.flight.name for step in steps if step.rides)
                credit = plain_rules.credit(rules, shifts) if rules.staffing else 0
                yield Legal(rotation, operated, ridden, cost, credit)


def _round_trips(problem, base, steps):
    rules = problem.rules
    place = steps[-1].flight.destination if steps else base
    operated = {step.flight.name for step in steps if not step.rides}
    for flight in (each for each in problem.schedule if each.origin == place):
        roles = [False] * (flight.cover != "ride" and flight.name not in operated)
        for rides in roles + [True] * rules.deadheads:
            if step := plain_rules.next_step(rules, steps, flight, rides):
                longer = [*steps, step]
                shifts = plain_rules.shifts_of(rules, longer)
                if not _beyond_mending(rules, shifts):
                    if flight.destination == base:
                        yield longer, shifts
                    yield from _round_trips(problem, base, longer)


def _beyond_mending(rules, shifts):
    used, landed = plain_rules.usage(rules, shifts), shifts[-1].steps[-1].on
    # A later airport may have a shorter debriefing, so these count only to the last landing.
    used["max_time_away"] = landed - shifts[0].report
    used["max_duty_time"] = landed - shifts[-1].report
    for name in ONLY_GROW:
        if (limit := getattr(rules.limits, name)) is not None and used[name] > limit:
            return True
    if used["max_time_away"] > REGULATED_TIME_AWAY.get(rules.regulation, math.inf):
        return True
    return any(plain_rules.forbidden_rests(rules, shifts))


def _plugins_price(problem, rotation):
    """Infinite if one of their rules forbids the rotation."""
    price = 0
    for rule in problem.rules.custom:
        timed = lay_out(problem, rotation)
        verdict = rule.judge(timed)
        if isinstance(verdict, Breach) or list(verdict or ()):
            return math.inf
        if callable(getattr(rule, "price", None)):
            price += rule.price(timed)
    return price


def _plan_rules(problem):
    return [rule for rule in problem.rules.custom if hasattr(rule, "price_plan")]


def _counts(problem, legal):
    """All that prices on the whole plan can tell of a rotation, as figures that add up.

    A rule may say what it reads, in `counts`. Otherwise it can tell every rotation apart.
    """
    counts = {("credit", legal.rotation.base): legal.credit}
    if (rules := problem.rules).house:
        shifts = plain_rules.shifts_of(rules, plain_rules.steps_of(problem, legal.rotation))
        counted = house_rules.counts(rules, shifts).items()
        counts |= {key: n for key, n in counted if rules.house[key[0]].miss}
    for number, rule in enumerate(_plan_rules(problem)):
        timed = lay_out(problem, legal.rotation)
        own = rule.counts(timed) if hasattr(rule, "counts") else {legal.rotation: 1}
        counts |= {(number, key): value for key, value in own.items()}
    return _added(counts.items(), ())


def _added(one, other):
    totals = dict(one)
    for key, value in other:
        totals[key] = round(totals.get(key, 0) + value, 9)
    return frozenset(pair for pair in totals.items() if pair[1])


def _plans(problem, counted, required, covered):
    """Costs and rotations of plans that operate just these required flights, and ride no other."""
    rules, uncovered = problem.rules, required - covered
    # For each set of flights: the cheapest rotation, by its counts.
    choices = defaultdict(dict)
    for each, counts in counted:
        if not uncovered & (each.operated | each.ridden):
            _keep_cheaper(choices[each.operated], counts, each.cost, (each.rotation,))

    @cache
    def plans(left):
        if not left:
            return {frozenset(): (0, ())}
        first = min(left)
        found = {} if first in required else dict(plans(left - {first}))
        for names in (names for names in choices if first in names and names <= left):
            for counts, (cost, chosen) in choices[names].items():
                for others, (rest, more) in plans(left - names).items():
                    _keep_cheaper(found, _added(counts, others), cost + rest, chosen + more)
        return found

    optional = {flight.name for flight in problem.schedule if flight.cover == "optional"}
    for counts, (cost, chosen) in plans(frozenset(covered | optional)).items():
        earned = {base: dict(counts).get(("credit", base), 0) for base in rules.bases}
        prices = [
            rule.price_plan([lay_out(problem, each) for each in chosen])
            for rule in _plan_rules(problem)
        ]
        for name, rule in rules.house.items():
            prices.append((rule.miss or 0) * house_rules.missed(rules, name, dict(counts)))
        yield cost + plain_rules.staffing_cost(rules, earned) + sum(prices), chosen


def _keep_cheaper(plans, key, cost, rotations):
    if key not in plans or cost < plans[key][0]:
        plans[key] = cost, rotations


def idle_crews_may_pay(problem):
    """Rotations that only ride are not tried. They could pay only by filling ranges of credit."""
    rules, saved = problem.rules, Counter()
    for name, group in rules.staffing.items():
        for base in (group.bases or [name]) if group.min_credit else ():
            saved[base] += rules.cost.staffing
    for rule in (rule for rule in _plan_rules(problem) if hasattr(rule, "compile")):
        for row in compile_rows(rule, Timetable(problem)):
            if pieces.CreditAmount() in row.amount and row.least > -math.inf:
                saved.update(dict.fromkeys(row.bases or rules.bases, row.price))
    return rules.deadheads and max(saved.values(), default=0) > rules.cost.credit
