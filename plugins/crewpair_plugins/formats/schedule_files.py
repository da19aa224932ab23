"""The schedule formats. Each makes a table, and all share the way from there to a schedule.

The stages are imported only to read, so that listing the formats loads none of them.
"""

from pathlib import Path
from typing import ClassVar

from crewpair.crew import Reading, ReadOptions
from crewpair_plugins.formats.sources.content import Content
from crewpair_plugins.formats.sources.file_types import file_type


class _ScheduleFile:
    name: ClassVar[str]

    def recognises(self, path: Path, head: bytes) -> bool:
        return file_type(head) == self.name

    def read(self, path: Path, options: ReadOptions) -> Reading:
        from crewpair_plugins.formats.schedule.assembly import assemble
        from crewpair_plugins.formats.sources.any_file import read_table

        return assemble(read_table(Content.of(path), options), options)


class CsvSchedule(_ScheduleFile):
    """Text with a row a flight, separated by commas, semicolons, tabs, bars or spaces."""

    name = "csv"


class WorkbookSchedule(_ScheduleFile):
    """A sheet with a row a flight, in an Excel or OpenDocument workbook."""

    name = "excel"


class SsimSchedule(_ScheduleFile):
    """An IATA SSIM chapter 7 data set."""

    name = "ssim"


class JsonSchedule(_ScheduleFile):
    """JSON or JSON Lines, with a record a flight."""

    name = "json"


class ParquetSchedule(_ScheduleFile):
    """A Parquet file with a row a flight. It needs the `parquet` extra."""

    name = "parquet"


class ArchivedSchedule(_ScheduleFile):
    """Any of the other built-in formats, packed by zip, gzip, bzip2 or xz."""

    name = "archive"


class FrameSchedule(_ScheduleFile):
    """A pandas, Polars or PyArrow data frame, given to `read_problem` in place of a path."""

    name = "frame"

    def read_frame(self, frame: object, options: ReadOptions) -> Reading | None:
        from crewpair_plugins.formats.schedule.assembly import assemble
        from crewpair_plugins.formats.sources.frames import frame_table

        table = frame_table(frame, options)
        return None if table is None else assemble(table, options)
