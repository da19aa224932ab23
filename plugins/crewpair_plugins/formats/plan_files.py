"""The plan formats. Like those of schedules, they import their readers and writers on first use."""

from pathlib import Path
from typing import ClassVar

from crewpair import Result
from crewpair.crew import CrewProblem, Plan, StoredPlan


class CsvPlan:
    """A row a leg, to open and edit in a spreadsheet."""

    name: ClassVar[str] = "csv"
    suffix: ClassVar[str] = ".csv"

    def write(self, result: Result[CrewProblem, Plan]) -> bytes:
        from crewpair_plugins.formats.plans.csv_writing import write_plan

        return write_plan(result)

    def read(self, path: Path) -> StoredPlan:
        from crewpair_plugins.formats.plans.reading import read_csv

        return read_csv(path)

    def read_frame(self, frame: object) -> StoredPlan | None:
        from crewpair_plugins.formats.plans.reading import read_frame

        return read_frame(frame)


class WorkbookPlan:
    """An Excel workbook of legs, rotations, uncovered flights and the summary."""

    name: ClassVar[str] = "xlsx"
    suffix: ClassVar[str] = ".xlsx"

    def write(self, result: Result[CrewProblem, Plan]) -> bytes:
        from crewpair_plugins.formats.plans.workbook_sheets import plan_sheets
        from crewpair_plugins.formats.plans.workbook_writing import write_workbook

        return write_workbook(plan_sheets(result))

    def read(self, path: Path) -> StoredPlan:
        from crewpair_plugins.formats.plans.reading import read_workbook

        return read_workbook(path)
