import json
import math
import subprocess
import sys
import threading

import pytest

import crewpair
from crewpair.crew import evaluate_plan
from crewpair_plugins.paper.potts import PottsSolver
from support.brute_force import brute_force
from support.toy import routes, toy_problem
from support.weekly import above_bound, balanced_problems, looping, tight_week, with_limits

ANNEAL_ONLY = {"repair": False, "reheats": 0}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("reducers", ["kernel", ""])
def test_reaches_the_bound_under_tight_limits(seed, reducers):
    problem = tight_week(300, seed=seed)
    result = crewpair.solve(problem, "potts", seed=seed, options={"reducers": reducers})
    assert (result.status, result.evaluation.measures["R"]) == ("optimal", 0)


def test_annealing_alone_does_most_of_the_work():
    problem = tight_week(600)
    fifo_illegal = crewpair.solve(problem, "swap").stats["illegal_before_repair"]
    annealed = crewpair.solve(problem, "potts", options={**ANNEAL_ONLY, "reducers": ""})
    assert fifo_illegal > 40
    assert annealed.stats["illegal_before_repair"] < fifo_illegal / 4


def test_without_repair_the_illegal_rotations_are_dropped():
    problem = tight_week(600)
    result = crewpair.solve(
        problem, "potts", options={**ANNEAL_ONLY, "reducers": "", "cooling": 0.3}
    )
    assert result.status == "partial"
    assert 0 < 600 - len(result.solution.rotations) <= result.stats["illegal_before_repair"]


@pytest.mark.parametrize("seed", range(5))
def test_the_field_keeps_the_limits_and_avoids_loops(seed):
    for problem, expected in (
        (toy_problem(max_legs=4), {"1-2-3-8", "6-7-4-5", "9-10-11"}),
        (toy_problem(max_time_away=4100), {"1-2-3-8", "6-7-4-5", "9-10-11"}),
        (looping(), {"3-1-2-4"}),
    ):
        result = crewpair.solve(problem, "potts", seed=seed, options=ANNEAL_ONLY)
        assert routes(result.solution) == expected


@pytest.mark.parametrize("repair", [True, False])
def test_an_optimum_above_the_bound_comes_from_the_unreduced_problem(repair):
    result = crewpair.solve(above_bound(), "potts", options={"repair": repair})
    assert (result.status, result.cost, result.lower_bound) == ("feasible", 10480, 400)
    assert result.stats["solved_unreduced"] == 1


def test_matches_brute_force_whether_or_not_all_can_be_covered():
    statuses = set()
    for problem in balanced_problems(50, flights=8):
        result = crewpair.solve(problem, "potts")
        assert result.evaluation.rank == pytest.approx(brute_force(problem))
        statuses.add(result.status)
    assert statuses == {"optimal", "feasible", "partial"}


def test_a_hopeless_problem_ends_with_a_better_partial_plan_than_fifo():
    problem = with_limits(tight_week(100), max_legs=3)
    result, fifo = crewpair.solve(problem, "potts"), crewpair.solve(problem, "fifo")
    assert 0 < result.evaluation.shortfall < 0.8 * fifo.evaluation.shortfall


def test_the_seed_decides_the_plan():
    problem = tight_week(200)
    first, again, other = (crewpair.solve(problem, "potts", seed=seed) for seed in (1, 1, 2))
    assert first.solution == again.solution != other.solution


def test_a_stop_request_ends_the_annealing_after_one_sweep():
    stop = threading.Event()
    result = crewpair.solve(
        tight_week(300),
        "potts",
        options={"reducers": ""},
        stop=stop,
        on_progress=lambda _: stop.set(),
    )
    assert (result.stats["sweeps"], result.stats["reheats"], result.status) == (1, 0, "partial")
    assert result.solution.rotations


def test_a_spent_time_limit_still_gives_legal_rotations():
    problem = tight_week(300)
    outcome = PottsSolver().solve(problem, crewpair.Run(deadline=0))
    assert outcome.stats["sweeps"] == 1
    assert evaluate_plan(problem, outcome.solution).legal
    assert outcome.solution.rotations


def test_the_trace_follows_the_annealing_and_leaves_the_plan_alone():
    problem, options = tight_week(100), {"reducers": ""}
    plain = crewpair.solve(problem, "potts", options=options)
    result = crewpair.solve(problem, "potts", options=options, trace=True)
    trace = json.loads(json.dumps(result.trace, allow_nan=False))
    assert (plain.trace, plain.solution) == ({}, result.solution)
    assert trace["max_legs"] == 5
    assert trace["temperature"] == sorted(trace["temperature"], reverse=True)
    curves = [trace["temperature"], trace["saturation"], *trace["neurons"], *trace["legs"]]
    assert {len(curve) for curve in curves} == {result.stats["sweeps"]}
    assert math.fsum(curve[-1] for curve in trace["legs"]) == pytest.approx(problem.size, rel=0.02)


def test_a_cooling_that_would_never_end_is_refused():
    with pytest.raises(crewpair.InputError, match="cooling"):
        crewpair.solve(toy_problem(), "potts", options={"cooling": 1})


def test_listing_the_solvers_loads_no_compiler():
    modules = ", ".join(
        f"crewpair_plugins.paper.{name}" for name in ("potts", "baselines", "reduction")
    )
    script = f"import sys, {modules}; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
