import pytest

import crewpair
from crewpair_plugins.set_partition import SetProblem

REGISTRY = crewpair.Registry.discover()


@pytest.mark.parametrize(
    ("kind", "chosen", "cost", "shortfall", "broken"),
    [
        ("set-partition", (0, 2), 5, 0, []),
        ("set-partition", (1,), 2, 1, []),
        ("set-partition", (), 0, 3, []),
        ("set-partition", (0, 1), 3, 0, ["overlap: row 2 is in columns 1, 2"]),
        ("set-cover", (0, 1), 3, 0, []),
        ("set-cover", (0, 0), 1, 1, ["column: column 1 is chosen 2 times"]),
        ("set-cover", (3,), 0, 3, ["column: there is no column 4; they run from 1 to 3"]),
        ("set-cover", (-1,), 0, 3, ["column: there is no column 0; they run from 1 to 3"]),
        ("set-cover", (0.5,), 0, 3, ["column: 0.5 is not a whole number"]),
    ],
)
def test_a_selection_is_priced_and_its_faults_are_listed(kind, chosen, cost, shortfall, broken):
    problem = SetProblem.from_columns(kind, 3, [1, 2, 4], [[0, 1], [1, 2], [2]])
    verdict = crewpair.evaluate(problem, chosen, registry=REGISTRY)
    assert (verdict.rank, list(map(str, verdict.violations))) == ((shortfall, cost), broken)
