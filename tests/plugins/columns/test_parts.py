"""A plugin's pricer, master or rounding, in place of the solver's own."""

from collections import Counter

import numpy as np
import pytest

import crewpair
from crewpair import InputError, PluginError
from crewpair.crew import Costs
from crewpair_plugins.colgen import Columns, Dive, MasterSolution, MeanField, Priced
from crewpair_plugins.colgen.masters.linear import LinearMaster
from crewpair_plugins.columns.pricing.pricer import Pricer
from support.brute_force import brute_force, legal_rotations
from support.listed_columns import ListingPricer
from support.sketches import sketch

# Five trips, of which a crew can fly any two. Halves of the pairs cost 2.5 crews, so only cuts
# close the gap, and until they do the search goes on to windows.
TRIPS = sketch(
    ", ".join(f"a{n} H X{n} {n}00 {n}10, b{n} X{n} H {n}10 {n}20" for n in range(1, 6)),
    rules={"cost": Costs(waiting=0.01, rotation=100)},
    max_legs=4,
)


def solve_with(kind, part, problem=TRIPS, **options):
    registry = crewpair.Registry.discover()
    registry.add(kind, part)
    options = {kind: part.name, "patience": 2, "threads": 1, "mip_columns": 0, **options}
    return crewpair.solve(problem, "columns", registry=registry, options=options)


def forbid(monkeypatch, ours, *methods):
    """The warm-up solves a problem of its own with our parts, so it comes first."""
    crewpair.solve(TRIPS, "columns")
    for method in methods:
        monkeypatch.setattr(ours, method, lambda *_: pytest.fail(f"{ours.__name__} ran"))


def assert_optimal_by_cuts_and_windows(result):
    assert result.evaluation.rank == pytest.approx(brute_force(TRIPS))
    assert 290 < result.lower_bound <= result.cost
    assert result.stats["windows"] > 0


def test_only_the_plugins_pricer_runs(monkeypatch):
    class Listing:
        name = "listing"

        def for_model(self, crew):
            rotations = [each.rotation for each in legal_rotations(crew.problem)]
            return ListingPricer(crew.columns_of(rotations))

    forbid(monkeypatch, Pricer, "price", "list_columns")

    assert_optimal_by_cuts_and_windows(solve_with("pricer", Listing))


def test_only_the_plugins_master_runs(monkeypatch):
    rows_seen = Counter()

    class Counting(LinearMaster):
        name = "counting"

        def solve(self, problem):
            rows_seen[len(problem.duals)] += 1
            return super().solve(problem)

    forbid(monkeypatch, MeanField, "solve")

    assert_optimal_by_cuts_and_windows(solve_with("master", Counting))
    assert max(rows_seen) > TRIPS.size, "the cuts are further rows"


def test_only_the_plugins_rounding_runs(monkeypatch):
    calls = []

    class Heaviest:
        name = "heaviest"

        def round(self, relaxation, random):
            calls.append(relaxation)
            while (solution := relaxation.cool(0.03)).columns.size:
                yield solution.columns.select(solution.weights.argmax(keepdims=True))

    forbid(monkeypatch, Dive, "round")

    result = solve_with("rounding", Heaviest, mip_columns=20_000)

    assert_optimal_by_cuts_and_windows(result)
    assert len(calls) > result.stats["windows"]
    assert "mips" not in result.stats


def test_the_linear_master_is_shipped(monkeypatch):
    forbid(monkeypatch, MeanField, "solve")

    result = crewpair.solve(TRIPS, "columns", options={"master": "lp", "patience": 1})

    assert (result.status, result.cost) == ("optimal", pytest.approx(brute_force(TRIPS)[1]))


def fails(*_):
    raise KeyError("oops")


def nan_duals(problem):
    return MasterSolution(problem.columns.cost, problem.duals * np.nan, problem.side_duals)


@pytest.mark.parametrize(
    ("kind", "answer", "words"),
    [
        ("pricer", lambda _: [[0, 1]], "gave list. Give Priced"),
        ("pricer", lambda _: Priced(Columns.of([[10]], 1)), "a row outside 0 to 9"),
        ("pricer", lambda _: Priced(Columns.of([[]], 1)), "a column with no rows"),
        ("pricer", lambda _: Priced(Columns.of([[0]], -1)), "a cost that is not a number from 0"),
        ("pricer", lambda _: Priced(Columns.of([[0]], np.nan)), "a cost that is not a number"),
        ("pricer", lambda _: Priced(Columns.of([[0]], 1, [{0: 1}])), "a side row that is not"),
        ("pricer", fails, "failed: KeyError: 'oops'"),
        ("master", lambda _: None, "gave NoneType. Give a MasterSolution"),
        ("master", lambda _: MasterSolution([], [], []), "finite numbers as its weights"),
        ("master", nan_duals, "10 finite numbers as its duals"),
        ("master", fails, "failed: KeyError: 'oops'"),
        ("rounding", lambda *_: [[0, 1]], "gave list. Give Columns"),
        ("rounding", lambda *_: [Columns.of([[10]], 1)], "a row outside 0 to 9"),
        ("rounding", lambda *_: None, "failed: TypeError"),
        ("rounding", fails, "failed: KeyError: 'oops'"),
    ],
)
def test_a_bad_answer_is_blamed_on_the_part_that_gave_it(kind, answer, words):
    class Faulty:
        name = "faulty"
        price = solve = round = staticmethod(answer)

        def for_model(self, crew):
            return self

    with pytest.raises(PluginError, match=f"^{kind} 'faulty' .*{words}"):
        solve_with(kind, Faulty)


@pytest.mark.parametrize(
    ("option", "value", "words"),
    [
        ("master", "lpp", "Unknown master 'lpp'. Did you mean 'lp'"),
        ("pricer", "mine", "Unknown pricer 'mine'"),
        ("rounding", "mine", "Unknown rounding 'mine'"),
        *((name, -1, name) for name in ("gap", "patience", "mip_columns", "first_temperature")),
        *((name, 0, name) for name in ("threads", "duty_labels", "pool_size", "window_scale")),
        ("cooling", 1, "cooling"),
        ("cooling", "nan", "cooling"),
        ("cooling", None, "cooling"),
        ("sweeps", 7.5, "sweeps"),
        ("sweeps", "many", "sweeps"),
    ],
)
def test_a_bad_option_is_refused(option, value, words):
    with pytest.raises(InputError, match=words):
        crewpair.solve(TRIPS, "columns", options={option: value})
