"""The record behind the paper's pictures of neurons and leg counts as the temperature falls."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crewpair_plugins.paper.potts_dense.annealing import Annealer, Sweep
from crewpair_plugins.paper.potts_dense.encoding import B, Floats
from crewpair_plugins.paper.potts_dense.fields import mean_path

MOST_CURVES = 150


class Trace:
    """Follows an even sample of the neurons' components, and of the departures from the base."""

    def __init__(self, annealer: Annealer) -> None:
        self.annealer = annealer
        self.sweeps: list[Sweep] = []
        self.neurons: list[Floats] = []
        self.legs: list[Floats] = []

    def record(self, sweep: Sweep) -> None:
        flights, propagator = self.annealer.flights, self.annealer.propagator
        _, legs = mean_path(flights, propagator, propagator.rows(_sample(flights.from_base)), B)
        self.sweeps.append(sweep)
        self.neurons.append(_sample(self.annealer.components))
        self.legs.append(legs)

    def as_json(self) -> dict[str, Any]:
        """`neurons` and `legs` hold a list for each curve, with a value for each sweep."""
        if not self.sweeps:
            return {}
        max_legs = self.annealer.flights.max_legs
        return {
            "temperature": [sweep.temperature for sweep in self.sweeps],
            "saturation": [round(sweep.saturation, 4) for sweep in self.sweeps],
            "neurons": np.transpose(self.neurons).round(4).tolist(),
            "legs": np.transpose(self.legs).round(3).tolist(),
            "max_legs": None if math.isinf(max_legs) else max_legs,
        }


def _sample(values: NDArray[Any]) -> NDArray[Any]:
    return values[:: math.ceil(len(values) / MOST_CURVES) or 1]
