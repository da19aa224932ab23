"""Generated months under a work limit, each held to a gap near the one that it reaches."""

import pytest
from attrs import evolve

import crewpair
from crewpair.crew import Staffing

WORK = 3


def month(flights, seed, **options):
    return crewpair.generate("month", flights=flights, seed=seed, **options)


def with_equal_bases():
    """The caps bind: each base may earn its share of the flying, and a tenth more."""
    problem = month(800, 4)
    rules, flying = problem.rules, sum(each.arrival - each.departure for each in problem.schedule)
    cap = Staffing(max_credit=round(1.1 * flying / len(rules.bases)))
    staffing, cost = dict.fromkeys(rules.bases, cap), evolve(rules.cost, staffing=25)
    return evolve(problem, rules=evolve(rules, staffing=staffing, cost=cost))


# Another processor may round differently, which acts like another seed. So each limit is 1.5 times
# the widest gap of the solver's seeds 0 to 2.
@pytest.mark.parametrize(
    ("make", "most_gap"),
    [
        (lambda: month(1500, 1), 0.004),
        (lambda: month(1200, 2, regulation="far117"), 0.00015),
        (lambda: month(1500, 3, regulation="easa"), 0.0092),
        (with_equal_bases, 0.0037),
    ],
    ids=["airline rules", "far117", "easa", "staffing"],
)
def test_a_month_is_covered_and_proved_near_its_optimum(make, most_gap):
    result = crewpair.solve(make(), "columns", work_limit=WORK)

    assert result.evaluation.shortfall == 0
    assert result.gap <= most_gap
