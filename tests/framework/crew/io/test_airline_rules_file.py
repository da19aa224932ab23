"""The airline rules as TOML: every key is kept and hashed, and every mistake is explained."""

import random

import attrs
import pytest

from crewpair import InputError, read_problem
from crewpair.crew import CrewProblem, Flight, Schedule
from crewpair.crew.io.rules_text import format_rules
from crewpair.crew.model.rulebook import GROUPS, TABLES
from crewpair.crew.plugin import CrewKind
from support.written_plans import rules_from

FLIGHTS = [
    Flight("out", "OSL", "BGO", 480, 540, aircraft="N1"),
    Flight("back", "BGO", "OSL", 600, 660, aircraft="N1", cover="optional"),
]
# Two values of each kind, neither of them a default. None repeats a default of another key.
VALUES = {
    "minutes": ('"1h30"', "91"),
    "count": ("3", "4"),
    "weight": ("0.25", "0.75"),
    "share": ('"1/3.5"', "0.3"),
    "degrees": ("-10.5", "11"),
    "flag": ("false",),
    "time of day": ('"2:00"', '"02:01"'),
    "window": ('["23:00", "05:00"]', '["23:00", "05:01"]'),
    "table": ('{"05:00" = ["13h", 750], "17:00" = [660]}', '{"05:00" = [780], "17:00" = [660]}'),
    "choice": ('"base"',),
    "codes": ('["OSL", "BGO"]', '["BGO"]'),
}
# The keys of a house rule depend on each other, and have tests of their own.
NAMED = {**TABLES, **{f"{group}.OSL": kind for group, kind in GROUPS.items() if group != "house"}}
KEYS = {
    f"{table}.{key.name}": VALUES[key.metadata["unit"]]
    for table, kind in NAMED.items()
    for key in attrs.fields(kind)
}
BACKGROUND = {"bases": '["OSL", "BGO"]', "cost.credit": "2", "cost.staffing": "0.125"}
EVERYTHING = {**{key: values[0] for key, values in KEYS.items()}, **BACKGROUND}


def toml(settings):
    return "".join(f"{key} = {value}\n" for key, value in settings.items())


def problem(settings, flights=FLIGHTS):
    return CrewProblem(Schedule.from_flights(flights), rules_from(toml(settings)))


@pytest.mark.parametrize("key", KEYS)
def test_a_key_is_written_and_read_back(key):
    rules = rules_from(toml({**BACKGROUND, key: KEYS[key][0]}))
    assert key in rules.changed_keys()
    assert rules_from(format_rules(rules)) == rules


@pytest.mark.parametrize("regulation", ["far117", "easa"])
def test_a_saved_problem_is_loaded_whole(regulation, tmp_path):
    extras = {"regulation": f'"{regulation}"', 'staffing."a. b".bases': '["bgo"]'}
    saved = problem({**EVERYTHING, **extras, "zones.BGO": '"+02:00"', "period": "1440"})
    loaded = CrewKind().load(CrewKind().save(saved, tmp_path)[0])
    assert (loaded, loaded.fingerprint) == (saved, saved.fingerprint)


def test_every_value_of_every_key_has_its_own_fingerprint():
    changes = [{}, *({key: value} for key, values in KEYS.items() for value in values)]
    changes += [{"regulation": '"easa"'}, {"regulation": '"far117"'}, {"zones.OSL": '"+03:00"'}]
    problems = [problem(BACKGROUND | change) for change in changes]
    problems += [
        problem(BACKGROUND, [FLIGHTS[0], attrs.evolve(FLIGHTS[1], **change)])
        for change in ({"aircraft": "N2"}, {"cover": "ride"}, {"cover": "required"})
    ]
    assert len({each.fingerprint for each in problems}) == len(problems)


def test_the_case_of_an_airports_code_does_not_matter(tmp_path):
    schedule, rules = CrewKind().save(problem(BACKGROUND), tmp_path)
    settings = {"bases": '["osl"]', "airports.bgo.layover": "5", "staffing.osl.max_credit": "9"}
    rules.write_text(toml(BACKGROUND | settings))
    read = read_problem(schedule).rules
    assert read.airport_values("layover") == {"BGO": 5}
    assert [level.bases for level in read.staffing_levels([])] == [("OSL",)]
    with pytest.raises(InputError, match=r"both \[airports.bgo\] and \[airports.BGO\]"):
        problem(BACKGROUND | {"airports.bgo.layover": "5", "airports.BGO.layover": "6"})


