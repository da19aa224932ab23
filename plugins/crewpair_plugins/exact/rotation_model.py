"""Any rules, as a choice among listed rotations: set partitioning."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from crewpair import DeclinedError
from crewpair.crew import (
    CrewProblem,
    Plan,
    Rotation,
    credit_by_base,
    judge_rotation,
    lay_out,
    pieces,
)
from crewpair_plugins.exact.compiled_rules import CompiledRules
from crewpair_plugins.exact.enumeration import Budget, Column, Enumeration, likeness
from crewpair_plugins.exact.formulation import Excess, Formulation
from crewpair_plugins.exact.network import Network
from crewpair_plugins.exact.search import Answer, Search


class Given(NamedTuple):
    """The rotations that need no listing: the `locked` ones, and those of the `start` plan."""

    locked: list[Column]
    start: list[Column]


def solve_rotations(
    rules: CompiledRules, network: Network, search: Search, steps: int
) -> tuple[list[Rotation], float, Answer]:
    """The best rotations found, their cost, and what is proved about them.

    A ridden flight needs a crew, but telling rotations apart by all that they ride multiplies
    their number. So a flight is watched only once a best plan has ridden it with no crew. Each
    round relaxes the problem, so a plan that strands nobody is as good as its bound says.
    """
    problem, run = network.problem, search.run
    given = Given(
        [_column(rules, each) for each in problem.locked],
        [_column(rules, each) for each in (run.start.rotations if run.start else ())],
    )
    enumeration = Enumeration(rules, network, taken=sum(each.operated for each in given.locked))
    required, watched = _required(problem), 0
    best: list[Column] = []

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
            listed = _list(enumeration, Budget(run, steps), watched)
        except DeclinedError:
            if not best:
                raise
            return result(best, Answer([]))
        columns = [*given.locked, *given.start, *listed]
        formulation = _formulate(rules, columns, given, search)
        answer = search.solve(formulation) if formulation else Answer([])
        chosen = [columns[position] for position in answer.chosen]
        stranded = _stranded(problem, chosen)
        if answer.covers_most and not stranded:
            return result(chosen, answer)
        greedy = _first_fit(listed, required, [*given.locked, *given.start])
        plans = [plan for plan in (best, chosen) if plan] + [greedy]
        best = min((_crewed(problem, plan) for plan in plans), key=rank)
        if run.should_stop() or not stranded:
            return result(best, Answer([]))
        watched |= stranded


def _column(rules: CompiledRules, rotation: Rotation) -> Column:
    """A given rotation, for which every required flight that it rides is watched."""
    problem, credit = rules.legs.problem, 0.0
    if rules.has(pieces.CreditRange):
        credit = credit_by_base(problem.rules.credit, [lay_out(problem, rotation)])[rotation.base]
    operated = sum(1 << problem.schedule.index[name] for name in rotation.operated)
    ridden = _rides(problem, rotation) & _required(problem)
    return Column(rotation, judge_rotation(problem, rotation).cost, operated, ridden, credit)


def _list(enumeration: Enumeration, budget: Budget, watched: int) -> list[Column]:
    """A rotation that operates no required flight is of use only if wasting credit pays."""
    rules = enumeration.rules
    wanted = None if rules.waste_pays else _required(enumeration.problem)
    cheapest = {
        likeness(each.rotation.base, each.operated, each.ridden, each.credit): each
        for each in enumeration.columns(budget, watched=watched, wanted=wanted)
    }
    columns = [column for column in cheapest.values() if column.operated]
    shortage = max((each.least for each in rules.of_kind(pieces.CreditRange)), default=0)
    for column in cheapest.values():
        if not column.operated and column.credit:
            # Any number of crews may ride the same flights.
            budget.spend(crews := math.ceil(shortage / column.credit))
            columns += [column] * crews
    return columns


def _formulate(
    rules: CompiledRules, columns: list[Column], given: Given, search: Search
) -> Formulation | None:
    """None if the run has to stop first, when the columns may be incomplete too.

    The `given` columns come first, in their order.
    """
    run = search.run
    problem, model, choices = rules.legs.problem, cp_model.CpModel(), []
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
    excesses = _staffing(rules, columns)
    model.add_bool_and(choices[: len(given.locked)])
    started = range(len(given.locked), len(given.locked) + len(given.start))
    if price := search.change_price:
        excesses += [Excess({position: -price}, price) for position in started]

    def plan_of(chosen: list[int]) -> Plan:
        return Plan(columns[position].rotation for position in chosen)

    may_strand = problem.rules.deadheads
    return Formulation(model, choices, costs, counted, plan_of, may_strand, excesses, started)


def _staffing(rules: CompiledRules, columns: list[Column]) -> list[Excess]:
    """The price of falling short of each range, and of exceeding it."""
    excesses = []
    for group in rules.of_kind(pieces.CreditRange):
        earned = {
            position: group.price * column.credit
            for position, column in enumerate(columns)
            if column.rotation.base in group.bases
        }
        if group.least:
            saved = {position: -amount for position, amount in earned.items()}
            excesses.append(Excess(saved, group.price * group.least))
        # A ceiling out of reach would only coarsen the scale of the costs.
        if group.price * group.most < math.fsum(earned.values()):
            excesses.append(Excess(earned, -group.price * group.most))
    return excesses


def _cost(rules: CompiledRules, plan: list[Column]) -> float:
    staffing = [excess.of(range(len(plan))) for excess in _staffing(rules, plan)]
    return math.fsum([*(column.cost for column in plan), *staffing])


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
