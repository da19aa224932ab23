"""Rules as TOML."""

import random
import tomllib
from contextlib import suppress
from typing import ClassVar

import pytest
from attrs import frozen

from crewpair import InputError, Registry
from crewpair.crew import Costs, Credit, Limits, Rules
from crewpair.crew.io.rules_file import read_rules
from crewpair.crew.io.rules_text import format_rules
from support.schedule_files import damaged

TEXT = """bases = ["OSL", "BGO"]  # två
deadheads = true

[limits]
min_rest = "9h30"
max_legs = 5

[cost]
waiting = 0.05

[zones]
CAMP = "+05:30"
"""
RULES = Rules(
    ["OSL", "BGO"],
    deadheads=True,
    limits=Limits(min_rest=570, max_legs=5),
    cost=Costs(waiting=0.05),
    zones={"CAMP": "+05:30"},
)


@frozen
class Curfew:
    name: ClassVar[str] = "curfew"
    hours: dict
    airports: frozenset[str] = frozenset()

    def judge(self, rotation):
        return None


def read(folder, content, bases=()):
    path, registry = folder / "rules.toml", Registry()
    registry.add("rule", Curfew)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_rules(path, registry, bases)


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16")),
        *(TEXT.replace("\n", end) for end in ("\r\n", "\r")),
        *(TEXT.replace('"9h30"', form) for form in ("570", "570.0", '"9:30"', '"9 h 30 min"')),
        TEXT.replace(" = ", "\xa0=\xa0"),
        TEXT.replace("= 5", '= "5"').replace("0.05", '"0.05"'),
    ],
)
def test_the_same_rules_however_they_are_saved(tmp_path, content):
    assert read(tmp_path, content) == RULES


def test_given_bases_replace_the_files(tmp_path):
    assert read(tmp_path, TEXT, ["TRD"]).bases == read(tmp_path, "", ["TRD"]).bases == ("TRD",)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "min_rest",
            "min_rests",
            "line 5: unknown key 'limits.min_rests'. Did you mean 'min_rest'",
        ),
        ("[limits]", "[limit]", "line 4: unknown key 'limit'. Did you mean 'limits'"),
        ("[limits]", "", "line 5: unknown key 'min_rest'. Move it under [limits]"),
        ("max_legs = 5", "period = 1440", "Move it above the first [table]"),
        ('"9h30"', '"9.5h"', 'line 5: "9.5h" is not a duration'),
        ('"9h30"', "9:30", "not valid TOML"),
        ('"9h30"', "9.5", "line 5: min_rest is 9.5. Give a whole number"),
        ("= 5", "= -5", "line 6: max_legs is -5"),
        ("= 5", "= " + "9" * 400, "line 6: max_legs is"),
        ("0.05", "0,05", "with a point in decimals"),
        ("0.05", "nan", "line 9: waiting is nan"),
        ("true", '"no"', "line 2: deadheads is 'no'"),
        ('["OSL", "BGO"]', "[]", "no list of bases"),
        ('"+05:30"', "5", "line 12: CAMP needs a zone's name"),
        ("[zones]", "[rules.curfue]", "Did you mean 'curfew'"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, old, new, message):
    with pytest.raises(InputError) as caught:
        read(tmp_path, TEXT.replace(old, new))
    assert message in str(caught.value)


def test_faults_come_together(tmp_path):
    with pytest.raises(InputError) as caught:
        read(tmp_path, TEXT.replace("max_legs", "legs").replace("waiting", "wait"))
    assert len(str(caught.value).splitlines()) == 2


def test_another_code_page_is_refused(tmp_path):
    with pytest.raises(InputError, match="line 1: not UTF-8"):
        read(tmp_path, TEXT.encode("cp1252"))


@pytest.mark.parametrize("seed", range(10))
def test_written_rules_are_read_back(tmp_path, seed):
    chance = random.Random(seed)
    code = "".join(chance.choices('A"\\ø.#', k=4))
    rules = Rules(
        [code, "B"],
        chance.choice((None, 1440)),
        chance.random() < 0.5,
        Limits(min_connection=chance.randrange(2), max_duties=chance.choice((None, 0, 3))),
        Credit(deadhead_share=chance.random()),
        Costs(waiting=chance.choice((0, 1e-7)), layover=chance.randrange(99)),
        [Curfew({code: [23, 6], "open": {"summer": True}}, frozenset({"X", "Y"}))],
        {code: "Europe/Oslo"},
    )
    assert read(tmp_path, format_rules(rules)) == rules


def test_defaults_are_not_written():
    assert tomllib.loads(format_rules(Rules(["A"]))) == {"bases": ["A"]}


def test_damaged_rules_are_read_or_refused_but_never_crash(tmp_path):
    chance, accepted = random.Random(0), 0
    for _ in range(300):
        with suppress(InputError):
            accepted += bool(read(tmp_path, damaged(TEXT.encode(), chance)).bases)
    assert 0 < accepted < 300
