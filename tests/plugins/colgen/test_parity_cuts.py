import numpy as np

from crewpair_plugins.colgen import Columns
from crewpair_plugins.colgen.bound.cuts import Cuts
from crewpair_plugins.colgen.bound.separation import FOR_BOUND, broken_cuts


def covering(*rows):
    return Columns.of(rows, 10)


def test_a_column_meets_the_cuts_of_which_it_covers_an_odd_number():
    cuts = Cuts.none().joined([(0, 1, 2), (2, 3, 4)])._replace(duals=np.array([1.0, 4.0]))
    columns = covering([0, 1], [0, 1, 2], [1, 2], [3, 4])

    wider = cuts.as_rows(columns, 5)

    assert wider.rows() == [[0, 1], [0, 1, 2, 5, 6], [1, 2, 6], [3, 4]]
    assert cuts.priced(columns, 5).cost.tolist() == [10, 5, 6, 10]


def test_a_cut_lapses_once_an_odd_number_of_its_rows_are_taken():
    cuts = Cuts.none().joined([(0, 1, 2), (2, 3, 4), (0, 1, 3)])

    left = cuts.among(np.array([False, False, True, True, False]))

    assert (left.cut.tolist(), left.row.tolist()) == ([0, 1], [2, 3])


def test_halves_round_an_odd_cycle_are_cut_off_and_those_round_an_even_one_are_not():
    def cuts_of(length):
        cycle = covering(*([each, (each + 1) % length] for each in range(length)))
        weights, random = np.full(length, 0.5), np.random.default_rng(0)
        return broken_cuts(cycle, weights, np.ones(length, bool), FOR_BOUND, random)

    assert cuts_of(5) == [(0, 1, 2, 3, 4)]
    assert cuts_of(6) == []
