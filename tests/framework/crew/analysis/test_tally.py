from attrs import evolve

from crewpair.cli.summary import uncovered_rows
from crewpair.crew import Plan, Reason, edge_advice, explain_uncovered, tally_uncovered
from support.sketches import plan, sketch

DAY = 1440
EARLY = ", ".join(f"in{n} S{n} H {n} 60" for n in range(11))
LONG = f"out H A {5 * DAY} {5 * DAY + 700}, back A H {6 * DAY} {6 * DAY + 700}"
LATE = f"last H Z {12 * DAY} {12 * DAY + 60}"


def month(flights, **limits):
    problem = sketch(flights, **limits)
    return evolve(problem, schedule=evolve(problem.schedule, has_dates=True))


def tally(problem, *rotations):
    return tally_uncovered(problem, explain_uncovered(problem, plan(*rotations)))


def test_mendable_causes_come_before_the_edges_however_few():
    lost = f"lost Q H {7 * DAY} {7 * DAY + 60}"
    causes = tally(month(f"{EARLY}, {LONG}, {lost}, {LATE}", max_duty_flying=600))
    assert [(each.count, each.title, each.at_edge) for each in causes] == [
        (2, "max_duty_flying forbids it", False),
        (1, "No crew can reach it", False),
        (11, "No crew can reach it, at the schedule's start", True),
        (1, "No crew can get home, at the schedule's end", True),
    ]
    assert all(each.remedy for each in causes)


def test_the_summary_counts_then_gives_examples_then_names_the_flags():
    problem = month(f"{EARLY}, {LONG}, {LATE}", max_duty_flying=600)
    rows = uncovered_rows(problem, explain_uncovered(problem, Plan()), "--json")
    assert [text.split()[0] for _, text in rows[:-1]] == [
        *("2", "11", "1"),
        *("out", "back", "in0", "in1", "in2", "last", "and"),
    ]
    assert rows[-2][1] == "and 8 more; --json lists them all"
    assert "--cover-from 1970-01-02 --cover-to 1970-01-12. --lock" in rows[-1][1]


def test_no_flags_are_named_where_the_edges_lose_nothing():
    ends = f"a H A 0 60, b A H 90 150, c H A {12 * DAY} {12 * DAY + 9}, d A H {13 * DAY} 19000"
    problem = month(f"{ends}, {LONG}", max_duty_flying=600)
    assert edge_advice(problem, tally(problem, "H: a b", "H: c d")) is None
    repeating = sketch("x Z H 0 60", rules={"period": DAY})
    assert [each.title for each in tally(repeating)] == ["No crew can reach it"]
    assert edge_advice(repeating, tally(repeating)) is None


def test_anyones_reasons_are_counted_by_their_first_clause():
    texts = ["Fog: at A.", "Fog. Thick.", "The plan’s file says: Fog: at B.", "Strike"]
    problem = sketch("a H A 0 9, b H A 0 9, c H A 0 9, d H A 0 9")
    causes = tally_uncovered(problem, dict(zip("abcd", map(Reason, texts), strict=True)))
    assert [(each.title, each.count) for each in causes] == [
        ("Fog", 2),
        ("The plan’s file says: Fog", 1),
        ("Strike", 1),
    ]
