"""Each recipe of the manual does to the demo week what it says."""

import re
import tomllib
from functools import cache

import pytest
from attrs import evolve

import crewpair
from support.installing import ROOT

DEMO = ROOT / "docs" / "examples" / "demo"
PAGE = (ROOT / "docs" / "recipes.md").read_text()
RECIPES = dict(re.findall(r"(?ms)^## (.+?)$.*?```toml\n(.*?)```", PAGE))
# The demo has no night flying, so its clocks are put forward until its evenings are nights.
AT_NIGHT = "Red-eyes"


def demo(recipe="", at_night=False):
    tables = tomllib.loads((DEMO / "rules.toml").read_text() + recipe)
    if at_night:
        tables |= {"zones": dict.fromkeys(tables["zones"], "+11:00"), "regulation": None}
    return crewpair.read_problem(DEMO / "schedule.csv", tables)


def solved(problem):
    return crewpair.solve(problem, "columns", options={"gap": 0.002}, work_limit=2)


@cache
def unaware(at_night):
    return evolve(solved(demo(at_night=at_night)).solution, findings={})


@pytest.mark.parametrize("title", RECIPES)
def test_a_recipe_is_kept_and_changes_the_plan(title):
    problem = demo(RECIPES[title], title == AT_NIGHT)
    result = solved(problem)
    before, after = (
        crewpair.score_plan(problem, each) for each in (unaware(title == AT_NIGHT), result)
    )
    # At the week's edges, a ban may leave a flight with no rotation.
    for reason in crewpair.explain_uncovered(problem, result.solution).values():
        assert reason.proved and "house." in reason.text
    for name, rule in problem.rules.house.items():
        if rule.has_range:
            assert before[name].missed > after[name].missed == 0, name
        else:
            assert before[name].count > after[name].count, name


def test_the_page_has_every_recipe():
    assert len(RECIPES) == PAGE.count("\n## ") == 8
