import pytest
from attrs import evolve

from crewpair.crew import Airport, Plan, Reason, Schedule, explain_uncovered
from support.airline_problems import random_airline_problem
from support.brute_force import coverable
from support.random_problems import random_problem
from support.sketches import plan, sketch

OUT_AND_BACK = "out H A 100 160, back A H 200 260"


def reason_for_x(flights, *bases, **settings):
    problem = sketch(f"{OUT_AND_BACK}, {flights}", *bases, **settings)
    return explain_uncovered(problem, plan("H: out back"))["x"]


def test_a_full_plan_needs_no_reasons():
    assert explain_uncovered(sketch(OUT_AND_BACK), plan("H: out back")) == {}


def test_a_flight_that_leaves_before_any_crew_is_ready():
    text = "No crew can reach it: no flights lead from a base to A before it."
    assert reason_for_x("x A H 159 250", min_connection=30) == Reason(text, proved=True)
    assert not reason_for_x("x A H 190 250", min_connection=30).proved


def test_a_flight_that_lands_after_the_last_way_home():
    text = "No crew can get home: no flights lead from A to H after it."
    assert reason_for_x("x H A 100 201", min_connection=30) == Reason(text, proved=True)
    assert not reason_for_x("x H A 100 170", min_connection=30).proved


@pytest.mark.parametrize(
    ("flight", "connection"), [("x A H 189 250", "out to x"), ("x H A 100 171", "x to back")]
)
def test_a_connection_that_exists_but_is_too_short_is_named(flight, connection):
    reason = reason_for_x(flight, min_connection=30)
    assert reason.proved
    assert reason.text.startswith("min_connection forbids it")
    assert reason.text.endswith(f"{connection} at A: 29 minutes; the least is 30.")


def test_an_airports_own_least_connection_replaces_the_general_one():
    quick, slow = ({"airports": {"A": Airport(min_connection=least)}} for least in (10, 35))
    assert not reason_for_x("x A H 170 250", min_connection=30, rules=quick).proved
    assert "30 minutes; the least is 35" in reason_for_x("x A H 190 250", rules=slow).text


def test_another_base_is_not_home():
    assert reason_for_x("x H K 0 60", "H K").text.startswith("No crew can get home")


def test_in_a_repeating_schedule_only_the_routes_can_cut_a_flight_off():
    assert not reason_for_x("x A H 0 60", rules={"period": 1440}).proved
    assert reason_for_x("x Z H 0 60", rules={"period": 1440}).proved


@pytest.mark.parametrize("limit", ["max_duty_flying", "max_duty_time", "max_time_away"])
def test_a_flight_that_is_longer_than_a_limit(limit):
    text = f"{limit} forbids it: it lasts 301 minutes; the limit is 300."
    assert reason_for_x("x A H 200 501", **{limit: 300}) == Reason(text, proved=True)
    assert not reason_for_x("x A H 200 500", **{limit: 300}).proved


def test_an_unbalanced_airport_is_a_likely_cause():
    reason = reason_for_x("x A H 300 360")
    assert "competes with other flights" in reason.text
    assert "arrivals 1, departures 2" in reason.text
    assert not reason.proved


def test_a_proof_outranks_the_solvers_reason_which_outranks_a_guess():
    problem = sketch(f"{OUT_AND_BACK}, early A H 0 60")
    given = dict.fromkeys(["out", "early"], Reason("The solver's."))
    reasons = explain_uncovered(problem, Plan((), given))
    assert list(reasons) == ["out", "back", "early"]
    assert reasons["out"].text == "The solver's."
    assert reasons["early"].text.startswith("No crew can reach it")


@pytest.mark.parametrize("draw", [random_problem, random_airline_problem])
def test_no_legal_rotation_operates_a_flight_with_a_proved_reason(draw):
    proofs = 0
    for seed in range(200):
        problem = draw(seed, 6)
        # Without one of its flights, a schedule often cuts others off.
        problem = evolve(problem, schedule=Schedule.from_flights(problem.schedule.flights[1:]))
        proved = {name for name, why in explain_uncovered(problem, Plan()).items() if why.proved}
        assert not proved & coverable(problem), seed
        proofs += len(proved)
    assert proofs > 20
