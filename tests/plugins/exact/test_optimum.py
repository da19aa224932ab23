"""`exact` against brute force, and on problems whose answer is known."""

import random
from collections import Counter
from functools import partial

import pytest
from attrs import evolve

import crewpair
from crewpair.crew import (
    Breach,
    Costs,
    Credit,
    CrewProblem,
    Staffing,
    explain_uncovered,
    unrestricted_waiting,
)
from crewpair_plugins.exact.formulation import whole_costs
from support import outsider_rules
from support.airline_problems import random_airline_problem
from support.brute_force import brute_force, coverable
from support.random_problems import SEEDS, random_paper_problem, random_problem
from support.sketches import sketch
from support.toy import routes, toy_problem

solve = partial(crewpair.solve, solver="exact", registry=crewpair.Registry.discover())
RANDOM_SEEDS = range(2 * SEEDS)


class OddLegs:
    """Cutting a rotation short or making it cheaper may break this rule, so no shortcut is safe."""

    name = "odd-legs"

    def judge(self, rotation):
        return None if len(rotation.legs) % 2 else Breach("an even number of legs")


def check_against_brute_force(problem, **options):
    result = solve(problem, options=options)
    uncovered, cost = brute_force(problem)
    assert result.evaluation.rank == (uncovered, pytest.approx(cost)), problem.rules
    assert result.lower_bound == pytest.approx(cost)
    reasons = explain_uncovered(problem, result.solution)
    assert {name for name in reasons if reasons[name].proved} == uncoverable(problem)
    return result


def uncoverable(problem):
    """Required flights with no legal rotation, or only rotations that ride such flights."""
    required, left = {each.name for each in problem.schedule if each.cover == "required"}, problem
    while hopeless := required.intersection(left.schedule.names) - coverable(left):
        flights = [flight for flight in left.schedule if flight.name not in hopeless]
        left = evolve(left, schedule=left.schedule.from_flights(flights))
    return required.difference(left.schedule.names)


def test_random_airline_rules():
    statuses = Counter(
        check_against_brute_force(random_airline_problem(n)).status for n in RANDOM_SEEDS
    )
    assert statuses["optimal"] > statuses["partial"] > 0


def test_staffing_with_credit_that_no_decimal_scale_makes_whole():
    """CP-SAT's presolve loses this optimum."""
    assert check_against_brute_force(random_airline_problem(332)).status == "optimal"


