import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from attrs import frozen

import crewpair
from crewpair import InputError, PluginError, Registry, hookimpl
from crewpair.crew import Leg, Plan, Rotation, read_plan, write_plan
from support import outsider
from support.installing import lay_down

PLAN = Plan([Rotation("HB", [Leg("out"), Leg("back")])])


@pytest.fixture(params=["entry point", "module", "class by class"])
def registry(request, tmp_path, monkeypatch):
    if request.param == "entry point":
        lay_down(tmp_path, "acme-menus", Path(outsider.__file__).read_text())
        monkeypatch.syspath_prepend(tmp_path)
        request.addfinalizer(lambda: sys.modules.pop("acme_menus"))
    registry = Registry.discover()
    if request.param == "module":
        registry.register(outsider)
    if request.param == "class by class":
        offered = Registry()
        offered.register(outsider)
        for each in offered.components():
            registry.add(each.kind, each.factory)
    return registry


@pytest.fixture
def routes(tmp_path):
    (tmp_path / "rules.toml").write_text('bases = ["HB"]\n')
    (tmp_path / "routes").write_text("ROUTES\nout HB A 0 60\nback A HB 100 160\n")
    return tmp_path / "routes"


def test_an_outsiders_problem_is_generated_stored_reduced_solved_and_judged(registry, tmp_path):
    problem = crewpair.generate("menus", seed=3, courses="3", registry=registry)
    kind = registry.create("problem", "menu")
    assert kind.load(kind.save(problem, tmp_path)[0]) == problem
    options = {"reducers": "by-course"}
    result = crewpair.solve(problem, "cheapest", options=options, registry=registry)
    assert (result.solution, result.cost, result.stats) == ([4, 4, 4], 12, {"calls": 3})
    assert not crewpair.evaluate(problem, [4, 4, 1], registry=registry).legal


def test_an_outsiders_formats_read_schedules_and_keep_plans(registry, routes, tmp_path):
    problem = crewpair.read_problem(routes, registry=registry)
    verdict = crewpair.evaluate(problem, PLAN, registry=registry)
    assert verdict.cost == 40
    path = tmp_path / "plan.txt"
    write_plan(path, crewpair.Result(problem, PLAN, verdict, "hand"), registry=registry)
    assert path.read_text() == "HB: out back"
    assert read_plan(path, registry=registry).plan == PLAN


@pytest.mark.parametrize(("airport", "broken"), [("A", ["avoid"]), ("B", [])])
def test_an_outsiders_rule_is_set_from_the_rules_file(registry, routes, airport, broken):
    rules = f'bases = ["HB"]\n[rules.avoid]\nairport = "{airport}"'
    routes.with_name("rules.toml").write_text(rules)
    problem = crewpair.read_problem(routes, registry=registry)
    verdict = crewpair.evaluate(problem, PLAN, registry=registry)
    assert [violation.rule for violation in verdict.violations] == broken


def test_registries_share_nothing():
    Registry.discover().register(outsider)
    with pytest.raises(InputError, match="Unknown solver 'cheapest'"):
        Registry.discover().find("solver", "cheapest")


def test_a_notebook_cell_can_be_run_again():
    registry = Registry()
    for answer in (1, 2):

        class Mine:
            name, generate = "mine", staticmethod(lambda seed, answer=answer: answer)

        registry.add("generator", Mine)
    assert crewpair.generate("mine", registry=registry) == 2


@frozen
class NeedsOptions:
    name, problem_kind, evaluate = "fussy", "crew", None
    level: int


def impostor(name, problem_kind="crew"):
    return type("Impostor", (outsider.Cheapest,), {"name": name, "problem_kind": problem_kind})


def test_each_kind_of_problem_has_its_own_names_for_solvers(registry):
    crews, menus = registry.find("solver", "exact").factory, impostor("exact", "menu")
    registry.add("solver", menus)
    found = [registry.find("solver", "exact", kind).factory for kind in (None, "crew", "menu")]
    assert found == [crews, crews, menus]
    problem = crewpair.generate("menus", seed=3, courses="3", registry=registry)
    assert crewpair.solve(problem, "exact", registry=registry).cost == 12
    with pytest.raises(PluginError, match="name 'exact' is taken"):
        registry.add("solver", type("Another", (menus,), {}))


@pytest.mark.parametrize(
    ("kind", "component", "message"),
    [
        ("solver", impostor("exact"), "name 'exact' is taken by crewpair"),
        ("solver", impostor(None), "needs a class attribute `name`"),
        ("solver", outsider.Cheapest(), "is not a class"),
        ("solver", outsider.ByCourse, "lacks decline, solve"),
        ("evaluator", NeedsOptions, "level needs a default"),
    ],
)
def test_a_faulty_component_is_refused(kind, component, message):
    registry = Registry.discover()
    before = registry.components()
    with pytest.raises(PluginError, match=message):
        registry.add(kind, component)
    assert registry.components() == before


@pytest.mark.parametrize(
    ("hooks", "message"),
    [
        ({"crewpair_solver": hookimpl(lambda: None)}, "Did you mean 'crewpair_solvers'"),
        ({"crewpair_solver": lambda: None}, "Did you mean 'crewpair_solvers'"),
        ({"crewpair_solvers": lambda: None}, "lacks the @crewpair.hookimpl"),
        ({"crewpair_run_finished": hookimpl(lambda answer: None)}, "answer"),
        ({"crewpair_solvers": hookimpl(lambda: outsider.Cheapest)}, "must return a list"),
        ({"crewpair_solvers": hookimpl(lambda: sys.exit(4))}, "SystemExit"),
        ({}, "implements no hook"),
    ],
)
def test_a_faulty_plugin_is_refused(hooks, message):
    with pytest.raises(PluginError, match=message):
        Registry().register(SimpleNamespace(**hooks))


def test_misspelt_names_get_a_suggestion():
    registry = Registry()
    registry.register(outsider)
    with pytest.raises(InputError, match="Did you mean 'cheapest'"):
        registry.create("solver", "cheepest")
    with pytest.raises(InputError, match="Did you mean 'solver'"):
        registry.add("solvers", outsider.Cheapest)


def test_ctrl_c_during_an_import_is_not_taken_for_a_fault(tmp_path, monkeypatch):
    lay_down(tmp_path, "acme-slow", "raise KeyboardInterrupt")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(KeyboardInterrupt):
        Registry.discover()
