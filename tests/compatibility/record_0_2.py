"""Writes `released/written-0.2`, as `record` writes the release before it.

It was run with commit 5af53e1: `python -m compatibility.record_0_2` in `tests`, with that commit
on PYTHONPATH. Never run it with newer code to make a test pass.
"""

import csv
import json
import os
import shutil
from pathlib import Path

import typer
from typer.testing import CliRunner

from compatibility.record import RELEASED, write_json
from compatibility.signatures import CORE, PIECES, public_names
from crewpair.cli import app

WRITTEN_0_2 = RELEASED / "written-0.2"
# Relative to RELEASED, because plans keep notes that name the files.
SCHEDULE = "given/contract/schedule.csv"
PLANS = ("plan.json", "plan.csv", "plan.xlsx")
VARIED = {"cost.layover": [20], "limits.max_days": [1]}


def flags():
    """How each flag, and each argument by its position, is given to its command."""
    found = {}
    for name, command in typer.main.get_command(app).commands.items():
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        for each in command.params:
            for flag in [arguments.index(each)] if each in arguments else each.opts:
                found[f"{name} {flag}"] = {
                    "values": 0 if getattr(each, "is_flag", False) else each.nargs,
                    "repeats": each.multiple,
                    "required": each.required,
                    "default": None if each.default is None else str(each.default),
                }
    return found


def run(*words):
    done = CliRunner().invoke(app, list(map(str, words)))
    assert done.exit_code in (0, 1), done.output  # One flight of the schedule cannot be covered.
    return done.stdout


def write_outputs(folder):
    """What the commands write for programs to read."""
    folder.mkdir(exist_ok=True)
    plan, limit = folder / "plan.json", ("--time-limit", 20)
    for name in PLANS:
        run("solve", SCHEDULE, "--solver", "exact", *limit, "--out", folder / name)
    (folder / "check.json").write_text(run("check", SCHEDULE, plan, "--json"))
    varied = [f"--vary={key}={value}" for key, [value] in VARIED.items()]
    run("whatif", SCHEDULE, "--solver", "exact", *varied, *limit, "--out", folder / "whatif")
    (folder / "whatif/report.html").unlink()  # Large, and never read back.
    other = folder / "whatif/plans/limits.max_days-1.json"
    (folder / "diff.json").write_text(run("diff", SCHEDULE, plan, other, "--json"))


def keys_in(file):
    """A table's headers, or the dotted path to each key of a JSON file."""
    text = file.read_text(encoding="utf-8-sig")
    if file.suffix == ".csv":
        return set(next(csv.reader(text.splitlines())))
    documents = text.splitlines() if file.suffix == ".jsonl" else [text]
    return set(_paths(list(map(json.loads, documents))))


def _paths(value, prefix=""):
    if isinstance(value, list):
        for each in value:
            yield from _paths(each, prefix)
    elif isinstance(value, dict):
        for key, each in value.items():
            yield prefix + key
            if key not in ("stats", "trace", "versions"):  # These vary from run to run.
                yield from _paths(each, f"{prefix}{key}.")


if __name__ == "__main__":
    os.chdir(RELEASED)
    shutil.rmtree(WRITTEN_0_2, ignore_errors=True)
    write_outputs(Path(WRITTEN_0_2.name))
    write_json(WRITTEN_0_2 / "names.json", public_names((*CORE, PIECES)))
    write_json(WRITTEN_0_2 / "flags.json", flags())
