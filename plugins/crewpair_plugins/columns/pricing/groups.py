"""Bases share their duties, unless a rule counts the legs or gaps of only some bases' rotations."""

from typing import Self

import numpy as np
from attrs import evolve, frozen

from crewpair_plugins.colgen.arrays import Floats, Integers
from crewpair_plugins.colgen.protocols import Priced, PricingRequest
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.pricing.pricer import Pricer, Tuning, joined


@frozen
class GroupPricer:
    """A pricer for each group of bases that such rows treat alike."""

    groups: list[Pricer]
    is_fork_safe = True

    @property
    def is_sparse(self) -> bool:
        return self.groups[0].is_sparse

    def price(self, request: PricingRequest) -> Priced:
        return joined([each.price(request) for each in self.groups])

    def list_columns(self, request: PricingRequest, margins: Floats | None = None) -> Priced:
        return joined([each.list_columns(request, margins) for each in self.groups])

    def fork(self) -> Self:
        return evolve(self, groups=[each.fork() for each in self.groups])

    def restricted_to(self, rows: Integers, random: np.random.Generator) -> Self:
        return evolve(self, groups=[each.restricted_to(rows, random) for each in self.groups])


def compiled_pricer(network: Network, tuning: Tuning) -> Pricer | GroupPricer:
    """One that keeps the compiled rules, and ignores the screened ones."""
    pricers, member = [], network.counts.member & network.counts.of_no_base
    for bases, variant in network.variants or [(np.arange(len(member)), network)]:
        groups: dict[bytes, list[int]] = {}
        for base in bases.tolist():
            groups.setdefault(member[base].tobytes(), []).append(base)
        pricers += [Pricer(variant, tuning, np.array(each)) for each in groups.values()]
    if len(pricers) > 1:
        return GroupPricer(pricers)
    return pricers[0] if pricers else Pricer(network, tuning)
