"""The built-in solvers under limits, on machines whose speed a fake clock sets."""

from pathlib import Path

import pytest
from attrs import frozen
from typer.testing import CliRunner

import crewpair
from crewpair import NoSolutionError, Outcome
from crewpair.cli import app
from crewpair.crew import Costs, lock
from crewpair_plugins.auto import solver as auto
from support.clocks import fake_time
from support.comparing import stored_rows
from support.sketches import plan, sketch
from support.weekly import tight_week

REGISTRY = crewpair.Registry.discover()
# A number of planted rotations, and a work limit that ends each solver's search on them.
CUT_SHORT = {
    "potts": (300, 0.01),
    "potts-dense": (30, 0.001),
    "swap": (300, 0.003),
    "exact": (40, 0.0035),
}
TRIPS = "a H A 0 10, b A H 20 30, c A H 40 50"


def solve(problem, solver, **settings):
    return crewpair.solve(problem, solver, registry=REGISTRY, **settings)


@pytest.mark.parametrize("solver", CUT_SHORT)
def test_a_seed_and_a_work_limit_give_one_plan_however_slow_the_machine(monkeypatch, solver):
    rotations, limit = CUT_SHORT[solver]
    problem, results = tight_week(rotations), []
    for tick in (0, 1000):
        fake_time(monkeypatch, tick)
        results.append(solve(problem, solver, work_limit=limit, seed=3))
    fast, slow = results
    assert (fast.solution, fast.lower_bound, fast.work) == (
        slow.solution,
        slow.lower_bound,
        slow.work,
    )
    assert fast.work < solve(problem, solver, work_limit=4 * limit, seed=3).work


@pytest.mark.parametrize("solver", CUT_SHORT)
def test_a_time_limit_cuts_the_work_short_only_on_a_slow_machine(monkeypatch, solver):
    rotations, limit = CUT_SHORT[solver]
    problem, work = tight_week(rotations), []
    for tick in (0, 1000):
        fake_time(monkeypatch, tick)
        work.append(solve(problem, solver, time_limit=600, work_limit=4 * limit).work)
    assert work[1] < work[0]


@pytest.mark.parametrize("solver", ["exact", "auto"])
def test_a_lock_is_not_blamed_when_time_runs_out_before_its_ride_has_a_crew(monkeypatch, solver):
    monkeypatch.setattr(auto, "_choose", lambda _: ("why not", [auto.Attempt("exact")]))
    problem = lock(sketch(TRIPS, rules={"deadheads": True}), plan("H: (a) b"))
    assert solve(problem, solver).status == "optimal"
    fake_time(monkeypatch, tick=1000)
    with pytest.raises(NoSolutionError, match=r"^The time limit ran out.*Raise --time-limit"):
        solve(problem, solver, time_limit=1)


@frozen
class Hasty:
    """Gives a poor plan with no bound, and says that it needs longer."""

    name, problem_kind, takes = "hasty", "crew", ("rotation rules",)

    def decline(self, problem):
        return None

    def solve(self, problem, run):
        return Outcome(plan("H: a b", "H: c d"), advice="Give it longer.")


@pytest.mark.parametrize(("solvers", "is_shown"), [(["hasty"], True), (["hasty", "exact"], False)])
def test_advice_on_a_gap_is_dropped_once_a_later_solver_closes_it(monkeypatch, solvers, is_shown):
    registry = crewpair.Registry.discover()
    registry.add("solver", Hasty)
    monkeypatch.setattr(auto, "_choose", lambda _: ("why not", list(map(auto.Attempt, solvers))))
    flights = "a H A 0 10, b A H 20 30, c H A 40 50, d A H 60 70"
    problem = sketch(flights, rules={"cost": Costs(rotation=500)})
    result = crewpair.solve(problem, registry=registry)
    assert ("Give it longer." in result.notes) == is_shown


@pytest.mark.parametrize("command", ["compare", "whatif --vary cost.rotation=5"])
def test_a_study_gives_each_run_its_work_limit_and_no_time_limit(monkeypatch, tmp_path, command):
    monkeypatch.chdir(tmp_path)
    Path("s.csv").write_text(
        "flight,origin,destination,departure,arrival\na,H,A,0,9\nb,A,H,20,30\n"
    )
    Path("rules.toml").write_text('bases = ["H"]\n')
    flags = f"{command} s.csv --solver exact --work-limit 1e-9 --out out"
    done = CliRunner().invoke(app, flags.split())
    rows = {(r["work_limit"], r["time_limit"], r["shortfall"]) for r in stored_rows(Path("out"))}
    assert rows == {(1e-9, None, 2)}, done.output
