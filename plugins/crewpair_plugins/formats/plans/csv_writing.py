"""Writes a plan as CSV. An apostrophe in front keeps a name as it is through a spreadsheet."""

import csv
import io
import re
from functools import partial

from crewpair import Result
from crewpair.crew import CrewProblem, Plan, lay_out, leg_header, leg_rows, moment_text

NAMES = ("base", "flight", "origin", "destination", "aircraft")

# English, and the other spellings that European spreadsheets turn into dates.
MONTH = (
    r"(?:jan|feb|f[eé]v|mar|m[äa]r|mrt|mrz|apr|abr|avr|ma[yij]|mei|mag|ju[nl]|jui|giu|lug|aug|ago"
    r"|se[pt]|o[ckut]t|nov|de[czs]|dic|ene|gen)[a-zéû]*"
)
# Formulas, and what would become a number, a date, a time or a truth value: 007, 6E12, MAR1.
ALTERED = re.compile(
    rf"[\W_].*|.*\s|true|false|(?=.*\d)(?:[\d\W]|(?>{MONTH})|(?<=[\d\s.])(?:e|[ap]m?|t))+",
    re.IGNORECASE | re.DOTALL,
)
UNALTERED = re.compile(r"0|[1-9][0-9]{0,10}|\d+/\d{4}-\d\d-\d\d")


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


def protect(text: str) -> str:
    return f"'{text}" if ALTERED.fullmatch(text) and not UNALTERED.fullmatch(text) else text


def restore(cell: str) -> str:
    return cell[1:] if cell.startswith("'") else cell.strip()
