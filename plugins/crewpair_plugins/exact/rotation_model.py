"""Any rules, as a choice among listed rotations: set partitioning."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from crewpair import DeclinedError
from crewpair.crew import CrewProblem, Plan, Rotation, evaluate_plan, judge_rotation
from crewpair_plugins.exact.compiled_rules import CompiledRules
from crewpair_plugins.exact.enumeration import Budget, Column, Enumeration
from crewpair_plugins.exact.formulation import Excess, Formulation
from crewpair_plugins.exact.network import Network
from crewpair_plugins.exact.rows import crews_of_use, excesses, tally
from crewpair_plugins.exact.search import Answer, Search

# A row's terms are first held to these multiples of the dearest rotation's cost. Higher ones
# leave too few of CP-SAT's digits for the rotations' own costs.
CEILINGS = (1e4, 1e7, math.inf)
# A miss that costs less than this share of the ceiling is only the rounding of a sum.
ROUNDING = 1e-13


class Given(NamedTuple):
    """The rotations that need no listing: the `locked` ones, and those of the `start` plan."""

    locked: list[Column]
    start: list[Column]


def solve_rotations(
    rules: CompiledRules, network: Network, search: Search, steps: int
) -> tuple[list[Rotation], float, Answer]:
    """The best rotations found, their cost, and what is proved about them.

    A ridden flight needs a crew, but telling rotations apart by all that they ride multiplies
    their number. So a flight is watched only once a best plan has ridden it with no crew. A row's
    very high price is likewise lowered, until a best plan misses that row. Each round relaxes the
    problem, so a plan that strands nobody and misses no such row is as good as its bound says.
    """
    problem, run = network.problem, search.run
    given = Given(
        [_column(problem, each) for each in problem.locked],
        [_column(problem, each) for each in (run.start.rotations if run.start else ())],
    )
    enumeration = Enumeration(rules, network, taken=sum(each.operated for each in given.locked))
    required, watched = _required(problem), 0
    best: list[Column] = []
    ceilings, proved = list(CEILINGS), Answer([])

    def result(plan: list[Column], answer: Answer) -> tuple[list[Rotation], float, Answer]:
        return [column.rotation for column in plan], _cost(rules, plan), answer

    def rank(plan: list[Column]) -> tuple[bool, int, float]:
        covered = sum((each.operated & required).bit_count() for each in plan)
        changes = len(set(given.start).difference(plan))
        steered = _cost(rules, plan) + search.change_price * changes
        return bool(_stranded(problem, plan)), -covered, steered

    while True:
        run.report("listing rotations")
        try:
            columns, priced = _list(enumeration, Budget(run, steps), watched, given)
        except DeclinedError:
            if not best:
                raise
            return result(best, proved)
        largest = ceilings[0] * (max((column.cost for column in columns), default=0) or 1)
        eased = [each.eased(largest) for each in priced]
        formulation = _formulate(problem, columns, eased, given, search, eased == priced)
        answer = search.solve(formulation) if formulation else Answer([])
        chosen = [columns[position] for position in answer.chosen]
        stranded = _stranded(problem, chosen)
        underpaid = any(
            low.of(answer.chosen) > ROUNDING * largest
            for low, true in zip(eased, priced, strict=True)
            if low is not true
        )
        if answer.covers_most and not stranded:
            # Where prices left the costs few digits, an earlier round's plan may be cheaper.
            best = min(chosen, best, key=rank) if best else chosen
            if not underpaid or not answer.optimal or run.should_stop():
                return result(best, answer._replace(optimal=answer.optimal and not underpaid))
            ceilings, proved = ceilings[1:], answer._replace(optimal=False)
            continue
        begun = [*given.locked, *given.start]
        plans = [plan for plan in (best, chosen) if plan] + [_first_fit(columns, required, begun)]
        best = min((_crewed(problem, plan) for plan in plans), key=rank)
        if run.should_stop() or not stranded:
            return result(best, proved)
        watched |= stranded


def _column(problem: CrewProblem, rotation: Rotation) -> Column:
    """A given rotation, for which every required flight that it rides is watched."""
    operated = sum(1 << problem.schedule.index[name] for name in rotation.operated)
    ridden = _rides(problem, rotation) & _required(problem)
    return Column(rotation, judge_rotation(problem, rotation).cost, operated, ridden)


def _list(
    enumeration: Enumeration, budget: Budget, watched: int, given: Given
) -> tuple[list[Column], list[Excess]]:
    """The `given` columns and then those that a best plan may need, and what the rows charge."""
    rules, columns = enumeration.rules, [*given.locked, *given.start]
    # A rotation that operates no required flight is of use only to fill a row.
    may_fill = rules.waste_pays or not rules.counts_only_credit
    wanted, kept = None if may_fill else _required(enumeration.problem), list(range(len(columns)))
    listed = enumeration.columns(budget, watched=watched, wanted=wanted)
    columns += [column for column in listed if column.operated or rules.waste_pays]
    rows, amounts = tally(rules, columns, budget)
    cheapest: dict[Hashable, int] = {}
    for position, column in enumerate(columns[len(kept) :], len(kept)):
        alike = column.operated, column.ridden & ~column.operated, amounts[position].tobytes()
        if column.cost <= columns[cheapest.get(alike, position)].cost:
            cheapest[alike] = position
    crews = crews_of_use(rows, amounts, enumeration.problem.size)
    for position in cheapest.values():
        # Any number of crews may ride the same flights.
        budget.spend(copies := 1 if columns[position].operated else int(crews[position]))
        kept += [position] * copies
    return [columns[position] for position in kept], excesses(rows, amounts[kept])


def _formulate(
    problem: CrewProblem,
    columns: list[Column],
    priced: list[Excess],
    given: Given,
    search: Search,
    is_true: bool,
) -> Formulation | None:
    """None if the run has to stop first, when the columns may be incomplete too.

    The `given` columns come first, in their order. `is_true` says that no price is lowered.
    """
    run = search.run
    model, choices = cp_model.CpModel(), []
    operating: dict[int, list[Any]] = defaultdict(list)
    riding: dict[int, list[Any]] = defaultdict(list)
    for column in columns:
        if run.should_stop():
            break
        choices.append(model.new_bool_var(""))
        for users, flights in ((operating, column.operated), (riding, column.ridden)):
            for flight in _members(flights):
                users[flight].append(choices[-1])
    if run.should_stop():
        return None
    covered = {flight: model.new_bool_var("") for flight in operating}
    for flight, operators in operating.items():
        model.add_exactly_one([*operators, ~covered[flight]])
    for flight, riders in riding.items():
        uncrewed = [~covered[flight]] if flight in covered else []
        model.add_bool_and([~rider for rider in riders]).only_enforce_if(uncrewed)
    costs = [column.cost for column in columns]
    counted = [each for flight, each in covered.items() if problem.schedule.required[flight]]
    model.add_bool_and(choices[: len(given.locked)])
    started = range(len(given.locked), len(given.locked) + len(given.start))
    if price := search.change_price:
        priced = priced + [Excess({position: -price}, price) for position in started]

    def plan_of(chosen: list[int]) -> Plan:
        return Plan(columns[position].rotation for position in chosen)

    strands, is_true = problem.rules.deadheads, is_true and not price
    return Formulation(model, choices, costs, counted, plan_of, strands, priced, started, is_true)


def _cost(rules: CompiledRules, plan: list[Column]) -> float:
    if rules.rows:
        return evaluate_plan(rules.legs.problem, Plan(column.rotation for column in plan)).cost
    return math.fsum(column.cost for column in plan)


def _required(problem: CrewProblem) -> int:
    flags = np.packbits(problem.schedule.required, bitorder="little")
    return int.from_bytes(flags.tobytes(), "little")


def _members(flights: int) -> Iterator[int]:
    while flights:
        yield (highest := flights.bit_length() - 1)
        flights ^= 1 << highest


def _rides(problem: CrewProblem, rotation: Rotation) -> int:
    index = problem.schedule.index
    return sum({1 << index[leg.flight] for leg in rotation.legs if leg.deadhead})


def _stranded(problem: CrewProblem, plan: list[Column]) -> int:
    """The required flights that are ridden, but not operated."""
    ridden = 0
    for column in plan:
        ridden |= _rides(problem, column.rotation)
    return ridden & _required(problem) & ~sum(column.operated for column in plan)


def _crewed(problem: CrewProblem, plan: list[Column]) -> list[Column]:
    """The plan without the rotations that depend on a flight with no crew, unless locked."""
    locked, free = plan[: len(problem.locked)], plan[len(problem.locked) :]
    while True:
        stranded = _stranded(problem, locked + free)
        crewed = [column for column in free if not _rides(problem, column.rotation) & stranded]
        if len(crewed) == len(free):
            return locked + free
        free = crewed


def _first_fit(columns: list[Column], required: int, begun: list[Column]) -> list[Column]:
    """A plan to fall back on: add rotations that fit, the cheapest for each flight first."""
    plan, operated = list(begun), sum(column.operated for column in begun)
    useful = [column for column in columns if column.operated & required]
    for column in sorted(
        useful, key=lambda each: each.cost / (each.operated & required).bit_count()
    ):
        if not column.operated & operated:
            plan.append(column)
            operated |= column.operated
    return plan
