"""The tuning values of the relaxation and of the bound."""

from attrs import frozen


@frozen
class MasterParameters:
    """Iterative scaling and its box-step stabilisation."""

    # One call does this many blocks of sweeps over the flights.
    blocks: int = 10
    sweeps_a_block: int = 4
    # Threads share a sweep in stretches of time, each with at least so many of the columns' legs.
    legs_a_stretch: int = 40_000
    # Of what a reduced cost is below zero by, beyond so many T, only this share counts in a call.
    softened_above: float = 5.0
    softened_share: float = 0.1
    # Each correction is stretched by this factor, which speeds up convergence.
    over_relaxation: float = 1.3
    # It ends early once the mean error in the flights' cover is below this.
    negligible_error: float = 0.001
    # The mean error in the flights' cover below which the temperature may fall.
    settled_error: float = 0.05
    # In units of T: columns with a greater reduced cost weigh too little to matter.
    active_within: float = 10.0
    # In units of T, a box's radius: the least while the error is large, the least once it is
    # small, and the most.
    narrow_radius: float = 0.6
    usual_radius: float = 4.0
    widest_radius: float = 24.0
    # In units of T: how far a dual that has lately risen fast may fall in one call.
    longest_fall: float = 100.0
    # The share of such a rise that still counts one call later.
    rise_memory: float = 0.95
    # In units of T: a reduced cost this far below zero shows that the column's duals rose too
    # far while the pool lacked it. Their boxes narrow.
    overshoot: float = 3.0
    # A huge schedule always has a few duals that the widest box holds back, and heating all of it
    # for them would never end. Of the flights beyond this many, this share is tolerated.
    huge_schedule: int = 10_000
    box_limited_share: float = 0.003


@frozen
class RelaxationParameters:
    """Column generation and its cooling schedule."""

    # The temperature to start at.
    hot: float = 0.09
    # A flight's typical cost is measured again at each of these. The dive starts at the last.
    stages: tuple[float, ...] = (0.06, 0.03)
    # In a sparse network the duals keep up with a colder dive, which is more precise.
    stage_if_sparse: float = 0.008
    # Factors on T in one round: as a rule, when time is short, and when boxes hold duals back.
    cooling: float = 0.75
    fastest_cooling: float = 0.65
    reheating: float = 1.6
    # Heating stops once the penalty for an uncovered flight is only this many T.
    penalty_in_hottest: float = 40.0
    # That penalty is the greater of this many typical flights, and this many times the dearest
    # rotation of the first plan.
    penalty_in_flights: float = 50.0
    penalty_in_rotations: float = 3.0
    # It is this many times as much for a flight that a locked crew rides.
    urgent_penalty: float = 4.0
    # A flight's typical cost starts at no less than this share of a rough guess, and falls by at
    # most this factor. Were it zero, so would T be.
    least_first_scale: float = 0.25
    most_scale_fall: float = 100.0
    # In units of T: columns enter the pool below this reduced cost.
    enter_below: float = 7.0
    # Duties are shortlisted if they miss that by less than a flight's cost and this many T.
    shortlist_margin: float = 5.0
    # Rounds from one search for duties to the next.
    full_pricing_every: int = 3
    # If a search takes more than this share of the time left for a stage, it is a hurried one.
    most_searching_share: float = 0.1
    # Settled duals get thorough searches below this temperature, if there is time for searches
    # that take so many times as long.
    thorough_below: float = 0.025
    thorough_time: float = 3.0
    # In units of T: the most that a round's change of premium adds to a typical rotation's cost.
    premium_radius: float = 2.0
    # A stage of cooling ends before this many rounds.
    most_rounds: int = 150
    # The pool is cut back to this many columns a flight, and the spare ones, once it is
    # `pool_overflow` times that size. One that forgets too much lets the duals swing.
    columns_kept_a_flight: int = 12
    spare_columns: int = 100
    pool_overflow: float = 1.2


@frozen
class BoundParameters:
    """Proving the lower bound."""

    # Temperatures to prove bounds at. A bound's gap to the relaxation's optimum grows with T.
    stages: tuple[float, ...] = (0.002, 4e-4)
    # A schedule of up to this many flights can afford colder stages, and may be proved optimal.
    small_schedule: int = 2000
    more_stages_if_small: tuple[float, ...] = (1e-4, 1e-6)
    # If exact pricing takes this share off the relaxation's value, heuristic pricing had missed
    # much. It is then cooled again from this temperature, so many times at most.
    great_loss: float = 8e-4
    reheated: float = 0.02
    most_reheats: int = 2
    # The most of the time left that the first stage may take, and that a later one may.
    time_shares: tuple[float, float] = (0.7, 0.35)
    # That leaves out this share of the time spent so far, which is kept for exact pricing.
    kept_for_proving: float = 0.55
    # With time for fewer searches for duties than this, cooling would only unsettle the duals.
    least_searches: float = 2
    # The factor on T in one round.
    cooling: float = 0.72
    # Rounds of exact pricing for one bound, each followed by lowering the duals.
    most_repairs: int = 12
    # Before each, up to so many such rounds of heuristic pricing.
    quick_repairs: int = 6
    # Exact chains wait for lower duals while more duties than this look too cheap from one base.
    most_chained_a_node: int = 8
    few_duties: int = 10_000
    # They end once no reduced cost is further below zero than this share of the mean dual.
    tolerance: float = 1.5e-4
    tolerance_if_small: float = 1e-7


@frozen
class CutParameters:
    """Parity cuts, for a small schedule. Costs are shares of a typical flight's."""

    # The most of the time left that they may take.
    time_share: float = 0.4
    # The temperature while cuts are added, and those for the last proofs.
    temperature: float = 0.003
    colder: tuple[float, ...] = (1e-3, 3e-4, 1e-4, 1e-4)
    # Rounds of cuts from one proof to the next. They end once that gains less than `least_gain`.
    rounds_a_proof: int = 4
    most_proofs: int = 8
    least_gain: float = 0.03
    # Rotations with a reduced cost below the first are listed at the start, as a reserve for the
    # pool. They enter it below the second.
    reserve_within: float = 0.4
    pool_within: float = 0.1
    columns_kept_a_flight: int = 20
    # In a round: how often the pool draws on the reserve, and the master's calls after each.
    refills: int = 3
    master_calls: int = 5
    # How far below zero a listed rotation's reduced cost may be before all duals must fall.
    lead: float = 0.2
    most_listings: int = 3
    # Walks from each flight, the most flights in a cut, and the noise on a step's merit.
    walks: int = 10
    most_flights: int = 9
    noise: float = 0.2
    # Columns this near to a weight of 0 or 1 are left out.
    least_weight: float = 0.004
    # A cut is added if its weight is below this, with a handicap for each of its flights,
    broken_below: float = 0.93
    weight_a_flight: float = 0.03
    # and no more than this many through one flight in a round.
    new_at_a_flight: int = 3
