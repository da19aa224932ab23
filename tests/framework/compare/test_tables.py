"""A suite's Markdown tables."""

import pytest
from typer.testing import CliRunner

from crewpair.cli import app
from crewpair.compare.grid import plan_grid
from crewpair.compare.rows import Ending
from crewpair.compare.suite import TableLayout
from crewpair.compare.table_columns import Column
from crewpair.compare.tables import format_tables
from support.picking import Numbers, picking_registry


def plan(cost, bound=None, seconds=1.0, **more):
    return Ending("feasible", "", cost, 0, bound, seconds, 50, **more)


def tabulated(table, endings, names=("a",), note=pytest.fail):
    """The endings are for each problem's two seeds of `least` and `scripted`, by turns."""
    problems = {name: Numbers([1] * (3 + at)) for at, name in enumerate(names)}
    grid = plan_grid(problems, ["least", "scripted"], seeds=2, registry=picking_registry())
    trials = list(grid.trials.values())
    rows = [each.heading() | end.as_row() for each, end in zip(trials, endings, strict=True)]
    return format_tables([table], trials, rows, note).splitlines()


def test_ranges_own_bounds_and_failures():
    endings = [plan(2000, 1990, 0.25), plan(4000), plan(2500, 2000, 31), Ending("timeout")]
    assert tabulated(TableLayout(), endings) == [
        "| Problem | Solver | Size | Limit, s | Runs | Cost | Bound | Gap | Seconds | Peak MB "
        "| Without a plan |",
        "|---|---|--:|--:|--:|--:|--:|--:|--:|--:|---|",
        "| a | `least` | 3 | 60 | 2 | 2,000–2,500 | 1,990–2,000 | 0.50–20.00% | 0.25–31 | 50 |  |",
        "| a | `scripted` | 3 | 60 | 2 | 4,000 | none | none | 1 | 50 | 1 timeout |",
    ]


def test_solvers_side_by_side_with_names_that_stay_text():
    endings = [plan(5, stats={"tries": 3}), plan(6), plan(8, stats={"tries": 0}), plan(6)] * 2
    table = TableLayout(("size", "mean cost", "share_tries"), "problem")
    assert tabulated(table, endings, ["a|*b*\n<i>", "_c_d"]) == [
        "| Problem | Size | Mean cost: `least` | Mean cost: `scripted` "
        "| Runs with tries: `least` |",
        "|---|--:|--:|--:|--:|",
        r"| a\|\*b\* \<i\> | 3 | 6.5 | 6 | 1 of 2 |",
        r"| \_c_d | 4 | 6.5 | 6 | 1 of 2 |",
    ]


def test_a_row_a_solver_and_a_note_for_a_misspelt_column():
    notes = []
    endings = [plan(5, seconds=0.002), Ending("declined"), plan(5, seconds=0.004), plan(5)]
    table = TableLayout(("solved", "median milliseconds", "cots"), "solver")
    assert tabulated(table, endings, note=notes.append)[2:] == [
        "| `least` | 2 of 2 | 3 | – |  |",
        "| `scripted` | 1 of 2 | 1,000 | – | 1 declined |",
    ]
    assert notes == ["No run has a figure 'cots' for its table. Did you mean 'cost'?"]


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        *(("cost@0.5", "none"), ("cost@1", "none"), ("covered@1", "8"), ("cost@2", "200")),
        *(("gap@2", "none"), ("gap@3", "55.00%"), ("cost@8", "120"), ("cost@99", "100")),
    ],
)
def test_a_figure_at_an_earlier_time(column, cell):
    moments = [(1, 50, None, 2), (2, 200, None, 0), (3, None, 90, 0), (5, 120, 90, 0)]
    keys = ("seconds", "cost", "lower_bound", "shortfall")
    history = [dict(zip(keys, moment, strict=True)) for moment in moments]
    row = plan(100, 95, 9, history=history).as_row() | {"required": 10}
    assert Column.parse(column).cell([row]) == cell


def test_only_a_proved_optimum_has_no_gap_and_a_missing_bound_is_counted():
    def cell(*endings):
        return Column("gap").cell([ending.as_row() for ending in endings])

    assert cell(plan(1e7, 1e7)) == "0%"
    assert cell(plan(1e7, 1e7 - 1), plan(1e7)) == "0.001% (1 without)"


def test_the_command_prints_the_table_that_it_writes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "day.csv").write_text(
        "flight,origin,destination,departure,arrival,cover\n"
        "1,H,A,0,60,\n2,A,H,100,200,\n3,B,C,0,60,\n4,H,A,500,560,ride\n"
    )
    (tmp_path / "ours.toml").write_text('bases = ["H"]')
    (tmp_path / "suite.toml").write_text(
        'problems = [{ path = "day.csv", rules = "ours.toml" }]\n'
        'solvers = ["exact"]\n'
        'tables = [{ columns = ["flights", "covered", "cost"] }]'
    )
    flags = ["--suite", "suite.toml", "--data", "data", "--out", "out"]
    printed = CliRunner().invoke(app, ["compare", *flags]).stdout
    assert printed.splitlines()[::2] == [
        "| Problem | Flights | Covered | Cost |",
        "| day.csv | 3 | 2 | 40 |",
    ]
    assert (tmp_path / "out" / "tables.md").read_text() == printed
