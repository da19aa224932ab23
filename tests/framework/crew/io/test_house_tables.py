"""Reading, changing and writing the tables `house`."""

import pytest

import crewpair
from crewpair import InputError
from crewpair.crew.io.rules_text import format_rules

SCHEDULE = """flight,origin,destination,departure,arrival
out,JFK,BOS,2027-01-06T12:00,2027-01-06T13:00
home,BOS,JFK,2027-01-06T14:30,2027-01-06T15:30
"""
# The rule under test starts on line 7. This one has the same keys, and a name that starts alike.
BEFORE = (
    'bases = ["JFK"]\n[house.own-too]\ncount = "days"\nwhere = { days = 1 }\nmax = 3\nmiss = 1\n'
)


@pytest.fixture
def read(tmp_path):
    def read(keys, **settings):
        (tmp_path / "schedule.csv").write_text(SCHEDULE)
        (tmp_path / "rules.toml").write_text(f"{BEFORE}[house.own]\n" + keys.replace("; ", "\n"))
        return crewpair.read_problem(tmp_path / "schedule.csv", **settings)

    return read


@pytest.mark.parametrize(
    ("keys", "line", "remedy"),
    [
        ("price = 1", 7, 'Add count = "KIND"'),
        ('count = "duty"', 8, "Did you mean 'duties'?"),
        ('count = "legs"; forbidden = true', 9, "Did you mean 'forbid'?"),
        ('count = "rotations"; days = 4', 9, "Write where.days."),
        ('count = "legs"; where = "deadhead"', 9, "Write a table"),
        ('count = "legs"; where = { deadheads = true }', 9, "Did you mean 'deadhead'?"),
        ('count = "legs"; where = { deadhead = "yes" }', 9, "true or false"),
        ('count = "legs"; where = { origin = "JFK, BOS" }', 9, '["JFK", "BOS"]'),
        ('count = "legs"; where = { departs = "21:00-03:00" }', 9, '["21:00", "03:00"]'),
        ('count = "legs"; where = { departs = ["25:00", "03:00"] }', 9, "not a time of day"),
        ('count = "legs"; where = { departs = ["03:00", "03:00"] }', 9, "two different times"),
        ('count = "legs"; where = { minutes = [60, "2h"] }', 9, '{ min = 60, max = "2h" }'),
        ('count = "legs"; where = { minutes = { min = 9, max = 5 } }', 9, "Swap them"),
        ('count = "legs"; where = { minutes = "long" }', 9, 'such as "12h"'),
        ('count = "legs"; where = { days = 1 }', 9, 'count = "rotations"'),
        ('count = "rests"; where = { min_minutes = 1 }', 9, "Write minutes.min."),
        (
            'count = "rests"; where = { deadhead = true }',
            9,
            "inbound.deadhead or outbound.deadhead",
        ),
        ('count = "rests"; where = { inbound = "JFK" }', 9, 'inbound = { origin = "JFK" }'),
        ('count = "duties"; where.legs.min = 1; where.minutes.max = 60', 10, '{ min = "12h" }'),
        ('count = "days"; [house.own.where]; days = 2; first.dedhead = true', 11, "'deadhead'?"),
        ('count = "legs"; max = 3', 9, "miss = 1000"),
        ('count = "legs"; miss = 1; min = 3', 10, "For legs, give max."),
        ('count = "days"; miss = 1; min_share = 60', 10, "such as 0.6"),
        ('count = "days"; miss = 1; max_share = "25%"', 10, "such as 0.25"),
        ('count = "days"; miss = 1; min = 3; max = 2', 11, "max is below min"),
        ('count = "days"; bases = ["LGA"]', 9, "'LGA' is not one of the bases"),
        ('count = "days"; bases = []', 9, "leave the key out"),
        ('count = "days"; each_day = true', 9, '["2027-05-01", "2027-05-31"]'),
        ('count = "days"; each_day = ["2027-02-01", "2027-01-01"]', 9, "the first day and then"),
        ('count = "legs"; each_day = ["2027-01-01", "2027-01-02"]', 9, "legs have no date"),
        ('count = "legs"; price = -1', 9, "Give 0 to"),
    ],
)
def test_a_slip_is_named_with_its_line_and_the_right_form(read, keys, line, remedy):
    with pytest.raises(InputError) as error:
        read(keys)
    assert f"rules.toml, line {line}: " in str(error.value)
    assert remedy in str(error.value)


def test_a_repeating_schedule_has_no_days_for_a_range(read):
    with pytest.raises(InputError, match=r"line 9.*Remove each_day"):
        read('count = "days"; each_day = [2027-01-01, 2027-01-02]', overrides={"period": 1440})


def test_keys_can_be_set_and_removed(read):
    overrides = {
        "house.own.where.minutes.min": "13h",
        "house.own.max": "5",
        "house.own-too": "none",
    }
    rules = read(
        'count = "duties"; where.legs.min = 2; max = 1; miss = 9', overrides=overrides
    ).rules
    where = {"legs": {"min": 2}, "minutes": {"min": "13h"}}
    assert rules.house == {"own": crewpair.HouseRule(count="duties", where=where, max=5, miss=9)}
    with pytest.raises(InputError, match=r"^house\.own\.where\.legz=1: .*'legs'"):
        read('count = "duties"', overrides={"house.own.where.legz": "1"})


def test_written_rules_read_back_the_same(read, tmp_path):
    problem = read(
        'count = "days"; bases = "jfk"; where.report = [21:00:00, "03:00"]; where.last.pilots = 2'
        '; each_day = [2027-01-01, 2027-01-09]; max_share = "1/4"; miss = 2; price = 1'
    )
    (tmp_path / "rules.toml").write_text(format_rules(problem.rules))
    again = crewpair.read_problem(tmp_path / "schedule.csv")
    assert (again.rules, again.fingerprint) == (problem.rules, problem.fingerprint)
    assert again.rules.house["own"].bases == ("JFK",)
    assert read('count = "days"; price = 1').fingerprint != problem.fingerprint


@pytest.mark.parametrize(
    ("keys", "note"),
    [
        ('count = "legs"', "only counted"),
        ('count = "nights"; forbid = true; each_day = [2027-01-06, 2027-01-06]', "use max = 0"),
        ('count = "rests"; price = 1; where.airport = "BSO"', "no flight uses: BSO"),
        ('count = "connections"; price = 1; where.change = true', "every connection is a change"),
        ('count = "days"; max = 1; miss = 1; each_day = [2026-01-01, 2026-01-31]', "Update them"),
    ],
)
def test_a_rule_that_cannot_do_what_was_meant_gets_a_note(read, keys, note):
    assert note in "".join(read(keys).notes)