def test_other_bases_must_include_those_with_staffing():
    text = 'bases = ["A", "B"]\ncost.staffing = 1\n[staffing.B]\nmax_credit = 9'
    assert rules_from(text, ["b", "C"]).staffing["B"].bases == ("b",)
    with pytest.raises(InputError, match=r"line 3: .*'B' is not one of the bases, A \(--base"):
        rules_from(text, ["A"])


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ('regulation = "far171"', 2, "Did you mean 'far117'?"),
        ("regulation = 117", 2, "Unknown regulation 117"),
        ("[duty]\nbreifing = 60", 3, "Did you mean 'briefing'?"),
        ("[limits]\nbriefing = 60", 3, "Move it under [duty]"),
        ("[duty]\nday_ends = 02:00:30", 3, "is not a time of day"),
        ('[limits]\nrest_at_base = "no"', 3, "Write true or false"),
        ("[limits]\nmax_days = 2.5", 3, "Give a whole number"),
        ("[limits]\nmin_connection = 30\nmax_connection = 29", 4, "no connection is legal"),
        ('regulation = "easa"\n[limits]\nmax_rest = 599', 4, "below min_rest, 600"),
        ('[fdp]\nclock = "utc"', 3, 'Write "local" or "base"'),
        ("[fdp]\ntable = [780]", 3, "table needs rows"),
        ('[fdp]\ntable = {"5:00" = [1], "05:00" = [2]}', 3, "given twice"),
        ('[fdp]\ntable = {"05:00" = []}', 3, "is empty"),
        ('[fdp.table]\n"25:00" = [780]', 2, "'25:00' is not a time of day"),
        ('[credit]\ntrip_rig = "1/0"', 3, "Give a number"),
        ('[credit]\nnight = ["22:00"]', 3, "two different times"),
        ("[airports.A]\nlongitude = 1\n[airports.B]\nlongitude = 181", 5, "Give -180 to 180"),
        ("airports.A.briefing = 1\nairports.B.briefing = -1", 3, "briefing is -1"),
        ("[airports.A]\nrest = false", 3, "Did you mean 'rests'?"),
        ("[airports]\nbriefing = 5", 3, "write [airports.NAME]"),
        ("[staffing.H]\nmax_credit = 5", 2, "Add staffing = 1 under [cost]"),
        ("[cost]\nstaffing = 1\n[staffing.H]\nmin_credit = 5", 3, "wasting credit would pay"),
        ("cost.staffing = 0\n[staffing.H]\nmin_credit = 5\nmax_credit = 4", 5, "below min_credit"),
        ('regulation = "easa"\n[zones]\nH = "Europe/Olso"', 4, "'Europe/Olso', is unknown"),
        ('[rules."regulation.easa"]', 2, "is set by the key regulation"),
    ],
)
def test_a_mistake_is_explained_at_its_line(text, line, words):
    with pytest.raises(InputError, match=f"rules.toml, line {line}: ") as error:
        rules_from(f'bases = ["H"]\n{text}')
    assert words in str(error.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("limits.min_connection_change = 5", "min_connection_change needs each flight's aircraft"),
        ("airports.A.min_connection_change = 5", "--column aircraft=HEADER"),
        ("cost.aircraft_change = 5", "cost.aircraft_change needs each flight's aircraft"),
        ("limits.max_days = 5", "no time zone is known for H"),
        ("credit.daily_guarantee = 5", "no time zone is known for H"),
        ("credit.night_rig = 1", "no time zone is known for H"),
        ('fdp.table."00:00" = 600\nzones.H = "UTC"', "no time zone is known for A"),
        ('regulation = "easa"\nzones.H = "UTC"', "no time zone is known for A"),
        ('regulation = "far117"\nzones.H = "UTC"', "airports.A.longitude = "),
    ],
)
def test_what_the_rules_need_and_the_schedule_lacks_is_named(text, words, tmp_path):
    schedule = tmp_path / "schedule.csv"
    schedule.write_text("flight,origin,destination,departure,arrival\n1,H,A,0,9\n2,A,H,20,29\n")
    (tmp_path / "rules.toml").write_text(f'bases = ["H"]\n{text}')
    with pytest.raises(InputError, match=r"schedule\.csv: ") as error:
        read_problem(schedule)
    assert words in str(error.value)


def test_any_value_for_any_key_is_taken_or_explained_at_its_line():
    odd = ["-1", "1e400", "nan", "true", '""', '"x"', "[]", "[[1]]", "{}", "{a = {}}", "07:00:00"]
    odd += ["2027-01-01", "9" * 400, '["a", 1]', '{"05:00" = [true]}', '{"05:00" = {}}', '"²h"']
    keys, rng = [*KEYS, "regulation", "zones.OSL"], random.Random(0)
    for key, value in rng.sample([(key, value) for key in keys for value in odd], 400):
        settings = EVERYTHING | {key: value}
        try:
            rules = rules_from(toml(settings))
        except InputError as error:
            assert "rules.toml, line " in str(error), (key, value)
        else:
            assert rules_from(format_rules(rules)) == rules, (key, value)
