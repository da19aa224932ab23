"""The commands that docs/benchmarks.md gives for the public sources' own layouts."""

import bz2
import re
import runpy
import subprocess
import sys
from datetime import date

import pytest

from crewpair import Registry
from crewpair.crew.io.schedule_sources import read_schedule
from support.installing import ROOT, environment

BTS = ROOT / "benchmarks" / "convert" / "bts.py"
OLD_BTS = (
    "Year,Month,DayofMonth,DepTime,CRSDepTime,CRSArrTime,UniqueCarrier,FlightNum,TailNum,"
    "CRSElapsedTime,Origin,Dest,Cancelled\n"
    "2009,7,2,NA,2300,710,ZZ,8,N1ZZ,310,SFO,BOS,1\n"
    "2009,7,2,905,900,1010,ZZ,9,N2YY,70,BOS,JFK,0\n"
    "2009,7,2,905,900,1010,QQ,9,N1ZZ,70,BOS,JFK,0\n"
    "2009,7,4,905,900,1010,ZZ,9,N1ZZ,70,BOS,JFK,0\n"
)


def after_awk(folder, output):
    """The flights in the file that the page's awk command of that output writes."""
    page = (ROOT / "docs" / "benchmarks.md").read_text()
    subprocess.run(re.search(rf"(?m)^awk .* > {output}$", page)[0], shell=True, cwd=folder)
    return [
        (each.name, each.origin, each.destination, each.departure % 1440, each.duration)
        for each in read_schedule(folder / output, None, None, Registry.discover()).schedule
    ]


def test_gerads_days_join_in_order(tmp_path):
    header = "#leg_nb , airport_dep , date_dep , hour_dep , airport_arr , date_arr , hour_arr\n"
    (tmp_path / "instance1").mkdir()
    for day in (10, 2):
        row = f"L{day} , BASE1 , 2003-05-{day:02} , 23:30 , AIR9 , 2003-05-{day + 1:02} , 00:45"
        (tmp_path / "instance1" / f"day_{day}.csv").write_text(header + row)
    assert after_awk(tmp_path, "days.csv") == [
        (name, "BASE1", "AIR9", 1410, 75) for name in ("L2", "L10")
    ]


def test_roadefs_flights_become_a_daily_timetable(tmp_path):
    (tmp_path / "flights.csv").write_text("7 NCE LYS 08:15 09:10 0\n9 LYS NCE 23:35 00:25+1 7\n#")
    assert after_awk(tmp_path, "day.csv") == [
        ("7", "NCE", "LYS", 495, 55),
        ("9", "LYS", "NCE", 1415, 50),
    ]


def test_bts_rows_are_chosen_and_put_in_utc(tmp_path):
    (tmp_path / "year.csv.bz2").write_bytes(bz2.compress(OLD_BTS.encode()))
    flags = "--carrier", "zz", "--from", "2009-07-01", "--to", "2009-07-03", "--tails", r"N\dZZ"
    command = [sys.executable, BTS, "year.csv.bz2", *flags, "--out", "clean.csv"]
    subprocess.run(command, cwd=tmp_path, env=environment(), check=True)
    assert (tmp_path / "clean.csv").read_text().splitlines()[1:] == [
        "ZZ8,SFO,BOS,2009-07-03T06:00,2009-07-03T11:10,N1ZZ"
    ]


def bts_rows(folder, text):
    (folder / "month.csv").write_text(text)
    day = date(2009, 7, 2)
    return list(runpy.run_path(BTS)["chosen_rows"](folder / "month.csv", "ZZ", day, day, None))


@pytest.mark.parametrize(
    ("header", "day"),
    [
        ("FlightDate,Reporting_Airline,Flight_Number_Reporting_Airline", "2009-07-02"),
        ("FL_DATE,OP_UNIQUE_CARRIER,OP_CARRIER_FL_NUM", "7/2/2009 12:00:00 AM"),
    ],
)
def test_the_bureaus_later_headers(tmp_path, header, day):
    text = f"{header},ORIGIN,DEST,CRS_DEP_TIME,CRS_ARR_TIME,CRS_ELAPSED_TIME\n"
    assert bts_rows(tmp_path, f"{text}{day},ZZ,9,BOS,JFK,0900,1010,NA\n") == [
        [date(2009, 7, 2), "ZZ", "9", "BOS", "JFK", "0900", "1010", "", ""]
    ]


@pytest.mark.parametrize(
    ("text", "complaint"), [("", "no column for Carrier"), (OLD_BTS + "2009,7", "line 6 is cut")]
)
def test_a_faulty_bts_file_is_refused(tmp_path, text, complaint):
    with pytest.raises(ValueError, match=complaint):
        bts_rows(tmp_path, text)
