"""Writes a plan as CSV: a row a leg."""

import csv
import io
from functools import partial

from crewpair import Result
from crewpair.crew import CrewProblem, Plan, lay_out, leg_header, leg_rows, moment_text
from crewpair_plugins.formats.plans.spreadsheet_text import protect

NAMES = ("base", "flight", "origin", "destination", "aircraft")


def write_plan(result: Result[CrewProblem, Plan]) -> bytes:
    problem, text = result.problem, io.StringIO()
    writer, header = csv.writer(text), leg_header(problem)
    writer.writerow(header)
    for number, rotation in enumerate(result.solution.rotations, 1):
        for row in leg_rows(number, lay_out(problem, rotation), partial(moment_text, problem)):
            writer.writerow(
                [protect(str(row[key])) if key in NAMES else row[key] for key in header]
            )
    # Without the byte-order mark, Excel takes UTF-8 for the local code page.
    return text.getvalue().encode("utf-8-sig")
