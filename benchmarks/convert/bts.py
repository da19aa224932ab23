"""Make a clean schedule from on-time files of the US Bureau of Transportation Statistics.

python benchmarks/convert/bts.py FILE... --carrier CODE --from DATE --to DATE --out CLEAN.csv

A year's file is more than `crewpair convert` reads, so this picks the rows first. It keeps the
scheduled times, and so also the flights that were cancelled.
"""

import argparse
import bz2
import csv
import gzip
import re
import subprocess
import sys
import tempfile
from datetime import date, datetime
from pathlib import Path

# Our header for each field, and the Bureau's over the years, in lower case without underscores.
FIELDS = {
    "Carrier": ("uniquecarrier", "reportingairline", "opuniquecarrier", "opcarrier"),
    "FlightNum": ("flightnum", "flightnumberreportingairline", "opcarrierflnum"),
    "Origin": ("origin",),
    "Dest": ("dest",),
    "CRSDepTime": ("crsdeptime",),
    "CRSArrTime": ("crsarrtime",),
    "CRSElapsedTime": ("crselapsedtime",),
    "TailNum": ("tailnum", "tailnumber"),
}
WHOLE_DATES, DATE_PARTS = ("flightdate", "fldate"), ("year", "month", "dayofmonth")
OPENERS = {".bz2": bz2.open, ".gz": gzip.open}


def chosen_rows(path, carrier, first, last, tails):
    """The date and the `FIELDS` of each flight that is asked for."""
    opener = OPENERS.get(path.suffix.lower(), open)
    # A few tail numbers in the older files are not UTF-8.
    with opener(path, "rt", encoding="utf-8-sig", errors="replace", newline="") as file:
        rows = csv.reader(file)
        header = [name.strip().lower().replace("_", "") for name in next(rows, [])]
        places = {field: _place(header, names) for field, names in FIELDS.items()}
        for field, place in places.items():
            if place is None and (field != "TailNum" or tails):
                raise ValueError(f"it has no column for {field}. Download it with that field")
        day_of = _date_reader(header)
        for row in filter(None, rows):
            try:
                if row[places["Carrier"]].strip() != carrier or not first <= day_of(row) <= last:
                    continue
                cells = ["" if at is None else row[at].strip() for at in places.values()]
            except (IndexError, ValueError):
                raise ValueError(
                    f"line {rows.line_num} is cut short, or has no date. Mend or remove it"
                ) from None
            if not tails or tails.fullmatch(cells[-1]):
                yield [day_of(row), *("" if cell == "NA" else cell for cell in cells)]


def _place(header, names):
    return next((header.index(name) for name in names if name in header), None)


def _date_reader(header):
    if all(part in header for part in DATE_PARTS):
        parts = [header.index(part) for part in DATE_PARTS]
        return lambda row: date(*(int(row[at]) for at in parts))
    if (whole := _place(header, WHOLE_DATES)) is None:
        raise ValueError("it has no column for the date. Download it with FlightDate")

    def read(row):
        text = row[whole].split()[0]
        return datetime.strptime(text, "%m/%d/%Y" if "/" in text else "%Y-%m-%d").date()

    return read


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE", help="CSV, .bz2 or .gz")
    parser.add_argument("--carrier", required=True, type=str.upper, metavar="CODE")
    for flag, name in (("--from", "first"), ("--to", "last")):
        parser.add_argument(
            flag, dest=name, required=True, type=date.fromisoformat, metavar="YYYY-MM-DD"
        )
    parser.add_argument("--tails", metavar="PATTERN", help="a regular expression for one fleet")
    parser.add_argument("--out", required=True, type=Path, metavar="CLEAN.csv")
    given, rows = parser.parse_args(), []
    try:
        tails = re.compile(given.tails) if given.tails else None
    except re.error as error:
        parser.error(f"--tails is no regular expression: {error}")
    for path in given.files:
        if path.resolve() == given.out.resolve():
            parser.error(f"--out would replace {path}. Choose another name.")
        try:
            rows += chosen_rows(path, given.carrier, given.first, given.last, tails)
        except (OSError, EOFError, ValueError, csv.Error) as error:
            parser.error(f"{path}: {error}.")
    if not rows:
        parser.error("no flight has that carrier, those dates and such a tail. Check them.")
    with tempfile.TemporaryDirectory() as folder:
        chosen = Path(folder) / "chosen-rows.csv"
        with chosen.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([["FlightDate", *FIELDS], *rows])
        command = ["-m", "crewpair", "convert", chosen, "--times", "local", "--out", given.out]
        return subprocess.run([sys.executable, *command], check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
