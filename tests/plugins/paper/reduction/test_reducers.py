import pytest
from attrs import evolve

import crewpair
from crewpair.crew import Plan, unrestricted_waiting
from crewpair_plugins.paper.reduction import Cluster, Fragment, Kernel, Split
from support.brute_force import brute_force
from support.toy import routes, toy_problem
from support.weekly import above_bound, balanced_problems, tight_week, week


@pytest.mark.parametrize("reducer", [Fragment, Cluster, Split, Kernel])
def test_rules_beyond_the_paper_are_left_alone(reducer):
    problem = toy_problem()
    assert reducer().reduce(evolve(problem, rules=evolve(problem.rules, deadheads=True))) is None


@pytest.mark.parametrize(("min_connection", "pieces"), [(100, 2), (101, 1)])
def test_a_crew_that_misses_its_departure_holds_the_airport_together(min_connection, pieces):
    problem = week(
        ("HB", "A", 0, 100),
        ("A", "HB", 200, 300),
        ("HB", "A", 1000, 1100),
        ("A", "HB", 1300, 1400),
        ("HB", "A", 1050, 1150),
        ("A", "HB", 1400, 1500),
        min_connection=min_connection,
    )
    (cut,) = Fragment().reduce(problem).parts
    landings = {flight.name: flight.destination for flight in cut.schedule}
    assert len({landings[name] for name in "135"}) == pieces


def test_fragments_keep_the_bound_and_every_plan_at_it():
    at_bound = 0
    for problem in balanced_problems(60, flights=7):
        (cut,) = Fragment().reduce(problem).parts
        bound = unrestricted_waiting(problem)
        assert unrestricted_waiting(cut) == bound
        if (best := brute_force(problem)) == pytest.approx((0, bound * problem.rules.cost.waiting)):
            at_bound += 1
            assert brute_force(cut) == pytest.approx(best)
    assert at_bound > 20


@pytest.mark.parametrize("reducer", [Cluster, Split])
def test_clusters_and_subproblems_keep_the_optimum(reducer):
    covered = 0
    for whole in balanced_problems(40, flights=7):
        (problem,) = Fragment().reduce(whole).parts
        uncovered, cost = brute_force(problem)
        reduction = reducer().reduce(problem)
        answers = [brute_force(part) for part in reduction.parts]
        assert any(left for left, _ in answers) == bool(uncovered)
        if not uncovered:
            covered += 1
            assert reduction.cost_offset + sum(paid for _, paid in answers) == pytest.approx(cost)
    assert covered > 15


def test_fragments_can_lose_the_only_full_cover():
    reduction = Fragment().reduce(above_bound())
    assert not reduction.keeps_optimum
    assert (brute_force(above_bound())[0], brute_force(reduction.parts[0])[0]) == (0, 4)


def test_a_forced_rotation_that_breaks_a_limit_is_left_out():
    problem = week(
        ("HB", "A", 0, 100),
        ("A", "HB", 900, 1000),
        ("HB", "B", 0, 100),
        ("B", "HB", 200, 300),
        max_time_away=999,
    )
    reduction = Kernel().reduce(problem)
    assert [part.size for part in reduction.parts] == [0]
    assert routes(reduction.lift([Plan()])) == {"3-4"}


def test_a_closed_loop_is_not_clustered():
    problem = week(("A", "B", 0, 100), ("B", "A", 200, 300), ("HB", "HB", 0, 50))
    assert sorted(Cluster().reduce(problem).parts[0].schedule.names) == ["1", "2", "3"]


def test_the_three_reducers_in_a_row_match_kernel():
    problem = tight_week(60)
    chained, joined = (
        crewpair.solve(problem, "potts", options={"reducers": names})
        for names in ("fragment,cluster,split", "kernel")
    )
    assert chained.status == joined.status == "optimal"
    figures = Kernel().reduce(problem).stats
    assert {key: chained.stats[key] for key in figures} == figures
