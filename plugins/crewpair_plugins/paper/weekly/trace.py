"""The record behind the paper's pictures of neurons and leg counts as the temperature falls."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crewpair.crew import CrewProblem

MOST_CURVES = 150


class Trace:
    """Follows an even sample of the neurons' components, and of the departures from the base."""

    def __init__(self, problem: CrewProblem) -> None:
        self._max_legs = problem.rules.limits.max_legs
        self._sweeps: list[tuple[float, float, NDArray[Any], NDArray[Any]]] = []

    def record(
        self, temperature: float, saturation: float, neurons: NDArray[Any], legs: NDArray[Any]
    ) -> None:
        self._sweeps.append((temperature, round(saturation, 4), sample(neurons), sample(legs)))

    def as_json(self) -> dict[str, Any]:
        """`neurons` and `legs` hold a list for each curve, with a value for each sweep."""
        if not self._sweeps:
            return {}
        temperature, saturation, neurons, legs = zip(*self._sweeps, strict=True)
        return {
            "temperature": list(temperature),
            "saturation": list(saturation),
            "neurons": np.transpose(neurons).round(4).tolist(),
            "legs": np.transpose(legs).round(3).tolist(),
            "max_legs": self._max_legs,
        }


def sample(values: NDArray[Any]) -> NDArray[Any]:
    """A copy, since the solver goes on changing its arrays."""
    return values[:: math.ceil(len(values) / MOST_CURVES) or 1].copy()
