"""Plans as workbooks, read by another library than the one that writes them."""

from datetime import datetime, timedelta

import openpyxl
import pytest

from crewpair import InputError, Result
from crewpair.crew import (
    Credit,
    CrewProblem,
    Flight,
    Leg,
    Limits,
    Plan,
    Rotation,
    Rules,
    Schedule,
    evaluate_plan,
    read_plan,
    write_plan,
)
from support.sketches import plan

FLIGHTS = [
    Flight("out", "H", "X", 1440, 1500),
    Flight("back", "X", "H", 2880, 3000),
    Flight("lost", "Z", "H", 100, 200),
]
PLAN = plan("H: out (back)", "H: (out) back")
NAMES = [
    *("=1+1", "+A1", "@SUM(A1)", "{=A1}", "0123", "1.50", "6E12", "MAR1", "TRUE", "'7", " x "),
    *("https://a.example", "<r>x</r>", "<r><t>&</r>", "_x0041_", "a\x01b", "a\nb", "Zürich✈"),
]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.xlsx"


def written(path, flights=FLIGHTS, chosen=PLAN, period=None, base="H"):
    rules = Rules([base], period, True, Limits(min_rest=600), Credit(duty_guarantee=90))
    problem = CrewProblem(Schedule.from_flights(flights, has_dates=period is None), rules)
    write_plan(path, Result(problem, chosen, evaluate_plan(problem, chosen), "test"))
    return openpyxl.load_workbook(path)


def test_it_has_legs_rotations_uncovered_flights_and_the_summary(path):
    book = written(path)
    assert book.sheetnames == ["Legs", "Rotations", "Uncovered", "Summary", "Scorecard"]
    times = datetime(1970, 1, 3), datetime(1970, 1, 3, 2)
    assert list(book["Legs"].values)[2] == (1, "H", 2, "back", "X", "H", *times, "yes")
    header, first, _ = book["Rotations"].values
    shown = dict(zip(header, first, strict=True))
    assert [shown[key] for key in ("block", "credit", "credit over block", "cost", "legs")] == [
        *(timedelta(hours=1), timedelta(hours=3), 2, 1500, "out (back)")
    ]
    _, (flight, *_, cause, proved, _) = book["Uncovered"].values
    assert (flight, proved) == ("lost", "yes")
    summary = {row[0]: row[1] for row in book["Summary"].values}
    labels = "Status", "Cost", cause, "Duty days", "2-day", "X", "1970-01-03"
    assert [summary[label] for label in labels] == ["partial", 2940, 1, 4, 2, 2, 2]


def test_names_stay_text_and_come_back_as_they_were(path):
    flights = [Flight(name, "=H", "=H", 0, 60, aircraft="007") for name in NAMES]
    chosen = Plan(Rotation("=H", [Leg(name)]) for name in NAMES)
    book = written(path, [*flights, Flight("=2", "=A", "=B", 0, 60)], chosen, base="=H")
    assert read_plan(path).plan == chosen
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert [cell.value for cell in cells if cell.data_type == "f" or cell.hyperlink] == []
    names = book["Legs"]["D"][1:]
    assert {(cell.data_type, cell.number_format) for cell in names} == {("s", "@")}
    assert [cell.value for cell in names][:14] == NAMES[:14]


@pytest.mark.parametrize("period", [None, 10080, 5000])
def test_the_rows_may_be_sorted(path, period):
    book = written(path, period=period)
    header, *rows = book["Legs"].values
    book["Legs"].delete_rows(1, len(rows) + 1)
    for row in (header, *reversed(rows)):
        book["Legs"].append(row)
    book.save(path)
    assert read_plan(path).plan == PLAN


@pytest.mark.parametrize("chosen", [Plan(), plan("H: out gone")])
def test_an_empty_or_illegal_plan_comes_back_whole(path, chosen):
    written(path, chosen=chosen)
    assert read_plan(path).plan == chosen


def test_someone_elses_workbook_needs_three_columns(path):
    book = openpyxl.Workbook()
    book.active.append(["flight", "origin", "destination", "departure", "arrival"])
    trips = book.create_sheet("May")
    for row in (["May's trips"], ["Rotation", "Base", "Flight"], [1, "H", 12], [1, None, "013"]):
        trips.append(row)
    book.save(path)
    assert read_plan(path).plan == plan("H: 12 013")


def test_a_bad_cell_is_named_with_its_sheet_and_row(path):
    book = written(path)
    book["Legs"]["I3"] = "perhaps"
    book.save(path)
    with pytest.raises(InputError, match=r"sheet .Legs., row 3: deadhead is .perhaps"):
        read_plan(path)


def test_a_damaged_workbook_is_bad_input(path):
    written(path)
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match=r"plan\.xlsx"):
        read_plan(path)


def test_a_plan_too_large_for_a_sheet_is_refused_rather_than_cut(path, monkeypatch):
    monkeypatch.setattr("crewpair_plugins.formats.plans.workbook_writing.MOST_ROWS", 4)
    with pytest.raises(InputError, match="'Legs' is too large"):
        written(path)
    assert not path.exists()
