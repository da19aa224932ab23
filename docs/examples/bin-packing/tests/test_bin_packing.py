import random

import pytest
from crewpair_bin_packing import BinPacking

import crewpair


def cut_from_full_bins(bins, seed):
    """Each bin is cut in three, so the items fill exactly so many."""
    rng, sizes = random.Random(seed), []
    for _ in range(bins):
        first, second = rng.randint(26, 37), rng.randint(26, 37)
        sizes += [first, second, 100 - first - second]
    return BinPacking(100, tuple(rng.sample(sizes, len(sizes))))


@pytest.mark.parametrize(
    ("problem", "fewest"),
    [
        (BinPacking(10, ()), 0),
        # No two fit together, though their sizes add up to three bins.
        (BinPacking(10, (6, 6, 6, 6, 6)), 5),
        # Taking the largest first needs three bins: 5 + 4, 4 + 3 + 2, and 2.
        (BinPacking(10, (5, 4, 4, 3, 2, 2)), 2),
        (cut_from_full_bins(10, seed=0), 10),
    ],
)
def test_it_proves_the_fewest_bins(problem, fewest):
    result = crewpair.solve(problem, "columns", work_limit=5)
    assert (result.status, len(result.solution)) == ("optimal", fewest)
    assert sorted(item for each in result.solution for item in each) == list(range(problem.size))


def test_an_item_that_fits_no_bin_is_left_out():
    result = crewpair.solve(BinPacking(10, (11, 5, 5)), "columns")
    assert (result.cost, result.evaluation.shortfall) == (1, 1)


def test_an_overfull_bin_is_illegal():
    assert not crewpair.evaluate(BinPacking(10, (6, 5)), [[0, 1]]).legal
