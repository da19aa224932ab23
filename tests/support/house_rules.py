"""Random house rules, and a second reading of what they count. It takes only the settings from
crewpair."""

import random
from collections import Counter
from datetime import date, timedelta
from itertools import pairwise

from attrs import evolve

from support import plain_rules
from support.airline_problems import random_airline_problem

DAY, FIRST_DATE = 1440, date(1970, 1, 1)
KINDS = ("legs", "connections", "duties", "rests", "nights", "rotations", "days")
CLOCK_FACTS = ("departs", "arrives", "report")


def _of_leg(rules, step, prefix=""):
    flight = step.flight
    facts = {
        "deadhead": step.rides,
        "origin": flight.origin,
        "destination": flight.destination,
        "minutes": step.on - step.off,
        "pilots": 2,
        "departs": plain_rules.clock(rules, flight.origin, step.off),
        "arrives": plain_rules.clock(rules, flight.destination, step.on),
    }
    return {prefix + key: value for key, value in facts.items()}


def things(rules, kind, shifts):
    """Each thing's date, and its facts by dotted key."""

    def between(a, b, minutes):
        ends = _of_leg(rules, a, "inbound.") | _of_leg(rules, b, "outbound.")
        return ends | {"airport": a.flight.destination, "minutes": minutes}

    def over(one, other):
        ends = _of_leg(rules, one.steps[0], "first.") | _of_leg(rules, other.steps[-1], "last.")
        return ends | {"report": plain_rules.clock(rules, one.origin, one.report)}

    for shift in shifts:
        for step in shift.steps if kind == "legs" else ():
            yield None, _of_leg(rules, step)
        for a, b in pairwise(shift.steps) if kind == "connections" else ():
            stays = "" != a.flight.aircraft == b.flight.aircraft
            yield None, between(a, b, b.off - a.on) | {"change": not stays}
        if kind == "duties":
            yield None, over(shift, shift) | {"minutes": shift.length, "legs": shift.legs}
    for one, other in pairwise(shifts) if kind in ("rests", "nights") else ():
        released = plain_rules.clock(rules, one.destination, one.release)
        evening, length = released // DAY - (released % DAY < 300), other.report - one.release
        for start in range(0, length if kind == "nights" else 1, DAY):
            yield evening + start // DAY, between(one.steps[-1], other.steps[0], length)
    if kind in ("rotations", "days"):
        facts = over(shifts[0], shifts[-1]) | {"days": plain_rules.days(rules, shifts)}
        for later in range(facts["days"] if kind == "days" else 1):
            yield facts["report"] // DAY + later, facts


def _meets(facts, where, prefix=""):
    for name, wanted in where.items():
        if name in ("first", "last", "inbound", "outbound"):
            holds = _meets(facts, wanted, f"{name}.")
        elif name in CLOCK_FACTS:
            now, (opens, closes) = (
                "{:02}:{:02}".format(*divmod(facts[prefix + name] % DAY, 60)),
                wanted,
            )
            holds = opens <= now < closes if opens < closes else not closes <= now < opens
        elif isinstance(wanted, dict):
            holds = wanted.get("min", 0) <= facts[prefix + name] <= wanted.get("max", 10**9)
        else:
            holds = facts[prefix + name] in (wanted if isinstance(wanted, list) else [wanted])
        if not holds:
            return False
    return True


def counts(rules, shifts):
    """By rule, date and whether they meet its conditions."""
    found = Counter()
    for name, rule in rules.house.items():
        if shifts[0].origin in (rule.bases or rules.bases):
            for day, facts in things(rules, rule.count, shifts):
                found[name, day if rule.each_day else None, _meets(facts, rule.where or {})] += 1
    return found


def price(rules, counted):
    """What one rotation pays, which is infinite if it is forbidden."""
    chosen = [(rules.house[name], n) for (name, _, meets), n in counted.items() if meets]
    return sum(float("inf") if rule.forbid else rule.price * n for rule, n in chosen)


