import numpy as np

from crewpair_plugins.colgen import Columns, Model, Sense, SideRows
from crewpair_plugins.colgen.entries import covering_entry, passive_entry
from crewpair_plugins.colgen.primal.incumbent import Incumbent


def columns(*pairs):
    """Each is a text and a cost: digits are covered rows, and letters (a is 0) are passive.

    One that starts with row 0 or 2 adds 10 to the side row.
    """
    entries = [
        [covering_entry(int(at)) if at.isdigit() else passive_entry(ord(at) - 97) for at in text]
        for text, _ in pairs
    ]
    amounts = [{0: 10 * (text[0] in "02")} for text, _ in pairs]
    made = Columns.of(entries, [cost for _, cost in pairs], amounts)
    return made._replace(entries=np.concatenate(entries, dtype=np.int32))


def holding(*pairs, most=np.inf, sense=Sense.EXACTLY):
    incumbent = Incumbent(Model([sense] * 6, side=SideRows([1], most=most)))
    incumbent.merge(columns(*pairs))
    return incumbent


def test_it_takes_the_better_half_of_an_offer_that_is_worse_overall():
    incumbent = holding(("0", 5), ("1", 5), ("23", 10))

    incumbent.merge(columns(("01", 8), ("2", 9), ("3", 9)))

    assert sorted(incumbent.best.cost) == [8, 10]


def test_of_columns_that_share_rows_the_dearest_needless_one_goes():
    incumbent = holding(("01", 5), ("12", 7), ("20", 6), sense=Sense.AT_LEAST)

    assert (incumbent.covered, incumbent.cost) == (3, 11)


def test_cover_outranks_cost():
    incumbent = holding(("01", 10))

    incumbent.merge(columns(("0", 1)))
    assert (incumbent.covered, incumbent.cost) == (2, 10)
    incumbent.merge(columns(("123", 500)))
    assert (incumbent.covered, incumbent.cost) == (3, 500)


def test_no_passive_entry_stays_on_a_row_that_loses_its_cover():
    incumbent = holding(("01", 10), ("a2", 10), ("c3", 10))

    incumbent.merge(columns(("145", 10)))

    assert (incumbent.covered, incumbent.cost) == (4, 30)
    assert incumbent.best.covered(6).tolist() == [True] * 4 + [False] * 2


def test_an_equal_offer_moves_the_search_but_not_the_best_plan():
    incumbent = holding(("01", 10), ("23", 10))

    incumbent.merge(columns(("02", 10), ("13", 10)))

    assert incumbent.current.entries.tolist() == [0, 4, 2, 6]
    assert incumbent.best.entries.tolist() == [0, 2, 4, 6]


def test_it_takes_no_more_savings_than_the_side_row_has_room_for():
    incumbent = holding(("10", 20), ("32", 20), most=10)

    incumbent.merge(columns(("01", 16), ("23", 14)))

    assert incumbent.cost == 34


def test_it_pays_more_for_a_column_to_save_more_in_the_side_row():
    incumbent = holding(("01", 20), most=0)
    assert incumbent.cost == 30

    incumbent.merge(columns(("10", 25)))

    assert incumbent.cost == 25
