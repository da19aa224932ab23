"""The tuning values of the network and of pricing."""

from attrs import frozen


@frozen
class NetworkParameters:
    """Laying the flights along a time line."""

    # A repeating schedule is copied along it, but to no more nodes and periods than these.
    most_nodes: int = 60_000
    most_periods: int = 40
    # Of the departures from one airport within so many minutes either way, heuristic pricing
    # tries this many.
    sampled_within: int = 360
    departures_sampled: int = 60


@frozen
class PricingParameters:
    """The search for duties, and for chains of them."""

    # Labels in a bucket of the search for duties.
    quick_width: int = 8
    exact_width: int = 256
    # Where duties are plentiful, narrow buckets lose little. Few nodes can afford the wide ones.
    crowded_width: int = 3
    few_nodes: int = 3_000
    # In a crowded network a bank spans this many minutes, times the crowding, up to the second
    # figure. That is multiplied by a factor for a hurried, a usual and a thorough search.
    bank_span: tuple[int, int] = (40, 120)
    bank_factors: tuple[float, float, float] = (2.0, 1.0, 0.35)
    # One node in so many keeps out of the banks.
    unbanked_one_in: int = 41
    # The crowding that is assumed of more than a few nodes, until a search has measured it.
    first_crowding: float = 3.0
    # Labels in a bucket of the search for chains.
    quick_chains: int = 8
    exact_chains: int = 4096
    # A heuristic search lets a chain replace one that starts up to this many minutes later.
    quick_start_slack: int = 240
    # A heuristic search from one first leg ends after this many steps, and puts no more rides
    # than this in a duty.
    quick_steps: int = 300_000
    quick_rides: int = 2
    # The weights of a rotation's floor, against its duties' credit, in the completion bounds.
    # No more than four blends are used.
    blend_shares: tuple[float, ...] = (0.3, 0.6)
    # The most bases that a round chains from the shortlist, and after a search for duties.
    bases_repriced: int = 4
    bases_priced: int = 8
    # With more promising duties than this for each node, a heuristic search chains only the best:
    # so many for each flight, and so many for each port.
    sift_above: int = 3
    sift_quotas: tuple[int, int] = (3, 2)
    # The shortlist holds the best of all, this many for each node, and the best by such quotas.
    shortlisted_a_node: int = 8
    shortlisted_share: float = 0.1
    shortlist_quotas: tuple[int, int] = (6, 2)
    # With more duties than this for each node, the network counts as crowded.
    usual_duties_a_node: int = 50
    # With less than this share of that, it counts as sparse.
    sparse_below: float = 0.4
    # An exact search takes a longer schedule in overlapping slices of about so many nodes.
    nodes_a_slice: int = 20_000
    # These caps hold memory to a few gigabytes, whatever the schedule.
    most_duties_a_leg: int = 4_000
    most_duties: int = 24_000_000
    most_labels: int = 400_000
    most_chains: int = 16_000_000
    # When every rotation below a threshold is asked for: the labels and chains in a bucket, the
    # steps from one first leg, the duties, and the rotations from one base for each flight.
    listing_width: int = 1_024
    listing_chains: int = 30_000
    listing_steps: int = 3_000_000
    most_listed_duties: int = 1_000_000
    most_listed_a_flight: int = 400
    # The search for duties is shared among the threads in stretches of so many nodes.
    nodes_a_stretch: int = 700
    most_stretches: int = 32

    def bank_minutes(self, crowding: float, thoroughness: int) -> int:
        least, most = self.bank_span
        minutes = min(least * crowding, most) if crowding > 1 else 0
        return int(minutes * self.bank_factors[thoroughness])


@frozen
class ScreeningParameters:
    """Pricing under rules that can only judge a finished rotation."""

    # Verdicts remembered. Beyond this all are forgotten, to bound the memory.
    most_verdicts: int = 2_000_000
    # Refused rotations that a feature must be seen in before it is a no-good.
    refusals_for_no_good: int = 2
    # Narrowings tried in one round, while no legal rotation has been found.
    most_tries: int = 4
    # A narrowing cuts one limit to one of these shares.
    limit_shares: tuple[float, ...] = (0.8, 0.6, 0.45, 0.3)
    # The limits to narrow, each with the value to start from if the rules leave it out.
    usual_limits: tuple[tuple[str, int], ...] = (
        ("max_duties", 5),
        ("max_duty_legs", 6),
        ("max_duty_time", 900),
        ("max_time_away", 7200),
    )
    # Added to each narrowing's yield when one is drawn, so that none is dropped for good.
    exploration: float = 0.03
    # The weight of the latest try in a narrowing's yield.
    learning_rate: float = 0.5
    # A try draws one value from each: the duals' noise, as a share of the pricing threshold,
    # and the shares of flights that may not be operated and ridden.
    dual_noise: tuple[float, ...] = (0.1, 0.3, 1.0)
    flights_barred: tuple[float, ...] = (0.0, 0.0, 0.2)
    deadheads_barred: tuple[float, ...] = (0.0, 0.0, 0.5)
    # The share of tries that avoid no-goods. The others can show that a no-good was wrong.
    share_avoiding_no_goods: float = 0.5
