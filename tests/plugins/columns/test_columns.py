"""The whole solver, against `exact` and on schedules whose answers are plain to see."""

import threading
from typing import ClassVar

import numpy as np
import pytest
from attrs import evolve, frozen

import crewpair
from crewpair.crew import (
    Breach,
    Costs,
    CrewProblem,
    Flight,
    Limits,
    Rules,
    Schedule,
    explain_uncovered,
)
from crewpair_plugins.colgen import Columns, Workers
from crewpair_plugins.columns.network.compiler import compile_network
from crewpair_plugins.columns.patching import without_deadhead_loops
from support.brute_force import brute_force, coverable
from support.random_problems import SEEDS, random_paper_problem, random_problem
from support.sketches import sketch

REGISTRY = crewpair.Registry.discover()


def solve(problem, solver="columns", **settings):
    return crewpair.solve(problem, solver, registry=REGISTRY, **settings)


@pytest.fixture(scope="module")
def month():
    return crewpair.generate("month", flights=400, seed=3)


@pytest.fixture(scope="module")
def month_result(month):
    return solve(month, options={"threads": 1, "patience": 1})


@pytest.fixture(scope="module")
def small_results():
    return [
        solve((random_problem if seed % 10 else random_paper_problem)(seed, flights=6 + seed % 3))
        for seed in range(2 * SEEDS)
    ]


@frozen
class ShortRotations:
    name: ClassVar[str] = "short_rotations"
    legs: int

    def judge(self, rotation):
        return Breach("too long") if len(rotation.legs) > self.legs else None


def test_the_optimum_lies_between_the_bound_and_the_cost(small_results):
    proved = matched = 0
    for result in small_results:
        best = solve(result.problem, "exact")

        assert best.gap == 0
        assert result.evaluation.shortfall >= best.evaluation.shortfall
        assert result.lower_bound <= best.cost + 1e-6
        if result.evaluation.shortfall == best.evaluation.shortfall:
            assert best.cost <= result.cost + 1e-6
            matched += result.cost == pytest.approx(best.cost)
        proved += result.gap == 0
    assert matched >= 0.96 * len(small_results)
    assert proved >= 0.83 * len(small_results)


def test_a_proved_reason_is_true(small_results):
    proofs = 0
    for result in small_results:
        reasons = result.solution.reasons
        hopeless = {name for name, reason in reasons.items() if reason.proved}

        assert not (hopeless and hopeless & coverable(result.problem))
        proofs += len(hopeless)
    assert proofs > len(small_results) / 4


