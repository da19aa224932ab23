import runpy
import subprocess
import sys

from support.installing import ROOT
from support.set_problems import SMALL_FILE

SCRIPT = ROOT / "benchmarks" / "set_partition.py"


def test_the_mean_is_of_ratios_to_each_instances_better_baseline():
    script = runpy.run_path(str(SCRIPT))
    timing = script["Timing"]
    timings = {
        "a": [timing(4, True), timing(8, False), timing(2, True)],
        "b": [timing(32, True), timing(8, True), timing(1, True)],
    }
    assert script["table"](timings, ["mine"]).splitlines()[2:6] == [
        "| a | 4.000 | > 8.000 | 2.000 |",
        "| b | 32.000 | 8.000 | 1.000 |",
        "| Optima reached | 2 of 2 | 1 of 2 | 2 of 2 |",
        "| Ratio to the better baseline, geometric mean | 2.000 | 1.414 | 0.250 |",
    ]


def test_each_solver_is_timed_to_a_target_in_place_of_the_optimum(tmp_path):
    (tmp_path / "small.txt").write_text(SMALL_FILE)
    (tmp_path / "optima.csv").write_text("instance,kind,optimum\nsmall,set-cover,6\n")
    command = [sys.executable, SCRIPT, tmp_path, "--target", "small=7"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert "| Optima reached | 1 of 1 | 1 of 1 | 1 of 1 |" in done.stdout, done.stderr
