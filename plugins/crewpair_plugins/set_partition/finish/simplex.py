"""The dual simplex method, with a dense inverse and steepest-edge pricing (Forrest and Goldfarb).

Strong branching needs many short trials from one basis, which OR-Tools does not offer. No bound
rests on this method's accuracy: a node works each one out afresh from the duals.
"""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import row_of
from crewpair_plugins.compiled import inner_kernel, lean_kernel

OPTIMAL, CUT_OFF, INFEASIBLE, UNFINISHED = range(4)
# How far a weight and a reduced cost may be below zero, and the least size of a pivot.
PRIMAL_TOLERANCE, DUAL_TOLERANCE, LEAST_PIVOT = 1e-7, 1e-11, 1e-7


class Tableau(NamedTuple):
    """Weights from 0 up, that meet each row's demand exactly. Only basic columns have any.

    Attributes:
        start: Column c has the `rows` from `start[c]` up to `start[c + 1]`.
        rows: Unsigned, so that a kernel need not test them for being negative.
        sign: Each column's coefficient, which is -1 for a surplus.
        banned: The columns whose weight must be 0.
        reduced: The reduced costs.
        basis: The basic columns.
        weights: Theirs.
        norms: The squared length of each one's row of the inverse.
        duals: By row.
        demand: By row.
        inverse: The transpose of the basis's inverse. It never changes, so nodes can share it.
    """

    start: Any
    rows: Any
    sign: Floats
    banned: Flags
    reduced: Floats
    basis: Integers
    weights: Floats
    norms: Floats
    duals: Floats
    demand: Floats
    inverse: Floats


class Pivots(NamedTuple):
    """Each step takes the outer product of a ray and its factors off the inverse. It is many times
    quicker to do that for many steps at once, and a trial need not do it at all."""

    rays: Floats
    factors: Floats

    def applied_to(self, tableau: Tableau) -> Tableau:
        inverse = self.rays.T @ -self.factors
        inverse += tableau.inverse
        return tableau._replace(inverse=inverse, norms=norms_of(inverse))


def norms_of(inverse: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->j", inverse, inverse))


def copied(tableau: Tableau) -> Tableau:
    """With its own copy of each array that changes."""
    changing = "banned", "reduced", "basis", "weights", "norms", "duals", "demand"
    return tableau._replace(**{name: getattr(tableau, name).copy() for name in changing})


def inverse_of(basic: Columns, sign: Floats) -> Floats:
    """The `Tableau.inverse` for these basic columns."""
    matrix = np.zeros((basic.size, basic.size))
    matrix[basic.owner, row_of(basic.entries)] = sign[basic.owner]
    with suppress(np.linalg.LinAlgError):
        return np.asarray(np.linalg.inv(matrix))
    return np.asarray(np.linalg.pinv(matrix))


def optimise(tableau: Tableau, cutoff: float, most_steps: int) -> tuple[int, Pivots]:
    """Pivot until the value reaches the cutoff. Return how it ended, and the pivots.

    The tableau changes in place, but for its inverse. If there are no feasible weights, the duals
    go far enough along their ray to show it.
    """
    pivots = Pivots(*np.empty((2, most_steps, len(tableau.basis))))
    ending, steps = _optimise(tableau, cutoff, pivots, np.empty(len(tableau.sign)))
    return ending, Pivots(pivots.rays[:steps], pivots.factors[:steps])


@lean_kernel
def _optimise(
    tableau: Tableau, cutoff: float, pivots: Pivots, pivot_row: Floats
) -> tuple[int, int]:
    for step in range(len(pivots.rays)):
        ray, value = pivots.rays[step], 0.0
        for row in range(len(ray)):
            value += tableau.duals[row] * tableau.demand[row]
        if value >= cutoff:
            return CUT_OFF, step
        place = _leaving(tableau)
        if place < 0:
            return OPTIMAL, step
        excess = tableau.weights[place]
        direction = 1.0 if excess > 0 else -1.0
        for row in range(len(ray)):
            ray[row] = direction * tableau.inverse[row, place]
        for earlier in range(step):
            _add(ray, -direction * pivots.factors[earlier, place], pivots.rays[earlier])
        column = _ratio_test(tableau, ray, pivot_row)
        if column < 0:
            _add(tableau.duals, 2 * (cutoff - value + 1) / abs(excess), ray)
            return INFEASIBLE, step
        length = max(0.0, tableau.reduced[column]) / pivot_row[column]
        _add(tableau.duals, length, ray)
        _add(tableau.reduced, -length, pivot_row)
        _enter(tableau, pivots, step, place, column)
    return UNFINISHED, len(pivots.rays)


@inner_kernel
def _leaving(tableau: Tableau) -> int:
    """The place in the basis whose weight is furthest from feasible, for its norm, or -1."""
    best, steepest = -1, 0.0
    for place in range(len(tableau.basis)):
        weight = tableau.weights[place]
        miss = abs(weight) if tableau.banned[tableau.basis[place]] else -weight
        if miss > PRIMAL_TOLERANCE and miss * miss > steepest * tableau.norms[place]:
            best, steepest = place, miss * miss / tableau.norms[place]
    return best


@inner_kernel
def _ratio_test(tableau: Tableau, ray: Floats, pivot_row: Floats) -> int:
    """Of the columns whose reduced costs first reach zero, the one with the largest pivot."""
    longest = np.inf
    for column in range(len(pivot_row)):
        total = 0.0
        if not tableau.banned[column]:
            for entry in range(tableau.start[column], tableau.start[column + 1]):
                total += ray[tableau.rows[entry]]
        total *= tableau.sign[column]
        pivot_row[column], room = total, max(tableau.reduced[column], 0.0) + DUAL_TOLERANCE
        if (room < longest * total) & (total > LEAST_PIVOT):
            longest = room / total
    best, largest = -1, LEAST_PIVOT
    for column in range(len(pivot_row)):
        pivot = pivot_row[column]
        if (tableau.reduced[column] <= longest * pivot) & (pivot > largest):
            best, largest = column, pivot
    return best


@inner_kernel
def _enter(tableau: Tableau, pivots: Pivots, step: int, place: int, column: int) -> None:
    """Bring a column into the basis. The norms grow as if the inverse's rows were orthogonal."""
    ray, factors, sign = pivots.rays[step], pivots.factors[step], tableau.sign[column]
    rows = tableau.rows[tableau.start[column] : tableau.start[column + 1]]
    for each in range(len(factors)):
        factors[each] = 0.0
    for row in rows:
        _add(factors, sign, tableau.inverse[row])
    for earlier in range(step):
        product = 0.0
        for row in rows:
            product += pivots.rays[earlier, row]
        _add(factors, -sign * product, pivots.factors[earlier])
    pivot, weight, norm = factors[place], tableau.weights[place], 0.0
    for entry in ray:
        norm += entry * entry
    factors[place] -= 1
    for each in range(len(factors)):
        share = factors[each] / pivot
        tableau.weights[each] -= weight * share
        tableau.norms[each] += share * share * norm
        factors[each] = share if weight > 0 else -share
    tableau.basis[place], tableau.reduced[column] = column, 0.0
    tableau.norms[place] = norm / pivot**2


@inner_kernel
def _add(total: Floats, times: float, values: Floats) -> None:
    for each in range(len(total) if times != 0 else 0):
        total[each] += times * values[each]
