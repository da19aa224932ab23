import math

import numpy as np
import pytest

from crewpair_plugins.colgen import Columns, MasterProblem, MeanField, SideRows, Workers
from crewpair_plugins.colgen.masters.linear import LinearMaster

either_master = pytest.mark.parametrize("master", [MeanField, LinearMaster])


def solved(master, pool, rows, temperature, penalty=1000.0, shared=False, side=None):
    side, master = side or SideRows(), master()
    by_row = np.ones(rows, bool), np.full(rows, shared), np.full(rows, penalty)
    duals = np.zeros(rows), np.zeros(len(side))
    for _ in range(80):
        problem = MasterProblem(pool, *by_row, side, *duals, temperature, False, Workers())
        solution = master.solve(problem)
        duals = solution.duals, solution.side_duals
    return solution


def test_one_row_is_a_potts_neuron():
    solution = solved(MeanField, Columns.of([[0], [0]], [10, 12]), 1, temperature=2)

    assert solution.weights == pytest.approx(np.array([1, 1 / math.e]) / (1 + 1 / math.e))
    assert solution.duals[0] == pytest.approx(-2 * math.log(math.exp(-5) + math.exp(-6)))


@either_master
def test_when_cold_it_solves_the_linear_programme(master):
    """Three pairs of three rows: half of each costs 18, and the duals are 6, 4 and 8."""
    pool = Columns.of([[0, 1], [1, 2], [0, 2], [0], [1], [2]], [10, 12, 14, 9, 9, 9])

    solution = solved(master, pool, 3, temperature=0.02)

    assert solution.weights @ pool.cost == pytest.approx(18, abs=1e-3)
    assert solution.duals == pytest.approx([6, 4, 8], abs=0.02)
    assert solution.error < 1e-4


@either_master
def test_a_row_with_no_column_stops_at_the_penalty(master):
    solution = solved(master, Columns.of([[0]], 10), 2, temperature=1, penalty=300)

    assert solution.duals == pytest.approx([10, 300])
    assert not solution.wants_heat
    assert solution.error < 1e-5


@either_master
def test_a_shared_row_that_is_covered_twice_has_no_dual(master):
    solution = solved(master, Columns.of([[0, 1], [1, 2]], [3, 5]), 3, 0.05, shared=True)

    assert solution.weights == pytest.approx([1, 1], abs=1e-3)
    assert solution.duals == pytest.approx([3, 0, 5], abs=1e-3)


@either_master
@pytest.mark.parametrize(
    ("side", "costs", "weight", "dual"),
    [
        (SideRows([50], most=0.5), [1, 3], 0.25, 1),
        (SideRows([0.4], most=0.5), [1, 3], 1, 0.4),
        (SideRows([50], least=1.5), [3, 1], 0.75, -1),
    ],
    ids=["a cap binds", "it is cheaper to miss", "a floor binds"],
)
def test_a_side_dual_is_what_a_unit_of_room_saves(master, side, costs, weight, dual):
    pool = Columns.of([[0], [0]], costs, [{0: 2}, {}])

    solution = solved(master, pool, 1, temperature=0.02, side=side)

    assert solution.weights == pytest.approx([weight, 1 - weight], abs=0.01)
    assert solution.side_duals == pytest.approx([dual], abs=0.02)
