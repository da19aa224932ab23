"""Completion, by pressing Tab in real shells that have only the documented line to start with."""

import os
import pty
import shutil
import subprocess

import pytest
from typer.testing import CliRunner

from crewpair.cli import app
from support.installing import environment

# A command, a file and a solver. Ctrl-A then goes to the start of the line, to print it.
KEYS = "crewpair sol\tma\t--solver colu\t\x01echo >line \nexit\n"


def needs(shell):
    return pytest.mark.skipif(not shutil.which(shell), reason=f"{shell} is not installed")


@pytest.fixture
def at_home(tmp_path):
    """The settings of a process whose home and folder are new."""
    (tmp_path / "march.csv").touch()
    inherited = {
        name: value
        for name, value in environment().items()
        if not name.startswith(("XDG_", "ZDOTDIR", "INPUTRC", "HISTFILE", "EDITOR", "VISUAL"))
    }
    variables = inherited | {"HOME": str(tmp_path), "TERM": "xterm"}
    return {"cwd": tmp_path, "env": variables, "timeout": 120, "check": True}


@pytest.mark.parametrize(
    ("shell", "start_up"),
    [
        pytest.param("bash", 'eval "$(crewpair completion bash)"', marks=needs("bash"), id="bash"),
        pytest.param(
            "zsh",
            "crewpair completion zsh >~/_crewpair; fpath+=~; autoload compinit; compinit -u",
            marks=needs("zsh"),
            id="zsh, from a file",
        ),
    ],
)
def test_tab_completes_a_command_a_file_and_a_solver(shell, start_up, at_home, tmp_path):
    (tmp_path / f".{shell}rc").write_text(start_up)
    keyboard, terminal = pty.openpty()
    os.write(keyboard, KEYS.encode())
    try:
        streams = {"stdin": terminal, "stdout": terminal, "stderr": terminal}
        subprocess.run([shell, "-i"], start_new_session=True, **streams, **at_home)
    finally:
        os.close(keyboard)
        os.close(terminal)
    assert (tmp_path / "line").read_text() == "crewpair solve march.csv --solver columns\n"


@needs("fish")
def test_fish_offers_flags_with_their_descriptions(at_home):
    script = "crewpair completion fish | source; complete -C 'crewpair solve --time-l'"
    done = subprocess.run(["fish", "-c", script], capture_output=True, text=True, **at_home)
    assert done.stdout == "--time-limit\tStop with the best plan by then.\n"


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("co", ["convert", "compare", "completion"]),
        ("--version ch", ["check"]),
        ("whatif a.csv --solver potts", ["potts", "potts-dense"]),
        ("compare --solver ex", ["exact"]),
        ("generate mo", ["month"]),
        ("init a.csv --regulation e", ["easa"]),
        ("check --cover", ["--cover-from", "--cover-to"]),
        ("convert --times l", ["local"]),
    ],
)
def test_what_is_offered(typed, offered):
    request = {
        "_CREWPAIR_COMPLETE": "complete_bash",
        "COMP_WORDS": f"crewpair {typed}",
        "COMP_CWORD": str(len(typed.split())),
    }
    assert CliRunner().invoke(app, env=request, prog_name="crewpair").stdout.split() == offered
