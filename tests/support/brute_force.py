"""The optimum of a tiny problem, by trying every sequence of legs under `plain_rules`.

No partial rotation is compared with another, and none is ended because it reaches a base.
"""

import math
from collections import Counter, defaultdict
from functools import cache
from itertools import combinations
from typing import NamedTuple

from crewpair.crew import Breach, Leg, Rotation, lay_out
from support import plain_rules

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


def brute_force(problem):
    """The fewest uncovered flights, and the least cost with that few. Quick up to about 8 flights.

    With deadheads, a repeating schedule needs `max_legs`, `max_deadheads` or `max_time_away`.
    """
    _check_that_idle_crews_never_pay(problem.rules)
    rotations = list(legal_rotations(problem))
    required = {flight.name for flight in problem.schedule if flight.cover == "required"}
    candidates = sorted(required & set().union(*(each.operated for each in rotations)))
    for size in range(len(candidates), -1, -1):
        cost = min(
            _cheapest_plan(problem, rotations, required, set(covered))
            for covered in combinations(candidates, size)
        )
        if cost < math.inf:
            break
    return len(required) - size, cost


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


def _cheapest_plan(problem, rotations, required, covered):
    """The least cost of operating just these of the required flights, and riding no other."""
    rules, uncovered = problem.rules, required - covered
    # For each set of flights: the least cost of a rotation, by the credit that each base earns.
    choices = defaultdict(dict)
    for each in rotations:
        if not uncovered & (each.operated | each.ridden):
            earned = tuple(each.credit * (base == each.rotation.base) for base in rules.bases)
            _keep_cheaper(choices[each.operated], earned, each.cost)

    @cache
    def plans(left):
        if not left:
            return {(0,) * len(rules.bases): 0}
        first = min(left)
        found = {} if first in required else dict(plans(left - {first}))
        for names in (names for names in choices if first in names and names <= left):
            for earned, cost in choices[names].items():
                for others, rest in plans(left - names).items():
                    total = tuple(round(a + b, 9) for a, b in zip(earned, others, strict=True))
                    _keep_cheaper(found, total, cost + rest)
        return found

    optional = {flight.name for flight in problem.schedule if flight.cover == "optional"}
    costs = (
        cost + plain_rules.staffing_cost(rules, dict(zip(rules.bases, earned, strict=True)))
        for earned, cost in plans(frozenset(covered | optional)).items()
    )
    return min(costs, default=math.inf)


def _keep_cheaper(costs, key, cost):
    costs[key] = min(cost, costs.get(key, math.inf))


def _check_that_idle_crews_never_pay(rules):
    """Rotations that only ride are not tried. They could pay only by filling several ranges."""
    floors = Counter(
        base
        for name, group in rules.staffing.items()
        if group.min_credit
        for base in group.bases or [name]
    )
    if floors and max(floors.values()) * rules.cost.staffing > rules.cost.credit:
        raise ValueError("A minute of credit saves more in staffing than it costs.")
