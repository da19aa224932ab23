import numpy as np

from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import operated_leg, ridden_leg
from crewpair_plugins.colgen.masters.side_duals import Ranges
from crewpair_plugins.colgen.primal.incumbent import Incumbent


def columns(*pairs):
    """Each is a text and a cost: digits are operated flights, and letters (a is 0) are ridden.

    Each earns 10 minutes of credit.
    """
    legs = [
        [
            operated_leg(int(leg)) if leg.isdigit() else ridden_leg(ord(leg) - ord("a"))
            for leg in text
        ]
        for text, _ in pairs
    ]
    return Columns.listed(
        [np.array(each, np.int32) for each in legs], [cost for _, cost in pairs], 10
    )


def holding(*pairs, most=None):
    """Flights 0 and 2 leave from a base whose credit may be `most`, and the rest from another."""
    rows = 0 if most is None else 1
    ends = (np.full(rows, value, float) for value in (0, most, 1, 0))
    ranges = Ranges(np.array([[1.0, 0]])[:rows], np.array([0, 1, 0, 1, 1, 1]), *ends)
    incumbent = Incumbent(np.ones(6, bool), ranges)
    incumbent.merge(columns(*pairs))
    return incumbent


def test_it_takes_the_better_half_of_an_offer_that_is_worse_overall():
    incumbent = holding(("0", 5), ("1", 5), ("23", 10))

    incumbent.merge(columns(("01", 8), ("2", 9), ("3", 9)))

    assert sorted(incumbent.best.cost) == [8, 10]


def test_cover_outranks_cost():
    incumbent = holding(("01", 10))

    incumbent.merge(columns(("0", 1)))
    assert (incumbent.covered, incumbent.cost) == (2, 10)
    incumbent.merge(columns(("123", 500)))
    assert (incumbent.covered, incumbent.cost) == (3, 500)


def test_no_one_rides_a_flight_that_loses_its_crew():
    incumbent = holding(("01", 10), ("a2", 10), ("c3", 10))

    incumbent.merge(columns(("145", 10)))

    assert (incumbent.covered, incumbent.cost) == (4, 30)
    assert incumbent.best.operated(6).tolist() == [True] * 4 + [False] * 2


def test_an_equal_offer_moves_the_search_but_not_the_best_plan():
    incumbent = holding(("01", 10), ("23", 10))

    incumbent.merge(columns(("02", 10), ("13", 10)))

    assert incumbent.current.legs.tolist() == [0, 4, 2, 6]
    assert incumbent.best.legs.tolist() == [0, 2, 4, 6]


def test_it_takes_no_more_savings_than_the_staffing_range_has_room_for():
    incumbent = holding(("10", 20), ("32", 20), most=10)

    incumbent.merge(columns(("01", 16), ("23", 14)))

    assert incumbent.cost == 34


def test_it_pays_more_for_a_rotation_to_save_more_on_staffing():
    incumbent = holding(("01", 20), most=0)
    assert incumbent.cost == 30

    incumbent.merge(columns(("10", 25)))

    assert incumbent.cost == 25
