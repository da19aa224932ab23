"""A node of the search tree: the columns that are left, and their linear programme."""

from typing import NamedTuple

import numpy as np
from attrs import define, evolve

from crewpair import Budget
from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import row_of
from crewpair_plugins.set_partition.finish import simplex
from crewpair_plugins.set_partition.finish.simplex import Tableau

# Relative to the numbers summed, more than floating point loses.
ROUNDING = 1e-14
# Steps between two updates of the inverse, and the most for each row, in case the method cycles.
STEPS_A_CALL, MOST_STEPS_A_ROW = 32, 50
WORK_A_CALL, WORK_AN_ENTRY, WORK_A_CELL, WORK_TO_INVERT = 3e-5, 1.2e-9, 2.5e-9, 1e-10


class Matrix(NamedTuple):
    """The problem's `real` columns. Then for each row an artificial one, which is banned and costs
    the row's first dual, and in a cover a surplus."""

    columns: Columns
    sign: Floats
    real: int
    is_cover: bool


class Stub(NamedTuple):
    """What is kept of a node while it waits.

    Attributes:
        numbers: Its columns' places in the matrix, rising.
        banned: Which of them must have no weight.
        basis: Places among them.
        taken: The places in the matrix of the columns that are fixed at 1.
        inverse: The tableau's, if there is room to keep it.
    """

    numbers: Integers
    banned: Flags
    basis: Integers
    taken: Integers
    inverse: Floats | None = None


class Branch(NamedTuple):
    """Which of a node's columns to ban, and perhaps one of those to fix at 1."""

    bans: Flags
    take: int | None = None


def root_of(columns: Columns, duals: Floats, is_cover: bool) -> tuple[Matrix, Stub]:
    """No reduced cost may be negative under the duals, from which the simplex method sets out."""
    rows = np.arange(len(duals))
    units = [Columns.of(rows[:, None].tolist(), cost) for cost in (duals, 0.0)[: 1 + is_cover]]
    whole = Columns.joined([columns, *units])
    numbers, basis = np.arange(whole.size), columns.size + rows
    sign = np.where(numbers > basis[-1], -1.0, 1.0)
    stub = Stub(numbers, np.isin(numbers, basis), basis, numbers[:0], np.eye(len(rows)))
    return Matrix(whole, sign, columns.size, is_cover), stub


