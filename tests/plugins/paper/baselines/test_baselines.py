import pytest

import crewpair
from support.brute_force import brute_force
from support.toy import routes, toy_problem
from support.weekly import above_bound, balanced_problems, looping, tight_week


def test_fifo_gives_each_departure_the_crew_that_has_waited_longest():
    result = crewpair.solve(toy_problem(), "fifo")
    assert (routes(result.solution), result.cost) == ({"1-2-3-8", "6-7-4-5", "9-10-11"}, 5280)


def test_fifo_drops_a_rotation_that_breaks_a_limit():
    result = crewpair.solve(toy_problem(max_time_away=4000), "fifo")
    assert routes(result.solution) == {"6-7-4-5", "9-10-11"}


def test_swap_splices_in_the_loop_that_fifo_closes():
    assert routes(crewpair.solve(looping(), "fifo").solution) == {"3-4"}
    result = crewpair.solve(looping(), "swap")
    assert (routes(result.solution), result.stats["illegal_before_repair"]) == ({"3-1-2-4"}, 1)


def test_swap_reaches_the_bound_under_tight_limits():
    result = crewpair.solve(tight_week(300), "swap")
    assert result.stats["illegal_before_repair"] > 10
    assert result.status == "optimal"


def test_swap_leaves_the_bound_where_it_must():
    assert crewpair.solve(above_bound(), "swap").evaluation.rank == (0, 10480)


def test_swap_matches_brute_force():
    for problem in balanced_problems(30, flights=7):
        rank = crewpair.solve(problem, "swap").evaluation.rank
        assert rank == pytest.approx(brute_force(problem))
