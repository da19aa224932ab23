"""What a change of the rules costs, and what is claimed of it."""

import pytest
from typer.testing import CliRunner

from crewpair import InputError, Outcome, Registry, generate
from crewpair.cli import app
from crewpair.compare import Generated, whatif
from crewpair.compare.grid import plan_grid
from crewpair.compare.scenarios.changes import measure_change
from crewpair.compare.scenarios.plan_pool import PlanPool
from crewpair.compare.scenarios.variations import Scenario, scenarios, split_values
from crewpair.crew import Costs, Leg, Plan, Rotation, Staffing, read_plan
from crewpair.crew.io.plan_json import encode_plan
from support.comparing import stored_rows, table
from support.sketches import plan, sketch
from support.written_plans import registry

# Two crews wait 10 and 20 minutes at A. One crew for all four waits 100 more, at H.
FLIGHTS = "a H A 0 60, b A H 70 130, c H A 230 290, d A H 310 370"


class Lucky:
    """Finds the best plan only when the rules leave it no choice."""

    name, problem_kind, takes = "lucky", "crew", ("rotation rules",)

    def decline(self, problem):
        return None

    def solve(self, problem, run):
        trips = ["ab", "cd"] if problem.rules.limits.max_legs == 2 else ["abcd"]
        return Outcome(Plan(Rotation("H", map(Leg, trip)) for trip in trips))


def test_a_lucky_run_under_tighter_rules_is_no_saving(tmp_path):
    plugins = Registry.discover()
    plugins.add("solver", Lucky)
    arguments = sketch(FLIGHTS), {"limits.max_legs": [2]}
    settings = {"out": tmp_path, "solver": "lucky", "registry": plugins}
    given, tighter = whatif(*arguments, **settings).changes
    assert (given.cost, tighter.cost, tighter.change) == (30, 30, 0)
    assert (tighter.least, tighter.most, tighter.verdict) == (0, 0, "no change")
    first, second = stored_rows(tmp_path)
    assert (first["problem"], first["cost"]) == ("as given", 30)
    assert (
        "'limits.max_legs=2', which is legal here too. The run's own cost 130" in first["notes"][-1]
    )
    assert second["stats"]["start_dropped"] == 1
    assert read_plan(tmp_path / "plans/as-given.json").plan == plan("H: a b", "H: c d")
    stored = (tmp_path / "results.jsonl").read_bytes()
    again = whatif(*arguments, **settings, on_row=lambda *_: pytest.fail("It ran again."))
    assert (again.changes, (tmp_path / "results.jsonl").read_bytes()) == ([given, tighter], stored)


def test_the_command_proves_a_change_and_draws_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = "flight,origin,destination,departure,arrival\na,H,A,0,70\nb,A,H,100,170\n"
    (tmp_path / "s.csv").write_text(rows)
    command = "whatif s.csv --base H --set period=1440 --solver fifo --jobs 2 --out w"
    done = CliRunner().invoke(app, [*command.split(), "--vary", "limits.min_connection=0h31"])
    assert done.stdout.splitlines()[2].split() == [
        *("limits.min_connection=0h31", "1,470", "+1,440", "(+4800.00%)", "exact", "dearer")
    ]
    assert [line["change"] for line in table(tmp_path / "w/whatif.csv")] == ["", "1440"]
    assert len(table(tmp_path / "w/summary.csv")) == 1
    assert 'aria-label="Change in cost"' in (tmp_path / "w/report.html").read_text()


def row(cost, bound, shortfall=0, status="feasible"):
    fields = {"cost": cost, "lower_bound": bound, "shortfall": shortfall, "status": status}
    return {"problem": "x", "problem_hash": str(fields), "message": "no", **fields}


@pytest.mark.parametrize(
    ("varied", "verdict", "change", "proved"),
    [
        (row(120, 110), "dearer", 20, "+10 to +30"),
        (row(120, 100), "not proved", 20, "0 to +30"),
        (row(95, 85), "not proved", None, "−15 to +5"),
        (row(90, 85), "not proved", None, "−15 to 0"),
        (row(80, 70), "cheaper", -20, "−30 to −10"),
        (row(80, None), "cheaper", -20, "at most −10"),
        (row(100, 90), "no change", 0, "exact"),
        (row(50, 50, shortfall=1), "covers fewer", None, ""),
        (row(None, None, status="crashed"), "no plan", None, ""),
    ],
)
def test_a_saving_is_claimed_only_where_the_bounds_prove_it(varied, verdict, change, proved):
    found = measure_change(varied, row(100, 90))
    assert (found.verdict, found.change, found.range_text) == (verdict, change, proved)


def test_a_run_starts_from_the_best_plan_that_is_legal_there():
    plans = {"one": plan("H: a b c d"), "two": plan("H: a b", "H: c d"), "half": plan("H: a b")}
    rows = {key: {"status": "feasible", "plan": encode_plan(each)} for key, each in plans.items()}
    dear = {"cost": Costs(rotation=1000)}
    problems = {
        "any": sketch(FLIGHTS, rules=dear),
        "short": sketch(FLIGHTS, rules=dear, max_legs=3),
    }
    pool = PlanPool({key: Scenario(key, each) for key, each in problems.items()}, rows, registry())
    assert (pool.start_for("any"), pool.start_for("short")) == (plans["one"], plans["two"])


def varied(problem, vary):
    found = scenarios(problem, vary, registry(), None, lambda _: None)
    return {each.label: each.problem.rules for each in found}


def test_keys_are_varied_one_at_a_time_and_a_closed_base_leaves_its_range():
    ranges = {"staffing": {"A": Staffing(max_credit=9)}, "cost": Costs(staffing=1)}
    rules = varied(sketch(FLIGHTS, "H A", rules=ranges), {"bases": "h,A+H", "limits.max_legs": 2})
    assert {
        label: (each.bases, [*each.staffing], each.limits.max_legs) for label, each in rules.items()
    } == {
        "as given": (("H", "A"), ["A"], None),
        "bases=h": (("H",), [], None),
        "bases=A+H": (("A", "H"), ["A"], None),
        "limits.max_legs=2": (("H", "A"), ["A"], 2),
    }


@pytest.mark.parametrize(
    ("vary", "error"),
    [
        ({"limits.max_legs": "2,x"}, "^--vary limits.max_legs=x: max_legs is 'x'"),
        ({"bases": ["Q"]}, "^--vary bases=Q: no flight uses the base 'Q'"),
        ({"limits.max_legs": ""}, "no values"),
        ({"period": [1440]}, "Read the schedule again"),
        ({}, "Nothing is varied"),
    ],
)
def test_a_slip_is_reported_before_any_run(vary, error):
    with pytest.raises(InputError, match=error):
        varied(sketch(FLIGHTS), vary)


def test_a_list_or_a_table_is_one_value():
    values = ['["A", "B"]', "{a = 1, b = [2, 3]}", '"x,y"', "z"]
    assert split_values(", ".join(values)) == values


def test_set_reaches_generated_problems_in_a_comparison():
    size = {"flights": 12, "airports": 3}
    overrides = {"limits.max_legs": "77"}
    grid = plan_grid([Generated("ld", size)], ["fifo"], registry=registry(), overrides=overrides)
    (problem,) = [trial.case.problem for trial in grid.trials.values()]
    assert problem.rules.limits.max_legs == 77
    assert problem.schedule == generate("ld", registry=registry(), **size).schedule