@define
class Node:
    matrix: Matrix
    numbers: Integers
    taken: Integers
    columns: Columns
    tableau: Tableau
    budget: Budget

    @classmethod
    def of(cls, matrix: Matrix, stub: Stub, budget: Budget) -> "Node":
        columns, sign = matrix.columns.select(stub.numbers), matrix.sign[stub.numbers]
        basic, size = columns.select(stub.basis), len(stub.basis)
        if (inverse := stub.inverse) is None:
            inverse = simplex.inverse_of(basic, sign[stub.basis])
            budget.spend(WORK_TO_INVERT * size**3)
        taken = row_of(matrix.columns.select(stub.taken).entries)
        duals: Floats = np.asarray(inverse @ basic.cost)
        demand = np.asarray(1.0 - np.bincount(taken, minlength=size), np.float64)
        tableau = Tableau(
            *_unsigned(columns),
            sign=sign,
            banned=stub.banned.copy(),
            reduced=columns.cost - sign * columns.sums(duals),
            basis=stub.basis.copy(),
            weights=np.asarray(demand @ inverse),
            norms=simplex.norms_of(inverse),
            duals=duals,
            demand=demand,
            inverse=inverse,
        )
        budget.spend(4 * WORK_A_CALL + WORK_A_CELL * size**2)
        return cls(matrix, stub.numbers, stub.taken, columns, tableau, budget)

    @property
    def stub(self) -> Stub:
        return Stub(
            self.numbers, self.tableau.banned, self.tableau.basis, self.taken, self.tableau.inverse
        )

    @property
    def is_free(self) -> Flags:
        """The problem's own columns that may still be chosen."""
        return np.asarray((self.numbers < self.matrix.real) & ~self.tableau.banned)

    @property
    def weights(self) -> Floats:
        """By column, with none for one that is not free."""
        weights = np.zeros(self.columns.size)
        weights[self.tableau.basis] = self.tableau.weights
        return weights * self.is_free

    @property
    def paid(self) -> float:
        return float(self.matrix.columns.cost[self.taken].sum())

    @property
    def value(self) -> float:
        """The simplex method's own figure, which proves nothing."""
        return self.paid + float(self.tableau.duals @ self.tableau.demand)

    def bound(self) -> tuple[float, Floats]:
        """The Lagrangian bound, which any duals give, and what each column would add to it."""
        duals, demand = self.tableau.duals, self.tableau.demand
        if self.matrix.is_cover:
            duals = np.maximum(duals, 0)
        reduced = self.columns.reduced(duals) * self.is_free
        noise = ROUNDING * float(np.abs(duals) @ (1 + np.abs(demand)))
        self.budget.spend(WORK_A_CALL + 4 * WORK_AN_ENTRY * len(self.columns.entries))
        bound = self.paid + float(duals @ demand + np.minimum(reduced, 0).sum()) - noise
        return bound, np.maximum(reduced, 0)

    def solve(self, cutoff: float) -> None:
        """Pivot until the weights are feasible, or the value reaches the cutoff."""
        for _ in range(1 + MOST_STEPS_A_ROW * len(self.tableau.basis) // STEPS_A_CALL):
            ending, pivots = self._pivot(cutoff, STEPS_A_CALL)
            self.tableau = pivots.applied_to(self.tableau)
            self.budget.spend(WORK_A_CELL * self.tableau.inverse.size)
            if ending != simplex.UNFINISHED or self.budget.is_spent:
                return

    def trial(self, branch: Branch, cutoff: float, steps: int) -> float:
        """About what a few steps make of a child's value."""
        child = self.child(branch)
        child._pivot(cutoff, steps)
        return min(child.value, cutoff)

    def _pivot(self, cutoff: float, steps: int) -> tuple[int, simplex.Pivots]:
        ending, pivots = simplex.optimise(self.tableau, cutoff - self.paid, steps)
        a_step = len(self.tableau.rows) + 2 * self.columns.size + 15 * len(self.tableau.basis)
        self.budget.spend(2 * WORK_A_CALL + WORK_AN_ENTRY * a_step * len(pivots.rays))
        return ending, pivots

    def child(self, branch: Branch) -> "Node":
        tableau, taken = simplex.copied(self.tableau), self.taken
        tableau.banned[branch.bans] = True
        if branch.take is not None:
            covered = row_of(self.columns.entries_of(branch.take))
            tableau.demand[covered] -= 1
            tableau.weights[:] -= tableau.inverse[covered].sum(axis=0)
            taken = np.append(taken, self.numbers[branch.take])
        return evolve(self, tableau=tableau, taken=taken)

    def without(self, bans: Flags) -> "Node":
        """It shares the rest of the tableau, and drops the banned columns that are not basic."""
        old = self.tableau
        banned = old.banned | bans
        stays = ~banned
        stays[old.basis] = True
        columns, basis = self.columns.select(stays), stays.cumsum()[old.basis] - 1
        by_column = *_unsigned(columns), old.sign[stays], banned[stays], old.reduced[stays]
        tableau = Tableau(*by_column, basis, *old[6:])
        self.budget.spend(2 * WORK_A_CALL + 4 * WORK_AN_ENTRY * len(self.columns.entries))
        return evolve(self, numbers=self.numbers[stays], columns=columns, tableau=tableau)


def _unsigned(columns: Columns) -> tuple[np.ndarray, np.ndarray]:
    return columns.start.astype(np.uint32), row_of(columns.entries).astype(np.uint32)
