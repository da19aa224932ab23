"""Reasons from witnesses, with brute force as the solver's search."""

import pytest

from crewpair.crew import Airport, Breach, Fdp, Reason, Witnesses, diagnose
from support.brute_force import legal_rotations
from support.sketches import rotation, sketch

OUT_AND_BACK = "x H A 100 160, back A H 900 960"
PLACES = {
    "zones": dict.fromkeys("HA", "+00:00"),
    "airports": dict.fromkeys("HA", Airport(longitude=0)),
}


class Never:
    name = "never"

    def judge(self, rotation):
        return Breach("it says no")


def find(problem, names):
    found = {name: each.rotation for each in legal_rotations(problem) for name in each.operated}
    return Witnesses(found, set(names).difference(found))


def reason_for_x(problem, search=find, **options):
    return diagnose(problem, ["x"], search, lambda: False, **options).reasons(["x"])["x"]


@pytest.mark.parametrize("drop_limits", [True, False])
@pytest.mark.parametrize(
    ("rule", "settings", "breach"),
    [
        ("max_connection", {"max_connection": 700}, "740 minutes before back; the limit is 700"),
        ("max_rest", {"min_rest": 600, "max_rest": 700}, "740 minutes of rest at A"),
        ("min_connection_change", {"min_connection_change": 800}, "the least is 800"),
        ("rests", {"min_rest": 600, "rules": {"airports": {"A": Airport(rests=False)}}}, "at A"),
        ("table", {"rules": {**PLACES, "fdp": Fdp(table={"00:00": [600]})}}, "FDP 14h20"),
        ("never", {"rules": {"custom": [Never()]}}, "it says no"),
    ],
)
def test_the_rule_in_the_way_is_named_with_its_own_words(rule, settings, breach, drop_limits):
    reason = reason_for_x(sketch(OUT_AND_BACK, **settings), drop_limits=drop_limits)
    assert reason.proved
    assert reason.text.startswith(f"{rule} forbids it: no legal rotation operates it. H: x back")
    assert breach in reason.text


def test_a_limit_is_dropped_only_if_asked():
    problem = sketch(OUT_AND_BACK, max_connection=100)
    assert reason_for_x(problem).text.startswith("max_connection forbids it")
    assert reason_for_x(problem, drop_limits=False) == Reason(
        "No legal rotation operates it.", True
    )


def test_two_rules_that_each_forbid_it_are_both_named():
    reason = reason_for_x(sketch(OUT_AND_BACK, max_legs=1, max_connection=700))
    assert reason.text.startswith("max_legs and max_connection forbid it")


@pytest.mark.parametrize("minutes", [510, 600])
def test_a_long_haul_flight_is_told_that_it_needs_an_augmented_crew(minutes):
    # Only the regulation's default for min_rest keeps the two flights out of one duty.
    flights = f"x H A 60 {60 + minutes}, back A H 2000 2060"
    problem = sketch(flights, rules={**PLACES, "regulation": "far117"}, max_duty_time=700)
    reason = reason_for_x(problem)
    assert reason.proved
    assert reason.text.startswith("far117 forbids it")
    assert "needs an augmented crew" in reason.text


def test_a_missed_connection_in_a_repeating_schedule_names_both_causes():
    flights = "x H A 100 160, back A H 170 230"
    problem = sketch(flights, rules={"period": 1440}, min_connection=30, max_time_away=500)
    text = reason_for_x(problem, drop_limits=False).text
    assert text.startswith("max_time_away forbids it")
    assert text.endswith("A looser min_connection would allow it too.")


def test_a_witness_that_operates_a_flight_twice_is_never_cited():
    flights = "out H X 0 60, g X Y 120 180, x Y X 240 300, home Y H 360 420"
    witness = Witnesses({"x": rotation("H: out g x g home")})
    reason = reason_for_x(sketch(flights, rules={"period": 1440}), lambda *_: witness)
    assert reason == Reason(
        "No legal rotation was found that operates it, but not all could be tried."
    )


def test_a_witness_that_breaks_a_rule_proves_nothing():
    known = Witnesses({"x": rotation("H: x back")})
    reason = reason_for_x(sketch(OUT_AND_BACK, rules={"custom": [Never()]}), known=known)
    assert not reason.proved
    assert reason.text.startswith("never may forbid it")


def test_a_search_that_was_cut_short_proves_nothing():
    reason = reason_for_x(sketch(OUT_AND_BACK, max_legs=1), known=Witnesses({}))
    assert not reason.proved
    assert reason.text.startswith("max_legs may forbid it")


def test_a_flight_with_a_legal_rotation_competes_or_ran_out_of_time():
    diagnosis = diagnose(sketch(OUT_AND_BACK), ["x"], find, lambda: False)
    assert "H: x back would operate it, but it does not fit" in diagnosis.reasons(["x"])["x"].text
    assert "Allow more time" in diagnosis.reasons(["x"], finished=False)["x"].text
