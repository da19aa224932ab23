"""A record of the annealing, for the paper's pictures of neurons and leg counts."""

from typing import Any

import numpy as np

from crewpair_plugins.paper.potts.anneal import Annealing
from crewpair_plugins.paper.potts.mean_field import LEGS
from crewpair_plugins.paper.weekly.ground import NO_LIMIT, Integers
from crewpair_plugins.paper.weekly.network import first_legs

MOST_CURVES = 150


class Trace:
    """Follows a sample of one annealing's components, and of the flights that leave the base."""

    def __init__(self, annealing: Annealing) -> None:
        self._annealing = annealing
        choices = np.diff(annealing.links.starts)
        self._links = _sample(np.flatnonzero(np.repeat(choices > 1, choices)))
        self._first_legs = _sample(np.array(first_legs(annealing.network), dtype=np.int64))
        self._sweeps: list[tuple[float, float, list[float], list[float]]] = []

    def record(self, temperature: float, saturation: float) -> None:
        neurons = self._annealing.neurons
        v, legs = neurons.v[self._links], neurons.homeward[self._first_legs, LEGS]
        self._sweeps.append((temperature, saturation, v.round(4).tolist(), legs.round(2).tolist()))

    def as_json(self) -> dict[str, Any]:
        """`neurons` and `legs` hold a list for each curve, with a value for each sweep."""
        if not self._sweeps:
            return {}
        temperature, saturation, neurons, legs = zip(*self._sweeps, strict=True)
        max_legs = self._annealing.network.max_legs
        return {
            "temperature": list(temperature),
            "saturation": list(saturation),
            "neurons": [list(curve) for curve in zip(*neurons, strict=True)],
            "legs": [list(curve) for curve in zip(*legs, strict=True)],
            "max_legs": None if max_legs == NO_LIMIT else max_legs,
        }


def _sample(places: Integers) -> Integers:
    return places[:: 1 + len(places) // MOST_CURVES]
