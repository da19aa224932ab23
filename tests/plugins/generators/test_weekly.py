"""The generators `ld` and `smd`."""

import random
from itertools import pairwise
from statistics import mean

import pytest

from crewpair import InputError, generate, read_problem
from crewpair.crew import evaluate_plan
from crewpair.crew.plugin import CrewKind
from crewpair_plugins.generators import LongDistance, ShortMediumDistance
from crewpair_plugins.paper.reduction import Kernel

BOTH = pytest.mark.parametrize("generator", [LongDistance, ShortMediumDistance])


@BOTH
def test_the_planted_plan_is_legal_and_at_the_bound_whatever_the_options(generator):
    for seed in range(150):
        draw = random.Random(seed)
        flights = draw.randint(4, 120)
        airports = draw.choice([3, flights // 2 + 1, draw.randint(3, flights // 2 + 1)])
        problem, plan = generator(
            flights=flights,
            airports=airports,
            max_legs=draw.choice([3, 4, 15, None]),
            max_time_away=draw.choice([3500, 10_000, None]),
            min_connection=draw.choice([0, 45]),
        ).plant(seed)
        verdict = evaluate_plan(problem, plan)
        assert (problem.size, len(problem.schedule.airports)) == (flights, airports)
        assert (verdict.violations, verdict.shortfall, verdict.measures["R"]) == ((), 0, 0)
        assert (problem.schedule.origin != problem.schedule.destination).all()


def test_a_large_problem_is_at_the_bound_too():
    problem, plan = ShortMediumDistance(flights=10_000, airports=500).plant(0)
    assert evaluate_plan(problem, plan).measures["R"] == 0
    assert problem.size / len(plan.rotations) == pytest.approx(5, abs=0.5)


@pytest.mark.parametrize("options", [{"airports": 2}, {"max_legs": 2}])
def test_out_and_back_rotations_need_an_even_number_of_flights(options):
    assert generate("ld", flights=40, **options).size == 40
    with pytest.raises(InputError, match="even number"):
        generate("ld", flights=41, **options)


@pytest.mark.parametrize(("name", "legs", "minutes"), [("ld", 15, 10_000), ("smd", 25, 6000)])
def test_the_default_rules_are_the_papers(name, legs, minutes):
    rules = generate(name).rules
    assert (rules.limits.max_legs, rules.limits.max_time_away) == (legs, minutes)
    assert (rules.period, rules.beyond_paper()) == (10_080, [])


@BOTH
def test_the_seed_decides_the_problem(generator):
    first, again, other = (generator(flights=60).generate(seed) for seed in (1, 1, 2))
    assert first.fingerprint == again.fingerprint != other.fingerprint


def test_names_and_order_follow_the_timetable_not_the_rotations():
    problem, plan = ShortMediumDistance().plant(0)
    schedule = problem.schedule
    assert list(schedule.names) == sorted(schedule.names)
    assert schedule.departure.tolist() == sorted(schedule.departure)
    steps = [
        schedule.index[after.flight] - schedule.index[before.flight]
        for rotation in plan.rotations
        for before, after in pairwise(rotation.legs)
    ]
    assert steps.count(1) < len(steps) / 50


@pytest.mark.parametrize(
    ("generator", "flights", "airports", "in_paper"),
    [(LongDistance, 200, 10, (84, 24)), (ShortMediumDistance, 800, 40, (441, 91))],
)
def test_kernels_resemble_the_papers(generator, flights, airports, in_paper):
    maker = generator(flights=flights, airports=airports)
    stats = [Kernel().reduce(maker.generate(seed)).stats for seed in range(10)]
    ours = [mean(each[key] for each in stats) for key in ("kernel_flights", "kernel_airports")]
    assert ours == pytest.approx(in_paper, rel=0.2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"flights": 1}, "flights is 1. Give 2 to"),
        ({"airports": 1}, "airports is 1. Give 2 to"),
        ({"flights": 10, "airports": 7}, "ask for at most 6"),
        ({"max_legs": 1}, "max_legs is 1"),
        ({"max_time_away": 40}, "No rotation fitted within max_time_away=40"),
    ],
)
def test_impossible_settings_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        generate("smd", **options)


@pytest.mark.parametrize("name", ["ld", "smd", "month"])
def test_the_saved_files_read_back_as_the_same_problem(name, tmp_path):
    problem = generate(name, flights=150)
    schedule, _ = CrewKind().save(problem, tmp_path)
    assert read_problem(schedule).fingerprint == problem.fingerprint