def missed(rules, name, counted):
    rule, days, total = rules.house[name], [None], 0
    if rule.each_day:
        first, last = ((date.fromisoformat(each) - FIRST_DATE).days for each in rule.each_day)
        days = range(first, last + 1)
    for day in days:
        count = counted.get((name, day, True), 0)
        whole = count + counted.get((name, day, False), 0)
        for end, sign, unit in (
            *((rule.min, 1, 1), (rule.max, -1, 1)),
            *((rule.min_share, 1, whole), (rule.max_share, -1, whole)),
        ):
            total += 0 if end is None else max(0, sign * (end * unit - count))
    return total


def with_house_rules(seed, flights=6):
    """One to three rules, whose conditions are drawn from what the schedule's flights could do."""
    rng, problem = random.Random(seed), random_airline_problem(seed, flights)
    kinds = [KINDS[seed % len(KINDS)], *rng.sample(KINDS, rng.choice([0, 1, 2]))]
    house = {f"rule-{number}": _draw(rng, problem, kind) for number, kind in enumerate(kinds)}
    return evolve(problem, rules=evolve(problem.rules, house=house))


def _draw(rng, problem, kind):
    rules, rule = problem.rules, {"count": kind}
    if len(rules.bases) > 1 and rng.random() < 0.6:
        rule["bases"] = rng.sample(rules.bases, len(rules.bases) - 1)
    seen = [each for _ in range(30) for each in things(rules, kind, _wander(rng, problem))]
    day, facts = rng.choice(seen) if seen else (None, {})
    own = [key for key in facts if "." not in key]
    keys = rng.choices([*facts, *own * 4], k=rng.choice([0, 1, 1, 2, 3])) if facts else []
    rule["where"] = {key: _near(rng, kind, key, facts[key]) for key in keys}
    action = rng.choice(["forbid" if keys else "price", "price", "range", "range", "range", "both"])
    rule |= {"forbid": True} if action == "forbid" else {}
    rule |= {"price": rng.choice([0.5, 70, 1e6])} if action in ("price", "both") else {}
    if action in ("range", "both"):
        ranges = [{"max": 0}, {"max": 1}, {"max": 2}]
        if kind in ("rotations", "days"):
            ranges += [{"min": 1}, {"min": 3}, {"min": 2, "max": 2}, {"min_share": 0.7}]
            ranges += [{"max_share": 0.3}, {"min_share": 0.25, "max_share": 0.5, "max": 1}]
        rule |= rng.choice(ranges) | {"miss": rng.choice([0.5, 90, 1000, 1e6])}
        if day is not None and kind != "rests" and not rules.period and rng.random() < 0.6:
            rule["each_day"] = [FIRST_DATE + timedelta(day + n) for n in (-rng.randint(0, 1), 1)]
    return rule


def _wander(rng, problem):
    """The duties of some legs in a row, which need be no legal rotation."""
    rules, steps = problem.rules, []
    for _ in range(rng.randint(1, 4)):
        onward = [
            plain_rules.next_step(rules, steps, flight, rules.deadheads and rng.random() < 0.2)
            for flight in problem.schedule
            if not steps or flight.origin == steps[-1].flight.destination
        ]
        steps += sorted(
            filter(None, onward), key=lambda step: step.off * bool(steps) + rng.random()
        )[:1]
    return plain_rules.shifts_of(rules, steps)


def _near(rng, kind, key, value):
    """A condition that the value meets, or just fails to."""
    if key.rpartition(".")[2] in CLOCK_FACTS:
        opens, closes = rng.choice([(0, 1), (-600, 0), (1, 700), (-500, 500), (0, 900)])
        return ["{:02}:{:02}".format(*divmod((value + n) % DAY, 60)) for n in (opens, closes)]
    if isinstance(value, bool | str):
        return [value, "A1"] if isinstance(value, str) and rng.random() < 0.3 else value
    least = [{"min": value}, {"min": value + 1}]
    if kind == "duties" and "." not in key:
        return rng.choice(least)
    return rng.choice([*least, value, {"max": value}, {"min": 1, "max": max(1, value - 1)}])
