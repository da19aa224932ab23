"""Every tuning value of the solver, by stage. None can make a plan illegal or a bound false.

T is the master's temperature. A temperature given here is a share of a typical flight's cost.
Kernels take these values as arguments: a file that imported this one would be compiled again
whenever a value changed.
"""

from attrs import Factory, frozen

from crewpair_plugins.columns.parameters.master import (
    BoundParameters,
    CutParameters,
    MasterParameters,
    RelaxationParameters,
)
from crewpair_plugins.columns.parameters.pricing import (
    NetworkParameters,
    PricingParameters,
    ScreeningParameters,
)
from crewpair_plugins.columns.parameters.primal import (
    QUICK_DIVE,
    WITH_CUTS,
    DiveParameters,
    GreedyParameters,
    NeighbourhoodParameters,
    WindowKind,
)

__all__ = [
    "BoundParameters",
    "CutParameters",
    "DiveParameters",
    "GreedyParameters",
    "MasterParameters",
    "NeighbourhoodParameters",
    "NetworkParameters",
    "Parameters",
    "PricingParameters",
    "RelaxationParameters",
    "ScreeningParameters",
    "SearchParameters",
    "WindowKind",
]


@frozen
class SearchParameters:
    """The stages' shares of the time, and when each is worth it."""

    # Held back from a time limit, up to a share of it, for verifying and writing out the plan.
    seconds_kept_a_flight: float = 1.2e-4
    most_kept_share: float = 0.04
    # Fruitless passes over the schedule before it stops. A time limit says that the time is there.
    usual_patience: float = 5
    # It is then the greater of the first figure, and the second for each flight.
    patience_with_limit: tuple[float, float] = (100, 0.4)
    # Without a time limit, the fruitless windows also hold no more flights than this in all.
    fruitless_flights: int = 10_000
    # Completing a plan that a dive left partial takes about this share of what the first plan took.
    # The rest of the time is spare, up to a share of it.
    kept_for_completing: float = 0.7
    most_spare_share: float = 0.95
    # The most of the spare time that relaxing may take.
    relaxing_share: float = 0.45
    # If a gap this wide is accepted, a quick dive is tried before the careful one.
    quick_dive_for_gap: float = 0.002
    # Passes of windows over a small schedule while its cuts are sought.
    passes_beside_cuts: float = 4
    # To name the limit that forbids a flight, it is doubled. Up to this size it is lifted too.
    most_flights_unlimited: int = 1_000
    # Within a long step, or while waiting for the bound.
    seconds_between_reports: float = 0.5
    # A run that ends with a wider gap than this says how long it needs: so many times as long as
    # relaxing, which takes so many rounds, or so many times as long as the first plan.
    far_from_bound: float = 0.02
    needed_over_relaxing: float = 6
    usual_rounds: int = 25
    relaxing_over_start: float = 5

    def patience(self, flights: int, has_limit: bool, given: float | None) -> float:
        if given is not None:
            return given
        if has_limit:
            return max(self.patience_with_limit[0], self.patience_with_limit[1] * flights)
        return min(self.usual_patience, self.fruitless_flights / flights)


@frozen
class Parameters:
    """The defaults are those that the benchmarks were run with."""

    network: NetworkParameters = Factory(NetworkParameters)
    pricing: PricingParameters = Factory(PricingParameters)
    screening: ScreeningParameters = Factory(ScreeningParameters)
    master: MasterParameters = Factory(MasterParameters)
    relaxation: RelaxationParameters = Factory(RelaxationParameters)
    bound: BoundParameters = Factory(BoundParameters)
    cuts: CutParameters = Factory(CutParameters)
    greedy: GreedyParameters = Factory(GreedyParameters)
    dive: DiveParameters = Factory(DiveParameters)
    quick_dive: DiveParameters = QUICK_DIVE
    neighbourhoods: NeighbourhoodParameters = Factory(NeighbourhoodParameters)
    neighbourhoods_with_cuts: NeighbourhoodParameters = WITH_CUTS
    search: SearchParameters = Factory(SearchParameters)
