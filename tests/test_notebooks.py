"""The example notebooks run in a real kernel, and a solve there survives an interrupt."""

import ast
import threading

import nbformat
import pytest
from jupyter_client.manager import KernelManager
from nbclient import NotebookClient

from support.installing import ROOT

NOTEBOOKS = ROOT / "docs" / "examples" / "notebooks"
# Long enough to compile the solvers, if no other test has.
PATIENCE = 900

ENDLESS_SOLVE = """
import time
import crewpair
from crewpair import Flight, Leg, Plan, Rotation

class Endless:
    name, problem_kind = "endless", "crew"

    def decline(self, problem):
        return None

    def solve(self, problem, run):
        run.report("searching", 30, 15)
        while not run.should_stop():
            time.sleep(0.01)
        return crewpair.Outcome(Plan([Rotation("H", [Leg("out"), Leg("back")])]))

flights = [Flight("out", "H", "A", 0, 60), Flight("back", "A", "H", 90, 150)]
crewpair.solve(crewpair.read_problem(flights, bases="H"), Endless())
"""


@pytest.fixture(autouse=True)
def own_profile(tmp_path, monkeypatch):
    for variable in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, str(tmp_path / "profile"))


def run(name, folder, question):
    """The forms of each of the notebook's outputs, and then the value of an expression."""
    notebook = nbformat.read(NOTEBOOKS / name, as_version=4)
    nbformat.validate(notebook)
    notebook.cells.append(nbformat.v4.new_code_cell(f"print(repr({question}))"))
    NotebookClient(notebook, timeout=PATIENCE, resources={"metadata": {"path": folder}}).execute()
    *outputs, answer = (each for cell in notebook.cells for each in cell.get("outputs", ()))
    return [each.get("data", {}) for each in outputs], ast.literal_eval(answer.text)


def test_a_planners_month(tmp_path):
    question = """[
        [each.evaluation.shortfall for each in (result, offer, mended)],
        int((~legs.deadhead & legs.flight.str.contains("2027-06")).sum()),
        offer.cost > result.cost,
        mended.stats["start_dropped"] > 0,
    ]"""
    shown, answer = run("planners-month.ipynb", tmp_path, question)
    # June has twelve flights on each of its thirty days.
    assert answer == [[0, 0, 0], 12 * 30, True, True]
    assert sum("<iframe" in each.get("text/html", "") for each in shown) == 1
    assert {each.name for each in tmp_path.glob("june.*")} == {"june.xlsx", "june.html"}


def test_the_paper(tmp_path):
    question = """[
        sorted({(run.cost, trips(run)) for run in runs}),
        [*long_distance.R, *short_distance.R],
    ]"""
    shown, (plans, excess) = run("the-paper.ipynb", tmp_path, question)
    assert plans == [(5280, "1-2-3-4-5, 6-7-8, 9-10-11"), (5280, "1-2-3-8, 6-7-4-5, 9-10-11")]
    assert excess == [0] * 13
    assert sum("image/png" in each for each in shown) == 5


def test_an_interrupted_cell_shows_progress_and_then_its_best_plan():
    kernel, shown, interrupted = KernelManager(), [], threading.Event()

    def watch(message):
        if forms := message["content"].get("data"):
            shown.append(forms)
            if "cost 30  bound 15" in forms["text/plain"] and not interrupted.is_set():
                interrupted.set()
                kernel.interrupt_kernel()

    kernel.start_kernel()
    client = kernel.client()
    try:
        client.start_channels()
        client.wait_for_ready(PATIENCE)
        reply = client.execute_interactive(ENDLESS_SOLVE, output_hook=watch, timeout=PATIENCE)
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)
    assert reply["content"]["status"] == "ok"
    assert "interrupted, optimal: cost 30" in shown[-2]["text/plain"]
    assert "optimal (interrupted)" in shown[-1]["text/html"]
