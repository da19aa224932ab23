import json
import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from typer.testing import CliRunner

from crewpair.cli import app
from support.installing import environment, lay_down

HEADER = "flight,origin,destination,departure,arrival\n"
SCHEDULE = f"{HEADER}out,H,A,0,60\nback,A,H,100,160\n"
RULES = 'bases = ["H"]\nperiod = 1440\n'
LEGS = [{"flight": "out", "deadhead": False}, {"flight": "back", "deadhead": False}]
STAND_INS = """
import time
from crewpair.core import saving
from crewpair import Outcome, hookimpl
from crewpair.crew import Leg, Plan, Rotation

class Patient:
    name, problem_kind = "patient", "crew"

    def decline(self, problem):
        return None

    def solve(self, problem, run):
        run.report("pondering", 40, 30)
        run.note("ready")
        self.wait(run)
        return Outcome(Plan([Rotation("H", [Leg("out"), Leg("back")])]))

    def wait(self, run):
        while not run.should_stop():
            time.sleep(0.01)

class Deaf(Patient):
    name = "deaf"

    def wait(self, run):
        for _ in range(6000):
            time.sleep(0.01)

class Saving(Patient):
    name = "saving"

    def warm_up(self, run):
        saving.SECONDS_BETWEEN_SAVES = 0

    def wait(self, run):
        run.keep(lambda: Outcome(Plan([Rotation("H", [Leg("out"), Leg("back")])])))
        super().wait(run)

class Broken(Patient):
    name = "broken"

    def wait(self, run):
        raise KeyError("lost")

@hookimpl
def crewpair_solvers():
    return [Patient, Deaf, Saving, Broken]
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("schedule.csv").write_text(SCHEDULE)
    Path("rules.toml").write_text(RULES)


def solve(*flags):
    return CliRunner().invoke(app, ["solve", "schedule.csv", "--solver", "exact", *flags])


def start(solver, *flags, stderr=subprocess.PIPE):
    lay_down(Path.cwd(), "stand-ins", STAND_INS)
    command = ["solve", "schedule.csv", "--solver", solver, "--out", "plan.json", *flags]
    return subprocess.Popen(
        [sys.executable, "-m", "crewpair", *command],
        env=environment(Path.cwd()) | {"TERM": "xterm"},
        stdout=subprocess.PIPE,
        stderr=stderr,
        text=True,
        # A shell starts background jobs with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def interrupt_after(process, words, number=signal.SIGINT):
    assert any(words in line for line in process.stderr)
    process.send_signal(number)


def written():
    return json.loads(Path("plan.json").read_text())


def test_the_summary_goes_to_stdout_and_the_notes_to_stderr():
    done = solve()
    rows = {line[:12].strip(): line[13:] for line in done.stdout.splitlines()}
    assert rows.pop("Solver").startswith("exact, seed 0, ")
    assert rows.pop("R").startswith("0 (")
    assert rows.pop("Work").endswith(" CPU s")
    assert rows == {
        "Status": "optimal",
        "Coverage": "2 of 2 flights",
        "Rotations": "1",
        "Cost": "40",
        "Lower bound": "40",
        "Gap": "0.000%",
        "Rotation 1": "H: out back",
    }
    assert "Using the rules in rules.toml." in done.stderr
    assert done.exit_code == 0


def test_the_json_plan():
    assert solve("--out", "plan.json", "--seed", "5").exit_code == 0
    expected = {
        "format": 1,
        "solver": "exact",
        "seed": 5,
        "status": "optimal",
        "cost": 40,
        "lower_bound": 40,
        "rotations": [{"base": "H", "legs": LEGS}],
        "uncovered": [],
    }
    assert {key: written()[key] for key in expected} == expected
    assert written()["seconds"] > 0


def test_an_unbalanced_airport_is_named_and_the_rest_is_planned():
    Path("schedule.csv").write_text(f"{SCHEDULE}late,A,H,200,260\n")
    done = solve("--out", "plan.json")
    assert (done.exit_code, written()["status"]) == (1, "partial")
    assert "A (arrivals 1, departures 2)" in done.stderr
    assert "late (not proved): It competes" in done.stdout
    assert [each["flight"] for each in written()["uncovered"]] == ["late"]
    assert written()["rotations"] == [{"base": "H", "legs": LEGS}]


def test_a_base_is_enough_without_a_rules_file():
    Path("rules.toml").unlink()
    assert solve().exit_code == 2
    assert solve("--base", "H").exit_code == 0


def assert_refused(done, *phrases):
    assert (done.exit_code, done.stdout) == (2, "")
    assert [phrase for phrase in phrases if phrase not in done.stderr] == []


@pytest.mark.parametrize(
    ("name", "text", "phrases"),
    [
        ("schedule.csv", "flight,origin,destination,departure\nout,H,A,0\n", ["arrival"]),
        (
            "schedule.csv",
            f"{HEADER}out,H,A,2027-01-01T10:00,2027-01-01T09:00\n",
            ["row 2", "not after the departure"],
        ),
        ("schedule.csv", f"{SCHEDULE}out,H,A,200,260\n", ["row 4", "duplicate", "'out'"]),
        ("schedule.csv", "", ["empty"]),
        ("schedule.csv", HEADER, ["no flights"]),
        ("rules.toml", f"{RULES}[limits]\nmax_leg = 4\n", ["line 4", "Did you mean 'max_legs'?"]),
    ],
)
def test_a_bad_file_is_named_with_the_cause(name, text, phrases):
    Path(name).write_text(text)
    assert_refused(solve("--out", "plan.json"), f"Error: {name}", *phrases)
    assert not Path("plan.json").exists()


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        ("--base HH", "no flight uses the base 'HH'. Did you mean 'H'?"),
        ("--rules gone.toml", "gone.toml: cannot be read"),
        ("--solver exakt", "Did you mean 'exact'?"),
        ("--option worker=2", "Did you mean 'workers'?"),
        ("--option workers=two", "must be a whole number"),
        ("--option workers", "KEY=VALUE"),
        ("--option reducers=kernal", "Did you mean 'kernel'?"),
        ("--option max_connections=0", "declines"),
        ("--time-limit 0", "positive number"),
        ("--time-limit nan", "positive number"),
        ("--seed -1", "The seed is -1"),
    ],
)
def test_a_bad_flag_is_refused(flags, phrase):
    assert_refused(solve(*flags.split()), phrase)


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        ("--out rules.toml/plan.json", "cannot write in"),
        ("--out .", "is a folder"),
        ("--out plan.txt", "ends in .json"),
        ("--out schedule.csv", "also uses that file"),
        ("--report rules.toml", "also uses that file"),
        ("--out plan.json --report plan.json", "also uses that file"),
    ],
)
def test_a_bad_output_is_refused_before_any_work(flags, phrase):
    done = solve(*flags.split())
    assert_refused(done, phrase)
    assert done.stderr.startswith("Error:")
    assert (Path("schedule.csv").read_text(), Path("rules.toml").read_text()) == (SCHEDULE, RULES)


def test_a_solver_that_fails_is_named():
    process = start("broken")
    out, errors = process.communicate(timeout=60)
    assert (process.returncode, out) == (3, "")
    assert errors.endswith("Error: solver 'broken' failed: KeyError: 'lost'\n")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_writes_the_best_plan(number):
    process = start("patient", "--time-limit", "60")
    interrupt_after(process, "ready", number)
    out, errors = process.communicate(timeout=60)
    assert process.returncode == 130
    assert "(interrupted)" in out
    assert "pondering" not in errors
    assert written()["rotations"] == [{"base": "H", "legs": LEGS}]


def test_a_terminal_that_closes_loses_no_plan():
    screen, terminal = pty.openpty()
    # The command would inherit an ignored HUP, if the tests themselves run under nohup.
    before = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    process = start("patient", "--time-limit", "60", stderr=terminal)
    signal.signal(signal.SIGHUP, before)
    os.close(terminal)
    shown = b""
    while b"ready" not in shown:
        shown += os.read(screen, 4096)
    os.close(screen)
    process.send_signal(signal.SIGHUP)
    process.communicate(timeout=60)
    assert process.returncode == 130
    assert written()["rotations"] == [{"base": "H", "legs": LEGS}]


def test_a_killed_run_has_saved_a_plan_to_start_from():
    process = start("saving")
    interrupt_after(process, "Saving the best plan so far in plan.json", signal.SIGKILL)
    process.communicate(timeout=60)
    assert (written()["status"], written()["cost"]) == ("optimal", 40)
    done = solve("--start", "plan.json", "--out", "plan.json")
    assert "1 of its 1 rotations kept" in done.stdout


def test_a_second_ctrl_c_abandons_the_run_and_spares_the_old_plan():
    Path("plan.json").write_text("{}")
    process = start("deaf")
    interrupt_after(process, "ready")
    interrupt_after(process, "Ctrl-C again")
    _, errors = process.communicate(timeout=60)
    assert (process.returncode, errors, written()) == (130, "Interrupted.\n", {})


def test_a_terminal_shows_progress():
    screen, terminal = pty.openpty()
    process = start("patient", "--time-limit", "1", stderr=terminal)
    os.close(terminal)
    shown = b""
    # Reading a terminal whose other end has closed is an error on Linux.
    with suppress(OSError), os.fdopen(screen, "rb", buffering=0) as file:
        while chunk := file.read(4096):
            shown += chunk
    out, _ = process.communicate(timeout=60)
    assert b"pondering  cost 40  bound 30  gap 25.00%" in shown
    assert out.startswith("Status       optimal\n")


def test_a_closed_pipe_loses_no_file_and_keeps_the_exit_status(tmp_path):
    (tmp_path / "piped.csv").write_text(SCHEDULE)
    (tmp_path / "rules.toml").write_text(RULES)
    reader, writer = os.pipe()
    os.close(reader)
    command = ["crewpair", "solve", "piped.csv", "--solver=fifo", "--report=page.html"]
    done = subprocess.run(
        [sys.executable, "-m", *command], cwd=tmp_path, stdout=writer, stderr=writer, timeout=120
    )
    os.close(writer)
    assert done.returncode == 0
    assert "</html>" in (tmp_path / "page.html").read_text()
