import math

import numpy as np
import pytest
from crewpair_plugins.columns.parameters import MasterParameters

from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import operated_leg
from crewpair_plugins.colgen.masters.mean_field import MeanField


def operating(*flight_lists, costs):
    return Columns.listed(
        [operated_leg(np.array(flights, np.int32)) for flights in flight_lists], costs
    )


def solved(pool, flights, temperature, penalty=1000.0):
    master, duals = MeanField(flights, MasterParameters()), np.zeros(flights)
    for _ in range(80):
        solution = master.solve(
            pool, duals, np.ones(flights, bool), np.full(flights, penalty), temperature
        )
    return duals, solution


def test_one_flight_is_a_potts_neuron():
    duals, solution = solved(operating([0], [0], costs=[10, 12]), 1, temperature=2)

    assert solution.weights == pytest.approx(np.array([1, 1 / math.e]) / (1 + 1 / math.e))
    assert duals[0] == pytest.approx(-2 * math.log(math.exp(-5) + math.exp(-6)))


def test_when_cold_it_solves_the_linear_programme():
    """Three pairs of three flights: half of each costs 18, and the duals are 6, 4 and 8."""
    pool = operating([0, 1], [1, 2], [0, 2], [0], [1], [2], costs=[10, 12, 14, 9, 9, 9])

    duals, solution = solved(pool, 3, temperature=0.02)

    assert solution.weights @ solution.columns.cost == pytest.approx(18, abs=1e-3)
    assert duals == pytest.approx([6, 4, 8], abs=0.02)
    assert solution.error < 1e-4


def test_a_flight_with_no_column_stops_at_the_penalty():
    duals, solution = solved(operating([0], costs=[10]), 2, temperature=1, penalty=300)

    assert duals == pytest.approx([10, 300])
    assert not solution.box_limited
    assert solution.error < 1e-6
