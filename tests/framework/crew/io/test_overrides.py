"""`--set`, and rules as a dictionary."""

import pytest
from typer.testing import CliRunner

from crewpair import InputError, read_problem
from crewpair.cli import app
from crewpair.crew import Limits, Rules
from support.written_plans import registry

SCHEDULE = "flight,origin,destination,departure,arrival\nout,H,007,0,60\nback,007,H,100,160\n"
RULES = (
    'bases = ["H"]\n[limits]\nmax_legs = 4\n[airports.H]\nlayover = 5\n'
    '[zones]\nH = "+00:00"\n007 = "+00:00"\n'
)


@pytest.fixture
def schedule(tmp_path):
    (tmp_path / "rules.toml").write_text(RULES)
    (tmp_path / "schedule.csv").write_text(SCHEDULE)
    return tmp_path / "schedule.csv"


def rules(schedule, given=None, **overrides):
    return read_problem(schedule, given, overrides=overrides, registry=registry()).rules


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("limits.min_rest", "11h", 660),
        ("limits.min_rest", "10:30", 630),
        ("limits.min_rest", '"9h30"', 570),
        ("limits.min_rest", 500, 500),
        ("limits.max_legs", "none", None),
        ("limits.max_days", None, None),
        ("limits.rest_at_base", "False", False),
        ("deadheads", "true", True),
        ("cost.waiting", "0.5", 0.5),
        ("credit.trip_rig", "1/4", 0.25),
        ("duty.day_ends", "02:00", "02:00"),
        ("credit.night", "23:00,05:00", ("23:00", "05:00")),
        ("bases", "H,007", ("H", "007")),
        ("bases", "007+H", ("007", "H")),
        ("bases", '["007"]', ("007",)),
        ("fdp.table", '{"05:00" = [780, "12h"]}', {"05:00": (780, 720)}),
    ],
)
def test_a_value_is_read_as_the_file_would_hold_it(schedule, key, text, value):
    assert rules(schedule, **{key: text}).value(key) == value


def test_other_keys_stay_and_an_airport_may_be_in_either_case(schedule):
    changed = rules(schedule, **{"airports.h.briefing": "30", "fdp.table.05:00": "13h,12h"})
    assert (changed.airports["H"].layover, changed.airports["H"].briefing) == (5, 30)
    assert (changed.limits.max_legs, changed.fdp.table) == (4, {"05:00": (780, 720)})


@pytest.mark.parametrize(
    ("key", "text", "error"),
    [
        ("limits.min_rset", "1", "limits.min_rset=1: unknown key .* Did you mean 'min_rest'"),
        ("min_rest", "1", "Write limits.min_rest"),
        ("limits.min_rset", "none", "Did you mean 'limits.min_rest'"),
        ("limits.max_legs", "many", "^limits.max_legs=many: max_legs is 'many'"),
        ("limits.max_legs", "", "has no value"),
        ("limits.max_legs.more", "1", "max_legs holds a value"),
        ("bases", "X", "no flight uses the base 'X'"),
    ],
)
def test_a_slip_names_the_override_and_not_the_file(schedule, key, text, error):
    with pytest.raises(InputError, match=error):
        rules(schedule, **{key: text})


def test_rules_may_be_a_dictionary_which_is_left_as_it_was(schedule):
    tables = {"bases": ("H",), "limits": {"min_rest": "10h", "max_legs": None}}
    expected = Rules(["H"], limits=Limits(min_rest=600, max_duties=2))
    assert rules(schedule, tables, **{"limits.max_duties": 2}) == expected
    assert tables["limits"] == {"min_rest": "10h", "max_legs": None}
    with pytest.raises(InputError, match=r"The rules: unknown key 'limits\.max_leg'"):
        rules(schedule, {"bases": ["H"], "limits": {"max_leg": 2}})


def test_a_rule_made_in_python_survives_an_override(schedule):
    class Lenient:
        name = "lenient"

        def judge(self, rotation):
            return None

    own = Lenient()
    changed = rules(schedule, Rules(["H"], custom=[own]), **{"limits.max_legs": 3})
    assert (changed.custom, changed.limits.max_legs) == ((own,), 3)


def test_the_flag_reaches_a_command_with_or_without_a_rules_file(schedule):
    plan = schedule.with_name("plan.json")
    legs = '[{"flight": "out"}, {"flight": "back"}]'
    plan.write_text(f'{{"format": 1, "rotations": [{{"base": "H", "legs": {legs}}}]}}')

    def check(*flags):
        return CliRunner().invoke(app, ["check", str(schedule), str(plan), *flags])

    assert check("--set", "limits.min_connection=40").exit_code == 0
    assert "the least is 41" in check("--set", "limits.min_connection=41").stdout
    schedule.with_name("rules.toml").unlink()
    assert check("--set", "bases=H", "--set", "limits.max_legs=1").exit_code == 1
    assert "crewpair init" in check().stderr
