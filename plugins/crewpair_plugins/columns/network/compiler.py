"""From a problem to its network: lay the flights along a time line, and compile the rules."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from attrs import evolve

from crewpair import DeclinedError
from crewpair.crew import CrewProblem, CrewRule, Timetable, pieces
from crewpair_plugins.colgen.arrays import Integers, Records
from crewpair_plugins.colgen.fixings import NO_FOLLOW_ON
from crewpair_plugins.columns.network import counts as at
from crewpair_plugins.columns.network import records
from crewpair_plugins.columns.network.amounts import Amounts
from crewpair_plugins.columns.network.duty_tables import duty_tables, roots, whole
from crewpair_plugins.columns.network.ends import ends_table
from crewpair_plugins.columns.network.lanes import WIDTHS, NoRoomError
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.network.pieces import Pieces, total
from crewpair_plugins.columns.network.quantum import common_quantum, cost_quantum
from crewpair_plugins.columns.network.records import NO_LIMIT, DutyTables, Limits, Pay
from crewpair_plugins.columns.network.rests import gates
from crewpair_plugins.columns.network.shortcuts import earlier_is_as_good, same_each_period
from crewpair_plugins.columns.network.windows import connection_windows, rest_windows
from crewpair_plugins.columns.pricing.buckets import LONGEST_FDP

# A label's rank has five bits for its operated legs.
MOST_LEGS_COMPARED = 31
# Pricing cannot do without the rules whose names start like this.
ESSENTIAL = ("cost.", "schedule.")
# A repeating schedule is copied along the time line, but to no more nodes and periods than these.
MOST_NODES, MOST_PERIODS = 60_000, 40


def compile_network(problem: CrewProblem, widths: Sequence[int] = WIDTHS) -> Network:
    """If the rules do not all fit the kernels' tables, the last ones are screened instead.
    `widths` are the numbers of words that the capped amounts may take."""
    left_out: list[CrewRule] = []
    flights = np.argsort(problem.schedule.departure, kind="stable")
    while True:
        legs, needed, copies = _time_line(problem, flights, left_out)
        rules = Pieces(legs, left_out)
        build = partial(_network, flights=flights, needed=needed, copies=copies, widths=widths)
        try:
            return _with_variants(rules, build)
        except NoRoomError:
            spare = [rule for rule in rules.compiled if not rule.name.startswith(ESSENTIAL)]
            if not spare:
                raise DeclinedError(
                    "Solver 'columns' declines this problem: its bases have too many clocks, or a "
                    "plan row tests duties that may last for weeks and need limits.max_duty_time."
                ) from None
            left_out.append(spare[-1])


def _with_variants(rules: Pieces, build: Callable[[Pieces], Network]) -> Network:
    """Bases share their duties and rests, so those that pay more for them need their own tables."""
    network, groups = build(rules), dict[tuple[bool, ...], list[int]]()
    if not rules.at_bases:
        return network
    for base in range(len(network.bases)):
        pays = tuple(each.applies(rules.legs, base) for each in rules.at_bases)
        groups.setdefault(pays, []).append(base)
    variants = tuple(
        (np.array(bases), build(rules.of_base(bases[0])) if any(pays) else network)
        for pays, bases in groups.items()
    )
    quantum = common_quantum([each.quantum for _, each in variants])
    return evolve(network, variants=variants, quantum=quantum)


def _time_line(
    problem: CrewProblem, flights: Integers, left_out: list[CrewRule]
) -> tuple[Timetable, int, int]:
    """The legs; then how many periods a rotation can reach into, and how many are laid out."""
    period, once = problem.rules.period, Timetable(problem, flights)
    if period is None or not len(flights):
        return once, 1, 1
    horizon = period + max(0, _longest_rotation(Pieces(once, left_out), period))
    needed = math.ceil(horizon / period)
    copies = min(needed, MOST_PERIODS, max(3, MOST_NODES // len(flights)))
    departures = (once.departure[::2] + period * np.arange(copies)[:, None]).ravel()
    count = max(len(flights), np.count_nonzero(departures - departures[0] < horizon))
    return Timetable(problem, np.tile(flights, copies)[:count], departures[:count]), needed, copies


def _longest_rotation(rules: Pieces, period: int) -> int:
    """Minutes that no legal rotation of a repeating schedule exceeds."""
    legs, longest_gap = rules.legs, period + int(rules.legs.min_connection.max()) - 1
    most_legs = [
        cap.most // lightest
        for cap in rules.of(pieces.RotationCap)
        if _is_known(cap.amount, legs) and (lightest := np.min(cap.amount)) > 0
    ]
    if not legs.problem.rules.deadheads:
        most_legs.append(legs.problem.size)
    fixed = [each.most for each in rules.of(pieces.DutyTimeLimit) if np.ndim(each.most) == 0]
    duty = float(np.min(np.array([*fixed, NO_LIMIT])))
    by_duties = rules.max_duties * (duty + longest_gap) - longest_gap
    by_legs = min(most_legs, default=NO_LIMIT) * float(legs.duration.max() + longest_gap)
    return int(min(rules.longest_rotation, by_duties, by_legs, NO_LIMIT))


def _is_known(amount: Any, legs: Timetable) -> bool:
    """Whether an amount is sure to be the same in later periods. Only the first is laid out so far,
    and one that reads a clock may differ."""
    return bool(np.ndim(amount) == 0 or amount is legs.count)


def _network(
    rules: Pieces, flights: Integers, needed: int, copies: int, widths: Sequence[int]
) -> Network:
    legs, pay = rules.legs, rules.pay
    zero = int(legs.departure[:1].sum())
    whole_span = legs.release.max(initial=zero) - legs.report.min(initial=zero)
    longest_duty = float(min(rules.longest_duty.max(initial=0), whole_span))
    amounts = Amounts.narrowest(rules, longest_duty, widths)
    classes = at.Classes(rules)
    sites = classes.by_site(amounts.tests)
    tables, clock_of, columns = duty_tables(rules, amounts, longest_duty, sites[at.DUTY_FIRST :])
    by_fdp = [*amounts.tests, *rules.of(pieces.FdpLimit), *rules.of(pieces.RestAfter)]
    longest_fdp = min(longest_duty, tables.fdp[-1].max(initial=0))
    if longest_fdp > LONGEST_FDP and (by_fdp or amounts.totals["fdp"].mask):
        raise NoRoomError
    nodes, leg_records = _nodes(legs, len(flights), zero), _legs(rules, amounts, zero)
    leg_records["column"] = columns
    both_gates = gates(rules, np.repeat(nodes["opens"], 2), zero)
    rests = rest_windows(rules, classes, False), rest_windows(rules, classes, True)
    connections = connection_windows(rules, longest_duty, classes)
    ends = ends_table(rules, classes, both_gates)
    counts = classes.counts(sites)
    pair_prices = [connections[0]["price"], rests[0][0]["price"], ends.price]
    locked = [
        legs.problem.schedule.index[name] for each in legs.problem.locked for name in each.operated
    ]
    return Network(
        problem=legs.problem,
        flights=flights,
        locked=np.isin(flights, locked),
        bases=legs.base.ravel(),
        clock_of=clock_of,
        nodes=nodes,
        legs=leg_records,
        roots=roots(tables, amounts),
        tables=tables,
        gates=both_gates,
        ends=ends,
        connection_windows=connections,
        rest_windows=rests,
        limits=_limits(rules, amounts, tables, leg_records, both_gates, sites),
        pay=_pay(pay),
        credit_price=float(pay.price),
        time_price=float(rules.time_price),
        longest_rotation=rules.longest_rotation,
        quantum=cost_quantum(rules, tables, pair_prices, counts.classes),
        min_connection=legs.by_airport(legs.problem.rules.min_connection),
        rows=tuple(rules.rows),
        counts=counts,
        counts_pairs=any(each[0]["counts"].any() for each in (connections, rests[0])),
        screened=tuple(rules.screened),
        earlier_is_as_good=len(tables.rules) == 1 and earlier_is_as_good(rules),
        same_each_period=same_each_period(rules),
        complete=copies == needed,
        may_repeat=needed > 2,
    )


def _pay(formula: pieces.PayFormula) -> Pay:
    night = formula.night
    return Pay(
        duty_guarantee=float(formula.duty_guarantee),
        duty_rig=float(formula.duty_rig),
        night_rig=float(formula.night_rig if night else formula.duty_rig),
        night_minutes=(night[1] - night[0]) % 1440 if night else 0,
        trip_rig=float(formula.trip_rig),
        daily_guarantee=float(formula.daily_guarantee),
    )


def _nodes(legs: Timetable, flights: int, zero: int) -> Records:
    nodes, is_base = np.zeros(len(legs) // 2, records.NODE), legs.problem.is_base
    nodes["departure"], nodes["arrival"] = legs.departure[::2] - zero, legs.arrival[::2] - zero
    nodes["origin"], nodes["destination"] = legs.origin[::2], legs.destination[::2]
    period, nodes["flight"] = np.divmod(np.arange(len(nodes)), max(flights, 1))
    nodes["after"] = nodes["before"] = NO_FOLLOW_ON
    nodes["opens"] = is_base[nodes["origin"]] & (period == 0)
    nodes["closes"] = is_base[nodes["destination"]]
    return nodes


def _legs(rules: Pieces, amounts: Amounts, zero: int) -> Records:
    legs, table = rules.legs, np.zeros(len(rules.legs), records.widened(records.LEG, amounts.words))
    waiting = sum(each.waiting for each in rules.of(pieces.TimePrice))
    table["cost"] = total(each.price for each in rules.of(pieces.LegPrice)) - waiting * legs.flying
    table["credit"], table["amounts"] = rules.pay.leg_credit, amounts.of_legs
    table["report"], table["release"] = legs.report - zero, legs.release - zero
    table["operated"] = legs.operated
    return table


def _limits(
    rules: Pieces,
    amounts: Amounts,
    tables: DutyTables,
    legs: Records,
    ends: tuple[Records, Records],
    sites: Any,
) -> Limits:
    # The second part of a rotation that is cut may move to an earlier period.
    cut = rules.cut if same_each_period(rules) else pieces.Cut()
    timetable, tested = rules.legs, tables.tests["legs"]
    rest_measures = {each.measure for each in rules.of(pieces.RestAfter)}
    min_rest = timetable.problem.rules.min_rest
    longest_gap = (timetable.problem.rules.period or np.inf) + timetable.min_connection.max(
        initial=0
    )
    max_duties = rules.max_duties if (min_rest or 0) < longest_gap else min(1, rules.max_duties)
    briefed = (timetable.release - timetable.report != timetable.duration).any()
    legs_compared = max(tables.fdp.shape[2] * (tables.fdp.shape[2] > 1), tested.max(initial=-1) + 1)
    if legs_compared > MOST_LEGS_COMPARED:
        raise NoRoomError
    has_fdp_limit = bool(rules.of(pieces.FdpLimit))
    prices_rests = rules.has(pieces.RestPrice)
    by_first_leg = [tables.rules[name] for name in ("longest", "caps", "price", "night", "row")]
    by_first_leg += [legs["report"][None], tables.fdp, tables.tests]
    by_first_leg += [ends[0]["fresh"], ends[0]["end"]]
    by_last_leg = [tables.rules["end_price"], legs["column"][None], tables.tests["ends"]]
    by_last_leg += [ends[1][name] for name in ("fresh", "rested", "ready", "end")]
    by_last_leg += [rules.by_leg(each.most)[None] for each in rules.of(pieces.RestLimit)]
    if len(sites):
        by_first_leg += [sites[at.FIRST], sites[at.DUTY_FIRST], *sites[at.TESTED :]]
        by_last_leg += [sites[at.LAST], sites[at.LAYOVER], sites[at.DUTY_LAST]]
    return Limits(
        max_duties=int(whole(max_duties)),
        max_time_away=int(whole(rules.max_time_away)),
        max_days=int(whole(rules.max_days)),
        # The tables hold the rules' own limits on duties. Screening narrows them with these two.
        max_duty_time=NO_LIMIT,
        max_duty_legs=NO_LIMIT,
        min_rest=min_rest or 0,
        guards=tuple(amounts.guards),
        rotation_caps=tuple(amounts.rotation_caps),
        rotation_lanes=tuple(amounts.rotation_lanes),
        minutes=amounts.minutes,
        duty_time=amounts.totals["duty_time"],
        fdp=amounts.totals["fdp"],
        run_starts=np.uint64(amounts.run_starts),
        run_ends=np.uint64(amounts.run_ends),
        runs_of_fdps=np.uint64(amounts.runs_of_fdps),
        idle_differs=bool(amounts.runs_of_fdps) or any(row.may_reward for row in rules.rows),
        legs_compared=int(max(legs_compared, has_fdp_limit)),
        least_legs_tested=int(np.where(tested < 0, NO_LIMIT, tested).min(initial=NO_LIMIT)),
        fewer_legs_is_better=bool((np.diff(tables.fdp, axis=2) <= 0).all()),
        rest_after_duty="duty_time" in rest_measures,
        rest_after_ride="final_ride" in rest_measures,
        first_role_matters=prices_rests or _depend_on_role(by_first_leg),
        last_role_matters=prices_rests
        or "final_ride" in rest_measures
        or _depend_on_role(by_last_leg),
        cut_at_rest=bool(cut.at_rest <= 0),
        cut_on_duty=bool(cut.on_duty <= 0 and max_duties == 1 and not briefed),
    )


def _depend_on_role(tables: list[Any]) -> bool:
    """Whether any of them has other entries for a ridden leg than for the operated one."""
    return any((table[:, 0::2] != table[:, 1::2]).any() for table in tables)
