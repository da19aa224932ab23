"""Rotations that could swap flights with one another, as the relaxation sees it."""

from typing import NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import flight_of, is_operated


class Links(NamedTuple):
    """Pairs of flights that columns operate in turn, in order of the first, with their weights."""

    first: Integers
    second: Integers
    weight: Floats

    @classmethod
    def of(cls, columns: Columns, weights: Floats, flights: int) -> "Links":
        operated = is_operated(columns.legs)
        flight, owner = flight_of(columns.legs[operated]).astype(np.int64), columns.owner[operated]
        in_turn = owner[:-1] == owner[1:]
        keys = flight[:-1][in_turn] * flights + flight[1:][in_turn]
        pairs, number = np.unique(keys, return_inverse=True)
        weight = np.bincount(number, weights[owner[1:][in_turn]], len(pairs)).astype(np.float64)
        return cls(pairs // flights, pairs % flights, weight)

    def grown(
        self, plan: Columns, focus: int, span: Flags, size: int, random: np.random.Generator
    ) -> Flags:
        """About `size` of the flights in the `span`: those of the focus's rotation, and then in
        batches those of the rotations that are most heavily linked to the ones chosen."""
        # An uncovered flight stands for a rotation of its own.
        crew, operated = plan.size + np.arange(len(span)), is_operated(plan.legs)
        crew[flight_of(plan.legs[operated])] = plan.owner[operated]
        crews, crew[span] = np.unique(crew[span], return_inverse=True)
        inside = span[self.first] & span[self.second]
        ends = crew[self.first[inside]], crew[self.second[inside]]
        one, other = np.concatenate(ends), np.concatenate(ends[::-1])
        weight, flights = np.tile(self.weight[inside], 2), np.bincount(crew[span])
        chosen = np.arange(len(crews)) == crew[focus]
        while flights[chosen].sum() < size and not chosen.all():
            pull = np.bincount(other, weight * chosen[one], len(crews)) + 1e-9
            merit = np.where(chosen, -1.0, pull * random.random(len(crews)))
            chosen[np.argsort(-merit)[: 2 + chosen.sum() // 5]] = True
        grown = span.copy()
        grown[span] = chosen[crew[span]]
        return grown