def test_random_rules_from_plugins():
    for seed in RANDOM_SEEDS[: len(RANDOM_SEEDS) * 2 // 3]:
        problem, rng = random_airline_problem(seed, 6), random.Random(seed)
        custom = outsider_rules.draw_rules(rng)
        if seed % 4 == 0:
            custom += outsider_rules.draw_rules(rng, 1, outsider_rules.SCREENED)
        check_against_brute_force(evolve(problem, rules=evolve(problem.rules, custom=custom)))


def test_riding_round_a_repeating_schedule_needs_no_limit():
    """Brute force needs one, so it is given as many legs as the plan has turned out to need."""
    drawn = [
        draw(seed, 5) for seed in RANDOM_SEEDS for draw in (random_problem, random_airline_problem)
    ]
    compared = 0
    for problem in (each for each in drawn if each.rules.period and each.rules.deadheads):
        result = solve(with_limits(problem, max_legs=None, max_deadheads=None))
        longest = max([5, *(len(rotation.legs) for rotation in result.solution.rotations)])
        if longest <= 6:
            best = brute_force(with_limits(problem, max_legs=longest, max_deadheads=None))
            assert result.evaluation.rank == pytest.approx(best)
            compared += 1
    assert compared > 20


def with_limits(problem, **limits):
    rules = problem.rules
    return evolve(problem, rules=evolve(rules, limits=evolve(rules.limits, **limits)))


def test_a_trip_rig_keeps_a_crew_on_through_its_base():
    # Apart, the trips earn 1,060 / 4 and 600. Together, their flying pays for all the time away.
    flights = "a H A 0 30, b A H 1030 1060, c H A 1700 2000, d A H 2000 2300"
    rules = {"credit": Credit(trip_rig=0.25), "cost": Costs(waiting=0, credit=1)}
    result = solve(sketch(flights, rules=rules, min_rest=600))
    assert (routes(result.solution), result.status, result.cost) == ({"a-b-c-d"}, "optimal", 660)


def test_crews_that_only_ride_can_fill_two_ranges_at_once():
    # Each earns 60, which costs 60 and saves 120, until 120 + 3 × 60 reaches both ranges.
    staffing = {name: Staffing(min_credit=300, bases=["H"]) for name in ("one", "other")}
    cost = Costs(waiting=0, credit=1, staffing=1)
    rules = {"deadheads": True, "staffing": staffing, "cost": cost}
    result = solve(sketch("a H A 0 60, b A H 90 150", rules=rules))
    assert (result.status, result.cost) == ("optimal", 300)


def test_random_rules():
    seen = Counter()
    for seed in range(150):
        problem = random_problem(seed, 6)
        result = check_against_brute_force(problem)
        rides = bool(result.evaluation.measures["deadhead"])
        seen[result.status, problem.rules.period is None, rides] += 1
    assert len(seen) == 8, "full and partial plans, dated and repeating, with and without rides"


def retimed(seed):
    """At random times, the plans with least waiting often have too many legs."""
    problem, rng = random_paper_problem(seed), random.Random(seed)
    departures = [rng.randrange(0, problem.rules.period, 30) for _ in problem.schedule]
    rules = evolve(problem.rules, limits=evolve(problem.rules.limits, max_time_away=None))
    return CrewProblem(evolve(problem.schedule, departure=departures), rules)


@pytest.fixture(scope="module")
def paper_problems():
    """With their optima. Few random ones lie above the unrestricted bound, so those are sought."""
    above = []
    for problem in map(retimed, range(400)):
        if problem.schedule.unbalanced_airports() or solve(problem, solver="fifo").gap == 0:
            continue
        uncovered, cost = brute_force(problem)
        if not uncovered and cost > unrestricted_waiting(problem):
            above.append(problem)
    assert len(above) >= 5
    return [(each, brute_force(each)) for each in (*above, *map(random_paper_problem, range(80)))]


@pytest.mark.parametrize("options", [{}, {"model": "rotations"}, {"reducers": "kernel"}], ids=str)
def test_the_papers_rules(paper_problems, options):
    for problem, (uncovered, cost) in paper_problems:
        result = solve(problem, options=options)
        assert result.evaluation.rank == (uncovered, pytest.approx(cost))
        assert result.lower_bound == pytest.approx(cost)


def test_a_custom_rule():
    changed = 0
    for seed in range(30):
        problem = random_problem(seed, 5)
        rules = evolve(problem.rules, limits=evolve(problem.rules.limits, max_legs=4))
        result = check_against_brute_force(evolve(problem, rules=evolve(rules, custom=[OddLegs()])))
        changed += result.evaluation.rank > brute_force(evolve(problem, rules=rules))
    assert changed > 10


def test_the_two_models_agree_beyond_the_reach_of_brute_force():
    for seed in range(15):
        problem = random_paper_problem(seed, 16)
        problem = evolve(
            problem, rules=evolve(problem.rules, limits=evolve(problem.rules.limits, max_legs=4))
        )
        one, other = (solve(problem, options={"model": m}) for m in ("connections", "rotations"))
        assert one.evaluation.rank == (other.evaluation.shortfall, pytest.approx(other.cost))


def test_the_papers_toy():
    result = solve(toy_problem())
    assert (result.status, result.cost) == ("optimal", 5280)
    assert routes(result.solution) in (
        {"1-2-3-4-5", "6-7-8", "9-10-11"},
        {"1-2-3-8", "6-7-4-5", "9-10-11"},
    )


def test_a_loop_that_misses_the_base_is_no_rotation():
    flights = "out H A 0 10, back A H 20 30, a A B 100 110, b B A 120 130"
    result = solve(sketch(flights, rules={"period": 1000}))
    assert (routes(result.solution), result.cost) == ({"out-a-b-back"}, 90 + 10 + 890)


def test_a_crew_stays_on_through_its_base_to_save_a_guarantee():
    flights = "a H A 0 50, b A H 60 110, c H A 120 170, d A H 180 230"
    rules = {"credit": Credit(duty_guarantee=200), "cost": Costs(credit=1)}
    assert routes(solve(sketch(flights, rules=rules)).solution) == {"a-b-c-d"}


def test_nobody_rides_a_flight_that_has_no_crew():
    # Operating `long` is too much flying, so `back` has no way out either.
    problem = sketch(
        "long H A 0 500, back A H 600 660", rules={"deadheads": True}, max_duty_flying=100
    )
    result = solve(problem)
    assert result.evaluation.rank == (2, 0)
    assert "rides as a passenger" in result.solution.reasons["back"].text


def test_an_empty_schedule():
    assert solve(sketch("")).status == "optimal"


def test_decimal_costs_are_scaled_exactly_and_others_rounded_down():
    assert whole_costs([0.07, 99.9, 3]) == (100, [7, 9990, 300])
    scale, (third, _) = whole_costs([1 / 3, 7])
    assert 1 / 3 - 1e-9 < third / scale <= 1 / 3


def test_the_proof_of_a_partial_plan_names_the_limit_and_the_rival():
    flights = "a H A 0 10, b A B 20 30, c B H 40 50, out H C 0 10, x C H 20 30, y C H 40 50"
    result = solve(sketch(flights, max_legs=2))
    reasons = result.solution.reasons
    assert result.notes == (
        "Proved: no plan covers every flight. The most that any covers is 2 of 6.",
    )
    assert reasons["b"].proved
    assert reasons["b"].text.startswith("max_legs forbids it")
    assert "3 legs; the limit is 2" in reasons["b"].text
    assert not reasons["y"].proved
    assert "competes with other flights for the same crew: H: out y" in reasons["y"].text
