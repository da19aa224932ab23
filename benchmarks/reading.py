"""Times the reading of large schedules: python benchmarks/reading.py [ROWS...]

Each figure is for a whole `crewpair convert` command, which also starts Python and writes the
clean file.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

AIRPORTS = ("ATL", "BOS", "DEN", "DFW", "JFK", "LAX", "MIA", "ORD", "SEA", "SFO")


def flights(count):
    """A year of flights at random minutes, so that few times are alike."""
    chance = random.Random(0)
    for index in range(count):
        start = datetime(2027, 1, 1) + timedelta(days=index % 365, minutes=chance.randrange(1440))
        end = start + timedelta(minutes=chance.randrange(250, 400))
        yield index, *chance.sample(AIRPORTS, 2), start, end


def clean(count):
    yield "flight,origin,destination,departure,arrival"
    for index, origin, destination, start, end in flights(count):
        yield f"F{index},{origin},{destination},{start:%Y-%m-%dT%H:%M},{end:%Y-%m-%dT%H:%M}"


def tails(count):
    """The clean schedule with both of its optional columns."""
    lines = clean(count)
    yield f"{next(lines)},aircraft,cover"
    for index, line in enumerate(lines):
        yield f"{line},N{index // 365},{'required' if index % 10 else 'ride'}"


def local(count):
    """As the US Bureau of Transportation Statistics has it: numbers repeat, clocks are local."""
    yield "FL_DATE,OP_CARRIER,OP_CARRIER_FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,CRS_ARR_TIME,DISTANCE"
    for index, origin, destination, start, end in flights(count):
        number = f"ZZ,{index // 365 + 1}"
        yield f"{start:%m/%d/%Y},{number},{origin},{destination},{start:%H%M},{end:%H%M},500"


def measure(lines, flags, folder):
    path = folder / "schedule.csv"
    with path.open("w") as file:
        file.writelines(f"{line}\n" for line in lines)
    command = [sys.executable, "-m", "crewpair", "convert", path, "--out", folder / "clean.csv"]
    started = time.perf_counter()
    process = subprocess.Popen(
        [*command, *flags], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )
    notes = process.stderr.read().decode()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(notes)
    return time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main():
    parser = argparse.ArgumentParser(description="Time the reading of large schedules.")
    parser.add_argument("rows", type=int, nargs="*", default=[100_000, 1_000_000])
    counts = parser.parse_args().rows
    print(f"{'layout':8}{'rows':>10}{'seconds':>9}{'CPU':>7}{'MB':>7}")
    with tempfile.TemporaryDirectory() as folder:
        for count in counts:
            for layout, flags in ((clean, []), (tails, []), (local, ["--times", "local"])):
                seconds, cpu, memory = measure(layout(count), flags, Path(folder))
                print(f"{layout.__name__:8}{count:>10,}{seconds:9.2f}{cpu:7.2f}{memory:7.0f}")


if __name__ == "__main__":
    main()
