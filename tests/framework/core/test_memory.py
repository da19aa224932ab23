"""A run that the system refuses memory."""

import errno

import pytest
from attrs import frozen
from typer.testing import CliRunner

import crewpair
from crewpair import Outcome, PluginError, Registry
from crewpair.cli import app
from crewpair.core import saving
from support.sketches import plan, sketch

REFUSALS = [
    MemoryError("Unable to allocate 15.2 MiB for an array with data type {'names': ['cost']}"),
    OSError(errno.ENOMEM, "Cannot allocate memory"),
    RuntimeError("can't start new thread"),
    ImportError("libortools.so: failed to map segment from shared object"),
]


@frozen
class Hungry:
    name, problem_kind = "hungry", "crew"
    saves: bool = False
    refusal: object = REFUSALS[0]

    def decline(self, problem):
        return None

    def solve(self, problem, run):
        if self.saves:
            run.keep(lambda: Outcome(plan("H: a b")))
            run.should_stop()
        raise self.refusal


@pytest.mark.parametrize("refusal", REFUSALS, ids=lambda error: type(error).__name__)
def test_each_kind_of_refusal_gets_the_remedy_in_place_of_the_librarys_words(refusal):
    with pytest.raises(PluginError, match=r"^solver 'hungry' ran out of memory\. Try[^{]*$"):
        crewpair.solve(sketch("a H A 0 10, b A H 20 30"), Hungry(refusal=refusal))


def test_another_failure_is_not_put_down_to_memory():
    with pytest.raises(PluginError, match="failed: OSError"):
        crewpair.solve(sketch("a H A 0 10"), Hungry(refusal=OSError(errno.EIO, "I/O error")))


@pytest.mark.parametrize("saves", [True, False])
def test_the_command_names_the_plans_file_only_if_a_plan_was_saved(monkeypatch, tmp_path, saves):
    registry = Registry.discover()
    registry.add("solver", Hungry)
    monkeypatch.setattr(Registry, "discover", lambda *_, **__: registry)
    monkeypatch.setattr(saving, "SECONDS_BETWEEN_SAVES", 0)
    schedule, out = tmp_path / "schedule.csv", tmp_path / "plan.json"
    schedule.write_text("flight,origin,destination,departure,arrival\na,H,A,0,9\nb,A,H,20,30\n")
    flags = ["--base", "H", "--solver", "hungry", "--option", f"saves={saves}", "--out", str(out)]
    done = CliRunner().invoke(app, ["solve", str(schedule), *flags])
    assert (done.exit_code, out.exists()) == (3, saves), done.output
    assert "ran out of memory" in done.output
    assert ("plan.json holds the best plan so far" in done.output) == saves
