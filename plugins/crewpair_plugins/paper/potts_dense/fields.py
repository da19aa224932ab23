"""The local fields of eq. 23, and the averages over paths that they need."""

import numpy as np

from crewpair_plugins.paper.potts_dense.encoding import A, B, Encoding, Floats, Integers
from crewpair_plugins.paper.potts_dense.propagator import Propagator

# Stands in for a probability of zero, where one is divided by or has its logarithm taken.
TINY = 1e-9


def path_legs(flights: Encoding, start: Floats, end: Floats) -> Floats:
    """Eq. 18: the legs on all paths from i to j, given row i of P (or several) and column j."""
    return start @ (flights.legs * end)


def path_minutes(flights: Encoding, v: Floats, start: Floats, end: Floats) -> Floats:
    """The numerator of eq. 22: the minutes of flying and waiting on those paths."""
    earlier, later = flights.earlier, flights.later
    waits = np.bincount(earlier, flights.wait * v[earlier, later] * end[later], flights.size)
    return start @ (flights.duration * end + waits)


def mean_path(
    flights: Encoding, propagator: Propagator, start: Floats, j: int
) -> tuple[Floats, Floats]:
    """T_ij and L_ij (eqs. 22 and 21), given row i of P, or several."""
    end = propagator.column(j)
    paths = np.maximum(start[..., j], TINY)
    minutes = path_minutes(flights, propagator.v, start, end)
    return minutes / paths, path_legs(flights, start, end) / paths


def local_field(
    flights: Encoding, propagator: Propagator, i: int, j: Integers, wait: Integers
) -> Floats:
    """T·u_ij (eq. 23) for arrival i, whose row of v must be zero, and its departures j."""
    c1, c2, c3 = 1 / flights.period, 1, 1  # table 1
    c4, c5 = 1 / flights.mean_duration, 1 / flights.mean_legs
    onward = propagator.rows(j)
    minutes_before, legs_before = mean_path(flights, propagator, propagator.rows(A), i)
    minutes_after, legs_after = mean_path(flights, propagator, onward, B)
    duration = minutes_before + wait + minutes_after  # eq. 24
    legs = legs_before + legs_after  # eq. 25
    penalty: Floats = (
        c1 * wait
        + c2 * propagator.v[:, j].sum(axis=0)
        + c3 * -np.log(np.maximum(1 - onward[:, i], TINY))
        + c4 * _psi(duration - flights.max_duration)
        + c5 * _psi(legs - flights.max_legs)
    )
    return -penalty


def _psi(excess: Floats) -> Floats:
    return np.maximum(excess, 0)
