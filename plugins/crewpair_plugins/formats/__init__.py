"""Schedules as planners keep them, and plans for their spreadsheets.

A schedule passes through `sources`, `headers`, `airports`, `times` and `schedule`, in that order.
Once its times are read, `unused` looks at the columns that are left.
"""

from crewpair import hookimpl
from crewpair_plugins.formats.plan_files import CsvPlan, WorkbookPlan
from crewpair_plugins.formats.schedule_files import (
    ArchivedSchedule,
    CsvSchedule,
    FrameSchedule,
    JsonSchedule,
    ParquetSchedule,
    SsimSchedule,
    WorkbookSchedule,
)


@hookimpl
def crewpair_schedule_formats() -> list[type]:
    return [
        CsvSchedule,
        WorkbookSchedule,
        SsimSchedule,
        JsonSchedule,
        ParquetSchedule,
        ArchivedSchedule,
        FrameSchedule,
    ]


@hookimpl
def crewpair_plan_formats() -> list[type]:
    return [CsvPlan, WorkbookPlan]
