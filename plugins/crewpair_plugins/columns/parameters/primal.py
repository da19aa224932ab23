"""The tuning values of the search for whole rotations."""

from attrs import evolve, frozen

from crewpair_plugins.columns.parameters.master import CutParameters


@frozen
class DiveParameters:
    """Follow-on fixing. The first three trade time for quality."""

    # The weight that a step may rule out, for each row: the mean of those at the start and those
    # still open.
    risk: float = 0.002
    # The mean error in the flights' cover at which the weights are acted on.
    error: float = 0.015
    # Candidates whose weights differ by less than this are shuffled.
    noise: float = 0.01
    # The master's `narrow_radius` and `usual_radius`. Duals have less far to go than in cooling.
    radii: tuple[float, float] = (0.5, 1.5)
    # A dive that starts hotter than this cools to it on the way. Boxes narrow with T, so in a
    # colder one the duals fall behind the decisions.
    last_temperature: float = 0.018
    # The most of the spare time that it plans to take.
    time_share: float = 0.9
    # A candidate with this weight is fixed at once.
    sure: float = 0.95
    # The share of its weight that a candidate must have left after the step's earlier decisions.
    intact: float = 0.95
    # The weight that a step may always rule out, so that the last few flights do not go one by one.
    least_step_risk: float = 0.3
    # Lighter columns are ignored.
    least_weight: float = 1e-4
    # Lighter follow-ons and columns are not candidates.
    least_follow_on_weight: float = 0.01
    least_column_weight: float = 0.05
    # Puts a column ahead of a follow-on of the same weight.
    column_bonus: float = 0.01
    # Steps from one pricing to the next, while the pool covers the flights well enough alone.
    pricing_every: int = 2
    # Between two steps: rounds from one search for duties to the next, and the factor on T.
    full_pricing_every: int = 3
    cooling: float = 0.6
    # In a sparse network those rounds are so many times as many.
    longer_if_sparse: float = 2.7
    # After a few rounds, duties are sought more often and `late_error` is good enough.
    few_rounds: int = 4
    late_error: float = 0.2
    most_rounds: int = 25
    # A dive can end in about this many steps. One that has used up its part of the time that is
    # left goes ahead as soon as a column has this weight.
    fewest_steps: int = 10
    overdue_weight: float = 0.1
    # The speed is measured over this many steps. The risk is multiplied by as much as the dive is
    # behind, within `speed_up` and up to `most_risk`, and divided by `slow_down` while it is not.
    steps_timed: int = 3
    speed_up: tuple[float, float] = (1.1, 1.6)
    slow_down: float = 1.1
    most_risk: float = 0.15
    # A dive takes about this many of the relaxation's rounds, divided by its risk, beyond one
    # for each of the fewest steps. It starts at the risk that its time allows.
    rounds_by_risk: float = 0.18
    # Later steps are cheaper, so the rest takes this share of what the latest speed suggests.
    rest_share: float = 0.75
    # If the relaxation has cuts, more are sought after each pricing.
    cuts: CutParameters | None = None


@frozen
class WindowKind:
    """Ranges for the flights that a window frees, and the temperature that it dives at."""

    sizes: tuple[int, int]
    temperatures: tuple[float, float]
    # Its dive is given up once it looks dearer than the plan by this many typical flights.
    give_up_margin: float = 0.3


@frozen
class NeighbourhoodParameters:
    """Large neighbourhood search over windows of flights."""

    # Windows run from small and hot, to shake a plan loose, to large and cold, to polish it.
    kinds: tuple[WindowKind, ...] = (
        WindowKind((40, 80), (0.02, 0.06)),
        WindowKind((80, 160), (0.012, 0.05)),
        WindowKind((160, 320), (0.008, 0.04)),
        WindowKind((320, 700), (0.006, 0.02)),
    )
    # Each kind is drawn as if it yielded this share of the mean yield more than it does.
    exploration: float = 0.3
    # The share of past gains and work that counts one window later,
    memory: float = 0.995
    # the most gain that one window counts for, in typical flights,
    most_gain_counted: float = 2.0
    # and what a round of pricing costs however small the window, in flights.
    work_a_round: int = 500
    # A window lasts at least so many hours. If they hold too many flights, it takes the rotations
    # that the root's columns link, by their weights at this temperature.
    least_hours: tuple[float, float] = (20, 80)
    link_temperature: float = 0.05
    # The chance that a window is laid around an uncovered flight, if there is one; failing that,
    # around any flight. The rest go to rotations with a high reduced cost.
    focus_on_uncovered: float = 0.5
    focus_anywhere: float = 0.25
    # The least and most of a window that lies before that flight.
    focus_place: tuple[float, float] = (0.3, 0.7)
    # Flights either side of the freed rotations that a crew may ride.
    deadheads_beyond: int = 50
    # In the other windows crews ride only flights that the root's heavier columns do.
    share_with_any_deadhead: float = 0.35
    least_ridden_weight: float = 1e-3
    # The most flights of each of those two kinds, for each that the window operates.
    rides_a_flight: float = 1.0
    # A window starts this many times hotter than it dives, and cools by this factor a round.
    first_heat: float = 2.5
    cooling: float = 0.8
    dive: DiveParameters = DiveParameters(
        risk=0.008,
        error=0.02,
        noise=0.2,
        last_temperature=1.0,
        pricing_every=3,
        full_pricing_every=5,
    )
    # Windows under way at once. It is one for so many flights, within a range, so that the plan
    # does not depend on the threads.
    flights_for_each: int = 1_000
    under_way: tuple[int, int] = (4, 32)
    # A smaller schedule is over too soon to be worth other processes.
    least_flights_to_fork: int = 300
    # A smaller share of the cost does not count as progress.
    worthwhile_gain: float = 5e-5


@frozen
class GreedyParameters:
    """Greedy packing, for the first plan and for what a dive leaves over."""

    # Where crews may ride, each search after the first offers so many times a flight's usual cost.
    markups: tuple[float, ...] = (3.0, 10.0, 30.0)
    # The first plan has one such search, unless the time that is left is too short for a dive:
    # less than this many times what it took.
    last_resort: float = 1.5
    # This share of what it took is kept for giving crews to the last flights of a later plan.
    kept_for_riding: float = 0.15
    # Where they may not, it searches in every round, for at most this share of the time.
    first_plan_share: float = 0.025
    # The most labels in a bucket, in a search for duties and in chaining its shortlist.
    width: int = 2
    chains: int = 4
    # Rounds of pricing and packing at one offer.
    rounds: int = 10
    # The most that a round perturbs a dual by, as a share of it.
    noise: float = 0.1


QUICK_DIVE = DiveParameters(
    risk=0.004, error=0.03, time_share=0.5, pricing_every=3, full_pricing_every=4
)
# Cuts bring the weights near to a plan, so that colder windows pay.
WITH_CUTS = NeighbourhoodParameters(
    kinds=(
        WindowKind((150, 350), (0.005, 0.02), give_up_margin=0.6),
        WindowKind((350, 700), (0.002, 0.008), give_up_margin=3),
        # Many separate parts of so large a window can gain, however the whole turns out.
        WindowKind((700, 1400), (0.001, 0.004), give_up_margin=20),
    ),
    least_ridden_weight=0.0,
    first_heat=1.3,
    dive=evolve(
        NeighbourhoodParameters().dive,
        cuts=CutParameters(
            master_calls=2,
            walks=2,
            most_flights=7,
            least_weight=0.02,
            broken_below=0.8,
            new_at_a_flight=2,
        ),
    ),
)