def test_a_custom_rule_is_kept_and_the_bound_stays_true():
    matched, seeds = 0, range(2 * SEEDS // 3)
    for seed in seeds:
        problem = random_problem(seed, flights=6)
        limits = evolve(problem.rules.limits, max_legs=6)
        rules = evolve(problem.rules, limits=limits, custom=[ShortRotations(3)])
        problem = evolve(problem, rules=rules)
        uncovered, optimum = brute_force(problem)

        result = solve(problem, options={"patience": 2})

        assert any("'short_rotations' does not compile" in note for note in result.notes)
        assert all(len(rotation.legs) <= 3 for rotation in result.solution.rotations)
        if result.evaluation.shortfall == uncovered:
            assert result.lower_bound <= optimum + 1e-6
            matched += result.cost == pytest.approx(optimum)
    assert matched >= 0.85 * len(seeds)


def test_a_month_is_covered_close_to_its_bound(month_result):
    assert month_result.evaluation.shortfall == 0
    assert month_result.gap < 1e-5
    ranks = [(moment.shortfall, round(moment.cost, 6)) for moment in month_result.history]
    assert ranks == sorted(ranks, reverse=True)
    assert ranks[0][0] == 0
    assert ranks[0] > ranks[-1]


def test_threads_do_not_change_the_plan(month, month_result):
    threaded = solve(month, options={"threads": 3, "patience": 1})

    assert threaded.solution == month_result.solution
    assert threaded.lower_bound == month_result.lower_bound


@pytest.mark.parametrize("stage", ["first plan", "relaxing", "diving"])
def test_a_stop_request_leaves_a_full_plan(month, stage):
    stop = threading.Event()

    result = solve(
        month,
        options={"threads": 2},
        stop=stop,
        on_progress=lambda now: now.stage == stage and stop.set(),
    )

    assert result.interrupted
    assert result.evaluation.shortfall == 0
    assert result.stats["windows"] == 0


def test_it_stops_at_the_gap_asked_for(month):
    result = solve(month, options={"gap": 0.5})

    assert result.stats["windows"] == 0
    assert result.gap <= 0.5


OUT_AND_BACK = [("out", "H", "X", 600, 700), ("home", "X", "H", 800, 900)]


@pytest.mark.parametrize(
    ("extra", "limits", "words", "proved"),
    [
        ([("lost", "Y", "H", 0, 60)], {}, "No crew can reach it", True),
        ([("lost", "H", "Y", 0, 60)], {}, "No crew can get home", True),
        (
            [("lost", "H", "Y", 0, 60), ("late", "Y", "H", 500, 560)],
            {"max_duty_time": 400},
            "max_duty_time forbids it: no legal rotation operates it. H: lost late would, but for "
            "this: 560 minutes",
            True,
        ),
        (
            [("lost", "H", "Y", 0, 60), ("next", "Y", "H", 900, 960)],
            {"max_duties": 1, "min_rest": 600},
            "max_duties forbids it",
            True,
        ),
        (
            [("lost", "H", "Y", 0, 60), ("late", "Y", "H", 500, 560)],
            {"max_duty_time": 400, "max_time_away": 400},
            "max_time_away and max_duty_time forbid it",
            True,
        ),
        ([("lost", "H", "X", 0, 60)], {}, "competes with other flights", False),
    ],
)
def test_a_lost_flight_has_a_reason_and_spoils_nothing(extra, limits, words, proved):
    schedule = Schedule.from_flights(Flight(*row) for row in OUT_AND_BACK + extra)
    problem = CrewProblem(schedule, Rules(["H"], limits=Limits(**limits)))

    result = solve(problem)

    assert str(result.solution) == "H: out home"
    assert (result.cost, result.lower_bound) == (100, 100)
    reason = explain_uncovered(problem, result.solution)["lost"]
    assert words in reason.text
    assert reason.proved == proved


FAR = 10**9
PAIRS = [("a", "H", "X", 0, 60), ("b", "X", "H", 90, 150)]
FAR_PAIRS = [(name * 2, to, fro, FAR + start, FAR + end) for name, to, fro, start, end in PAIRS]
CHAIN = [(f"{n}", "HXYH"[n], "HXYH"[n + 1], 1000 * n, 1000 * n + 70) for n in range(3)]


@pytest.mark.parametrize(
    ("rows", "rules", "uncovered", "cost"),
    [
        (PAIRS + FAR_PAIRS, Rules(["H"], limits=Limits(max_time_away=200)), 0, 60),
        ([("round", "H", "H", 0, 60)], Rules(["H"]), 0, 0),
        (PAIRS, Rules(["H"], 1440, limits=Limits(min_connection=30, max_duties=0)), 2, 0),
        (PAIRS, Rules(["H"], limits=Limits(max_legs=0)), 2, 0),
        (PAIRS, Rules(["elsewhere"]), 2, 0),
        (
            [*CHAIN, ("rival", "H", "X", 5, 75)],
            Rules(["H"], limits=Limits(min_rest=600), cost=Costs(waiting=0)),
            1,
            0,
        ),
    ],
)
def test_odd_problems_end_with_a_true_bound(rows, rules, uncovered, cost):
    problem = CrewProblem(Schedule.from_flights(Flight(*row) for row in rows), rules)
    for seed in range(SEEDS // 15):
        result = solve(problem, seed=seed)

        assert (result.evaluation.shortfall, result.cost) == (uncovered, cost)
        assert result.lower_bound <= cost


def test_warming_up_leaves_nothing_to_compile(month):
    from numba.core import event

    solve(random_problem(0))
    with event.install_recorder("numba:compiler_lock") as compiled:
        solve(month, options={"patience": 1})
        solve(random_paper_problem(1))

    assert compiled.buffer == []


def test_a_rotation_far_dearer_than_all_others_is_still_flown():
    problem = sketch("a H A 0 120, b A H 20000 20120, c H C 900 1000, d C H 1100 1200")

    result = solve(problem)

    assert result.evaluation.rank == (0, 19_880 + 100)


def test_no_plan_has_a_loop_of_rides_that_could_be_cut():
    network = compile_network(
        sketch(
            "out H A 0 60, there A B 70 100, again B A 110 140, back A H 200 260",
            rules={"deadheads": True, "cost": Costs(deadhead=5)},
        )
    )
    looping = Columns.listed([np.array([0, 3, 5, 6], np.int32)], [150])
    tight = compile_network(
        evolve(
            network.problem, rules=evolve(network.problem.rules, limits=Limits(max_connection=60))
        )
    )

    trimmed = without_deadhead_loops(network, looping, Workers())

    assert (trimmed.entries.tolist(), trimmed.cost.tolist()) == ([0, 6], [140])
    assert without_deadhead_loops(tight, looping, Workers()).entries.tolist() == [0, 3, 5, 6]
