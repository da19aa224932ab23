"""A model for CP-SAT, and its cost in the whole numbers that CP-SAT needs."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen
from ortools.sat.python import cp_model

from crewpair.crew import Plan

# Sums of a few million such costs still fit the solver's 64-bit integers.
LARGEST_COST = 2.0**40


class Excess(NamedTuple):
    """A cost of `constant` plus `amounts` for the choices made, if that is above zero.

    `amounts` is keyed by the choices' positions.
    """

    amounts: Mapping[int, float]
    constant: float

    def of(self, chosen: Iterable[int]) -> float:
        return max(0.0, math.fsum([self.constant, *(self.amounts.get(each, 0) for each in chosen)]))

    def eased(self, largest: float) -> "Excess":
        """The same at a lower price, if need be, so that no term is above `largest`."""
        top = max(map(abs, [self.constant, *self.amounts.values()]))
        if top <= largest:
            return self
        # A power of ten keeps decimals exact.
        ratio = 10.0 ** math.ceil(math.log10(top / largest))
        amounts = {position: each / ratio for position, each in self.amounts.items()}
        return Excess(amounts, self.constant / ratio)


@frozen
class Formulation:
    """A CP-SAT model with priced Boolean `choices`, and a Boolean for each flight it can cover.

    With `may_strand`, a solution that leaves flights uncovered is not always a legal plan.
    `plan_of` turns the positions of choices into a plan. The search tries `hinted` ones first.
    Unless it `has_true_costs`, what it minimises is no plan's cost, and is not shown.
    """

    model: Any
    choices: Sequence[Any]
    costs: Sequence[float]
    covered: Sequence[Any]
    plan_of: Callable[[list[int]], Plan]
    may_strand: bool = False
    excesses: Sequence[Excess] = ()
    hinted: Sequence[int] = ()
    has_true_costs: bool = True


class Objective(NamedTuple):
    """The cost times `scale`, as a sum with whole coefficients up to `largest`."""

    scale: float
    whole_cost: Any
    largest: int


def add_objective(formulation: Formulation) -> Objective:
    """The cost in whole numbers, with a variable for each excess.

    Every term is rounded down, if at all, so the model never overstates a plan's cost.
    """
    model, choices, excesses = formulation.model, formulation.choices, formulation.excesses
    terms = [value for each in excesses for value in (each.constant, *each.amounts.values())]
    scale, whole = whole_costs([*formulation.costs, *terms])
    values = iter(whole)
    total = cp_model.LinearExpr.weighted_sum(choices, list(islice(values, len(choices))))
    for excess in excesses:
        constant, *amounts = islice(values, 1 + len(excess.amounts))
        paid = model.new_int_var(0, max(0, constant + sum(max(0, each) for each in amounts)), "")
        counted = [choices[position] for position in excess.amounts]
        model.add(paid >= cp_model.LinearExpr.weighted_sum(counted, amounts) + constant)
        total += paid
    return Objective(scale, total, max(map(abs, whole), default=0))


def whole_costs(costs: Sequence[float]) -> tuple[float, list[int]]:
    """A scale, and the costs times it: exact if decimals allow, or else rounded down.

    Rounding down keeps a bound on the whole costs valid for the true ones.
    """
    values = np.array(costs, dtype=np.float64)
    finest = LARGEST_COST / (float(np.abs(values).max(initial=0)) or 1.0)
    for scale in (10.0**digits for digits in range(10) if 10.0**digits <= finest):
        whole = np.rint(values * scale)
        if np.allclose(whole, values * scale, rtol=1e-14, atol=0):
            break
    else:
        scale, whole = finest, np.floor(values * finest)
    return scale, whole.astype(np.int64).tolist()
