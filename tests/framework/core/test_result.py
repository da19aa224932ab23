import pytest

from crewpair import relative_gap


@pytest.mark.parametrize(
    ("cost", "bound", "closed"),
    [
        (14_000_000_007, 14_000_000_006, False),
        (5e13 + 1, 5e13, False),
        (20_000_000.01, 20_000_000, False),
        (2e-7, 1e-7, False),
        (0.1 + 0.2, 0.3, True),
        (sum([1e9 / 3] * 30), 1e10, True),
        (0, -1e-12, True),
    ],
)
def test_only_rounding_closes_a_gap(cost, bound, closed):
    assert (relative_gap(cost, bound) == 0) == closed
