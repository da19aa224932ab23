"""The LP masters that benchmarks/masters.py races."""

import runpy

import numpy as np
import pytest

from support.installing import ROOT

MASTERS = runpy.run_path(ROOT / "benchmarks" / "linear_masters.py")


@pytest.mark.parametrize(
    ("kind", "setting"), [("WarmSimplex", "GLOP"), ("WarmSimplex", "CLP"), ("Barrier", 1e-7)]
)
def test_duals_follow_added_and_purged_columns(kind, setting):
    master, box = MASTERS[kind](setting, 3, 1000), MASTERS["Box"](np.zeros(3), np.full(3, 50))
    # Half of each pair is the one solution, so each pair's duals add up to its cost.
    pairs = {(0, 1): 10, (1, 2): 14, (0, 2): 12}
    assert master.solve(pairs, box, 10).duals == pytest.approx([4, 6, 8], abs=1e-3)
    assert master.solve(pairs | {(0, 1, 2): 9}, box, 10).duals.sum() == pytest.approx(9, abs=1e-3)
    assert master.solve(pairs, box, 10).duals == pytest.approx([4, 6, 8], abs=1e-3)
