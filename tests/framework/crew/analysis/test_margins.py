"""Margins say what the rules' verdicts say."""

import pytest
from attrs import evolve, frozen

from crewpair import PluginError
from crewpair.crew import DutyRules, Fdp, Limits, Margin, Rules, lay_out, margins
from crewpair.crew.rules.limits import LIMITS
from crewpair.testing import rule_samples
from crewpair.testing.crew_rotations import all_routes
from crewpair_plugins.regulations import Easa, Far117
from support.sketches import rotation, sketch

TIGHT = Rules(
    ["JFK"],
    fdp=Fdp(table={"05:00": ["9h", "8h", "6h"], "22:00": ["5h", "4h"]}, margin=10),
    limits=Limits(
        min_connection=40,
        min_connection_change=70,
        max_connection=150,
        max_rest=900,
        max_legs=3,
        max_time_away=2000,
        max_duties=2,
        max_days=2,
        max_deadheads=1,
        max_duty_time=500,
        max_duty_flying=300,
        max_duty_legs=2,
    ),
)
RULES = [rule for rule in TIGHT.in_force if hasattr(rule, "margins")]
SECTIONS = [*Far117(margin=15).sections(), *Easa(margin=15).sections()]
SAMPLES = "the clocks go forward", "short rests", "a week of nights", "many short legs"


@pytest.fixture(scope="module")
def rotations():
    routes = [all_routes(rule_samples()[name]).routes for name in SAMPLES]
    return [route.timed for each in routes for route in each[:: len(each) // 150 + 1]]


@pytest.mark.parametrize("rule", [*RULES, *SECTIONS], ids=lambda rule: type(rule).__name__)
def test_a_margin_is_negative_just_where_the_rule_is_broken(rule, rotations):
    for timed in rotations:
        verdict = rule.judge(timed) or []
        breaches = verdict if hasattr(verdict, "__iter__") else [verdict]
        expected = {(each.value, each.limit) for each in breaches}
        found = {(each.value, each.limit) for each in rule.margins(timed) if each.spare < 0}
        # One breach may stand for two duties, and then gives the worse.
        assert expected <= found and bool(expected) == bool(found)


def test_every_limit_with_a_figure_has_margins():
    without = [kind.name for kind in LIMITS if not hasattr(kind, "margins")]
    assert without == ["limits.rest_at_base", "airports.rests"]


def test_each_duty_has_its_tightest_margin_to_each_limit():
    problem = sketch(
        "1 JFK BOS 720 780, 2 BOS JFK 840 900, 3 JFK ORD 945 1080, 4 ORD JFK 1860 1980",
        "JFK",
        rules={"regulation": "far117", "duty": DutyRules(briefing=60, debriefing=15)},
        min_connection=30,
        min_rest=660,
        max_duties=3,
    )
    found = margins(problem.rules, lay_out(problem, rotation("JFK: 1 2 3 4")))
    spare = {(each.duty, each.label): each.spare for each in found if each.unit != "degrees"}
    assert spare == {
        (1, "min_connection"): 15,
        # It reports at 06:00 in New York, for three legs.
        (1, "FDP, Table B"): 12 * 60 - 420,
        (1, "Flying, Table A"): 9 * 60 - 255,
        (1, "Rest, § 117.25"): 105,
        (1, "min_rest"): 45,
        # And then at 01:00.
        (2, "FDP, Table B"): 9 * 60 - 180,
        (2, "Flying, Table A"): 8 * 60 - 120,
        (None, "max_duties"): 1,
        (None, "Nights in a row, § 117.27"): 2,
        (None, "Hours of FDP, § 117.23"): 60 * 60 - 600,
        (None, "Hours away, § 117.25"): 138 * 60 - 1335,
    }


@frozen
class Landings:
    name = "landings"
    most: int

    def judge(self, rotation):
        return None

    def margins(self, rotation):
        yield Margin("Landings", len(rotation.legs), 12 // self.most, unit="count")


def test_a_plugins_rule_gives_its_own_margins_and_is_blamed_for_its_faults():
    problem = sketch("1 H H 0 60", rules={"custom": [Landings(3)]})
    timed = lay_out(problem, rotation("H: 1"))
    assert [(each.label, each.spare) for each in margins(problem.rules, timed)] == [("Landings", 3)]
    with pytest.raises(PluginError, match="rule 'landings' failed"):
        margins(evolve(problem.rules, custom=[Landings(0)]), timed)
