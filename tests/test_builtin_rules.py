"""Every built-in rule, cost and section of a regulation passes the checks for outsiders' rules."""

import pytest
from attrs import evolve

from crewpair import Registry
from crewpair.crew import Airport, Costs, Credit, Fdp, Limits, Rules, Staffing
from crewpair.crew.model.rulebook import BUILT_IN
from crewpair.crew.rules.costs import CreditCost
from crewpair.crew.rules.fdp import FdpTable
from crewpair.testing import RuleChecks
from crewpair_plugins.regulations import Easa, Far117

# Each key has a value that matters on the samples.
EVERYTHING = Rules(
    ["JFK", "ORD"],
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
        rest_at_base=False,
    ),
    fdp=Fdp(table={"05:00": ["9h", "8h", "6h"], "13:30": ["7h"], "22:00": ["5h", "4h"]}, margin=10),
    cost=Costs(
        waiting=0.5,
        credit=2,
        layover=90,
        deadhead=35,
        rotation=20,
        time_away=0.25,
        aircraft_change=15,
        ticket=120,
        staffing=1.5,
    ),
    airports={
        "BOS": Airport(min_connection=65, min_connection_change=130, layover=200),
        "PHX": Airport(rests=False),
    },
    staffing={
        "JFK": Staffing(min_credit=400, max_credit=900),
        "all": Staffing(max_credit=1200, bases=["JFK", "ORD"]),
    },
    partial_cover=True,
)
# Routes from a base and back are all that the checks try, so these two never bite there.
OF_ROUTES = ("schedule.bases", "schedule.route")
PAY = {
    "guarantee": Credit(duty_guarantee=240, deadhead_share=0.25),
    "duty rig": Credit(duty_rig=0.6),
    "night rig": Credit(duty_rig=0.5, night_rig=0.9, night=["23:00", "05:30"]),
    "trip rig": Credit(trip_rig=0.3),
    "daily guarantee": Credit(daily_guarantee=300),
}
RULES = {
    **{rule.name: rule for rule in EVERYTHING.in_force if rule.name not in OF_ROUTES},
    **{f"cost.credit, {name}": CreditCost(2, credit) for name, credit in PAY.items()},
    "fdp.table, base time": evolve(FdpTable.from_rules(EVERYTHING), clock="base"),
}
REGISTRY = Registry.discover()


def sections(regulation):
    """Each as a regulation of its own, so that no other section hides its faults."""
    for section in regulation.sections():
        name = f"{regulation.name}, {type(section).__name__}"
        members = ("judge", "compile", "excludes")
        methods = {key: getattr(section, key) for key in members if hasattr(section, key)}
        yield name, type("Section", (), {"name": name, **methods})()


RULES |= {**dict(sections(Far117(margin=15))), **dict(sections(Easa(margin=15)))}
RULES |= {name: name for name in (Far117.name, Easa.name)}


class TestRules(RuleChecks):
    registry = REGISTRY
    moves = 40

    @pytest.fixture(autouse=True, params=RULES)
    def _each_rule(self, request):
        self.rule = RULES[request.param]


def test_no_built_in_rule_is_left_out():
    assert {kind.name for kind in BUILT_IN} - {*RULES, *OF_ROUTES} == set()
