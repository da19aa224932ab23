"""Asking a rule for its pieces, and putting rotations in the form that pieces read."""

from collections.abc import Sequence

import numpy as np
from attrs import evolve
from numpy.typing import ArrayLike

from crewpair.core.errors import DeclinedError, PluginError, blame
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rule_protocol import CrewRule, has
from crewpair.crew.model.schedule import Integers
from crewpair.crew.model.timeline import TimedRotation
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces import ConnectionPrice, CreditRange, Piece, PlanRow, RestPrice, Walk
from crewpair.crew.pieces.faults import GREATEST_FIGURE, KINDS, piece_faults
from crewpair.crew.pieces.plan_rows import Amount


def compile_rule(rule: CrewRule, legs: Timetable) -> list[Piece] | None:
    """The rule's pieces, or None if it can only judge. A failure names the rule.

    Args:
        rule: A rule or a cost.
        legs: Every leg that a rotation could take.
    """
    if not has(rule, "compile"):
        return None
    with blame(f"rule '{rule.name}'"):
        compiled = rule.compile(legs)  # type: ignore[attr-defined]
        pieces = [compiled] if isinstance(compiled, Piece) else list(compiled)
    for piece in pieces:
        if not isinstance(piece, Piece):
            raise PluginError(f"rule '{rule.name}' compiled to {piece!r}, which is not a piece")
        with blame(f"rule '{rule.name}'"):
            fault = next(piece_faults(piece, legs), None)
        if fault:
            raise PluginError(f"rule '{rule.name}' compiled to a faulty piece: {fault}")
        if isinstance(piece, PlanRow | CreditRange) and not has(rule, "price_plan"):
            raise PluginError(
                f"rule '{rule.name}' compiled to a {type(piece).__name__}, but has no "
                "`price_plan`. Add one: it is the definition that plans are priced by."
            )
    return pieces


def compile_rows(rule: CrewRule, legs: Timetable) -> list[PlanRow]:
    """The rows that state a rule's `price_plan`, with each `CreditRange` as its `row`.

    Args:
        rule: A rule or a cost. One with no `price_plan` has no rows.
        legs: Every leg that a rotation could take.

    Raises:
        DeclinedError: If it has no rows, or a piece of its own class, which may hide a price.
    """
    if not has(rule, "price_plan"):
        return []
    found = compile_rule(rule, legs) or []
    rows = [each.row if isinstance(each, CreditRange) else each for each in found]
    checked = [
        evolve(row, amount=[_checked(rule, each) for each in row.amount])
        for row in rows
        if isinstance(row, PlanRow)
    ]
    if not has(rule, "compile"):
        fault = "nothing. Give it a `compile` that states the price as a PlanRow"
    elif own := [type(each).__name__ for each in found if type(each) not in KINDS]:
        fault = f"{own[0]}, a piece of its own. Compile it to those in crewpair.crew.pieces"
    elif not checked and len(legs):
        fault = "no PlanRow on this schedule. Check its options, or have `compile` give the rows"
    else:
        return checked
    raise DeclinedError(f"rule '{rule.name}' prices the whole plan, but compiles to {fault}")


def _checked(rule: CrewRule, amount: Amount) -> Amount:
    """A function of pairs of legs has no table to check, so its answers are checked instead."""
    if not isinstance(amount, ConnectionPrice | RestPrice):
        return amount

    def count(inbound: Integers, outbound: Integers) -> ArrayLike:
        with blame(f"rule '{rule.name}'"):
            given = np.asarray(amount.price(inbound, outbound), np.float64)
            counts = np.broadcast_to(given, np.shape(inbound))
        if (wrong := counts[~((counts >= 0) & (counts <= GREATEST_FIGURE))]).size:
            raise PluginError(
                f"rule '{rule.name}' has a PlanRow whose {type(amount).__name__} counts "
                f"{wrong[0]:g}. Give numbers from 0 up to {GREATEST_FIGURE:g}."
            )
        return counts

    return type(amount)(count)


def as_walks(
    problem: CrewProblem, rotations: Sequence[TimedRotation]
) -> tuple[Timetable, list[Walk]]:
    """A timetable, and the rotations as walks on it. It lists the schedule, and any departures of
    later periods that they take.

    Args:
        problem: The schedule and its rules.
        rotations: Rotations with their times, as `lay_out` gives them.
    """
    index = problem.schedule.index
    listed = {(index[flight.name], flight.departure) for flight in problem.schedule}
    taken = {(index[leg.flight.name], leg.start) for each in rotations for leg in each.legs}
    departures = sorted(listed | taken)
    number = {departure: 2 * row for row, departure in enumerate(departures)}
    legs = Timetable(problem, *np.array(departures, np.int64).reshape(-1, 2).T)
    bases = [legs.airports[airport] for airport in legs.base.ravel()]

    def walk(rotation: TimedRotation) -> Walk:
        duties = [
            [number[index[leg.flight.name], leg.start] + leg.deadhead for leg in duty.legs]
            for duty in rotation.duties
        ]
        return Walk(legs, bases.index(rotation.base), duties)

    return legs, list(map(walk, rotations))
