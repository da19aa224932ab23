"""Pricing: for given duals, the rotation of least reduced cost through each flight."""

import copy
from typing import Any, NamedTuple, Self

import numpy as np
from attrs import evolve

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers, Records, Singles, take
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.protocols import Effort, Priced, PricingRequest
from crewpair_plugins.columns.legs import flight_of, operated_leg
from crewpair_plugins.columns.network.counts import LEG
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.network.records import NO_LIMIT
from crewpair_plugins.columns.pricing import duties
from crewpair_plugins.columns.pricing.chain_search import ChainSearch
from crewpair_plugins.columns.pricing.charges import charges, with_amounts
from crewpair_plugins.columns.pricing.duty_search import Duties, DutySearch
from crewpair_plugins.columns.pricing.restricting import Restricted, Round, charge_duals, linked
from crewpair_plugins.columns.pricing.shortlist import Shortlist

# Labels in a bucket of the search for duties, and of that for chains.
ROUGH_WIDTHS, EXACT_WIDTHS, LISTING_WIDTHS = (2, 4), (256, 4096), (1024, 30_000)
# With more duties than this for each node, a network is crowded; with under a share of it, sparse.
USUAL_DUTIES_A_NODE, SPARSE_BELOW = 50, 0.4
# Where duties are plentiful, narrow buckets lose little. Few nodes can afford the wide ones, and
# more are taken to be so crowded until a search has measured it.
CROWDED_SHARE, FEW_NODES, FIRST_CROWDING = 3 / 8, 3_000, 3.0
# Banks widen with the crowding, up to a factor, and by the effort. One node in so many keeps out.
WIDEST_BANK, UNBANKED_ONE_IN = 3.0, 41
BANK_FACTORS = {Effort.HASTY: 2.0, Effort.USUAL: 1.0}
# The most steps from one first leg, in a heuristic search and in a listing; and rides in a duty.
QUICK_STEPS, LISTING_STEPS, QUICK_RIDES = 300_000, 3_000_000, 2
MOST_DUTIES_A_LEG = 4_000
# The most bases that a round chains from the shortlist, and after a search for duties.
BASES_RECALLED, BASES_SEARCHED = 4, 8
# An exact search takes a longer schedule in overlapping slices of about so many nodes.
NODES_A_SLICE = 20_000
# A rough one does not chain exactly if so many duties look too cheap: for each node, and besides.
MOST_CHAINED = (8, 10_000)
WORK_A_ROUND, WORK_A_NODE = 1e-4, 7e-8


class Tuning(NamedTuple):
    """The solver's options for heuristic pricing."""

    duty_labels: int = 8
    chain_labels: int = 8
    bank_minutes: int = 40


class Pricer:
    """Prices a network's rotations. It remembers between calls, so it serves one caller at a time.

    It may serve only some `bases`, which are positions among the network's.
    """

    is_fork_safe = True

    def __init__(
        self,
        network: Network,
        tuning: Tuning = Tuning(),  # noqa: B008
        bases: Integers | None = None,
    ) -> None:
        self._tuning, self._calls = tuning, 0
        self._bases = np.arange(len(network.bases)) if bases is None else bases
        self._start(network)
        if network.distinct_nodes > FEW_NODES:
            self._crowding = FIRST_CROWDING

    def _start(self, network: Network) -> None:
        self.network, self._shortlist = network, Shortlist(network)
        self._linked: tuple[bytes, Restricted] | None = None
        # The last exact request, and the nodes that it left in doubt, or None if a cap hid some.
        self._doubts: tuple[PricingRequest, Flags | None] | None = None
        # How far each base is behind with its turns at being priced again.
        self._owed = np.zeros(len(self._bases))
        # The duties that the last heuristic search found, as a multiple of the usual number.
        self._crowding = 1.0

    @property
    def is_sparse(self) -> bool:
        """Whether duties are so few that the shortlist holds most of the good ones."""
        return self._crowding < SPARSE_BELOW

    def fork(self) -> Self:
        """One with the same shortlist, for another caller."""
        return copy.copy(self)

    def restricted_to(self, rows: Integers, random: np.random.Generator) -> Self:
        """One of the same kind for some of the flights."""
        twin = self.fork()
        twin._start(self.network.only(rows))
        return twin

    def price(self, request: PricingRequest) -> Priced:
        """The best rotation through each flight, as far as the effort finds it."""
        if request.effort == Effort.EXACT:
            return self._price_exactly(request)
        now = self._round(request)
        parts = [self._shortlist.recalled(now)]
        if request.effort == Effort.RECALL:
            found = self._admitted(parts[0])
            return self._chain(now, found, bases=self._next_bases(BASES_RECALLED))[0]
        found = self._admitted(Duties.merged(self.network, [*parts, *self._quick_duties(now)]))
        # The other bases get their turns from the shortlist.
        chained = self._next_bases(BASES_SEARCHED) if request.margin else None
        priced, floors = self._chain(now, found, chained=chained)
        if request.margin:
            self._shortlist = self._shortlist.renewed(now, found, floors)
        return priced

    def _quick_duties(self, now: Round) -> list[Duties]:
        request, nodes, crowding = now.request, self.network.distinct_nodes, self._crowding
        self._calls += 1
        # A negative threshold asks for any rotation through each flight, so variety is all.
        prunes = request.threshold >= 0 and self.network.problem.rules.period is None
        is_narrow = crowding > 1 and nodes > FEW_NODES
        width = max(1, round(self._tuning.duty_labels * (CROWDED_SHARE if is_narrow else 1)))
        widening = min(crowding, WIDEST_BANK) * (crowding > 1) * BANK_FACTORS[request.effort]
        effort = self._effort(now)._replace(
            width=ROUGH_WIDTHS[0] if request.is_rough else width,
            most_steps=QUICK_STEPS,
            most_rides=QUICK_RIDES,
            has_one_rider=is_narrow,
            slack=float(request.threshold) if prunes else np.inf,
            seed=self._calls * 7919,
            samples=True,
            bank_minutes=int(self._tuning.bank_minutes * widening),
        )
        # Some nodes keep out of the banks, to show how many duties a node has.
        one_in = UNBANKED_ONE_IN if effort.bank_minutes else 1
        is_alone = (np.arange(len(now.tables.nodes)) + self._calls) % one_in == 0
        search = DutySearch(self.network, now, effort)
        found = search.batches(search.banks(np.ones(nodes, np.bool_), is_alone))
        count = sum(np.count_nonzero(is_alone[flight_of(each.records["first"])]) for each in found)
        self._crowding = one_in * count / (USUAL_DUTIES_A_NODE * nodes)
        return found

    def _price_exactly(self, request: PricingRequest) -> Priced:
        """Search everything, as far as the caps on memory allow. Lower duals make no rotation
        cheaper, so a search then need only start from the nodes that the last one left in doubt."""
        roots: Flags | None = np.ones(self.network.distinct_nodes, np.bool_)
        if self._doubts and _asks_for_less(request, self._doubts[0]):
            roots = self._doubts[1]
        if roots is None:
            return Priced(Columns.empty())
        slices = self.network.slices(roots, NODES_A_SLICE)
        priced, doubts = zip(*(self._price_slice(request, each) for each in slices), strict=True)
        left = None if any(each is None for each in doubts) else np.logical_or.reduce(doubts)
        asked = evolve(request, duals=request.duals.copy(), fixings=request.fixings.copy())
        self._doubts = evolve(asked, side_duals=request.side_duals.copy()), left
        return joined(priced)

    def _price_slice(self, request: PricingRequest, roots: Flags) -> tuple[Priced, Flags | None]:
        now = self._round(request)
        search = DutySearch(self.network, now, self._effort(now))
        found = self._admitted(Duties.merged(search.network, search.batches(search.banks(roots))))
        most = MOST_CHAINED[0] * len(self.network.nodes) + MOST_CHAINED[1]
        priced, floors = self._chain(
            now,
            found,
            exact_width=EXACT_WIDTHS[1],
            most_chosen=most if request.is_rough else np.inf,
        )
        if not priced.exact or priced.columns.size:
            self._shortlist = self._shortlist.extended(now, found, floors)
        starts = flight_of(found.records["first"][floors < request.threshold])
        return priced, None if found.dropped else np.bincount(starts, minlength=len(roots)) > 0

    def list_columns(self, request: PricingRequest, margins: Floats | None = None) -> Priced:
        """If `exact`, every rotation below the threshold, but for those that a cheaper duty beats.

        It must be cheaper by the request's margin, and by the `margins` of its flights.
        """
        now = self._round(request)
        effort = self._effort(now)._replace(
            width=LISTING_WIDTHS[0], most_steps=LISTING_STEPS, slack=np.inf, lead=request.margin
        )
        if margins is not None:
            flights = now.tables.nodes["flight"]
            now.legs["lead"][operated_leg(np.arange(len(flights)))] = margins[flights]
        if (found := DutySearch(self.network, now, effort).whole()) is None:
            return Priced(Columns.empty())
        columns, exact = self._chain(now, found, exact_width=LISTING_WIDTHS[1], lists_all=True)[0]
        return Priced(columns.select(columns.sums(np.ones(self.network.size)) > 0), exact)

    def _admitted(self, found: Duties) -> Duties:
        """The duties to make rotations of."""
        return found

    def _effort(self, now: Round) -> duties.Effort:
        network, prices = self.network, now.charges.credit_prices[self._bases]
        has_floor = network.pay.trip_rig or network.pay.daily_guarantee
        return duties.Effort(
            width=EXACT_WIDTHS[0],
            most_duties=MOST_DUTIES_A_LEG,
            most_steps=NO_LIMIT,
            most_rides=NO_LIMIT,
            has_one_rider=False,
            slack=max(float(now.request.threshold), 0.0) if network.earlier_is_as_good else np.inf,
            seed=0,
            samples=False,
            elementary=now.request.elementary and network.may_repeat,
            highest_price=float(prices.max(initial=0)),
            lowest_price=0.0 if has_floor or not len(prices) else float(prices.min()),
            bank_minutes=0,
            lead=0.0,
        )

    def _next_bases(self, count: int) -> Integers:
        """Partial pricing: many bases take turns, each as often as its flying warrants."""
        shares = self.network.base_shares[self._bases]
        self._owed = self._owed + shares / shares.sum()
        turns = np.sort(np.argsort(-self._owed, kind="stable")[:count])
        self._owed[turns] -= 1 / max(1, len(turns))
        return self._bases[turns]

    def _round(self, request: PricingRequest) -> Round:
        network, fixings, counts = self.network, request.fixings, self.network.counts
        request.workers.spend(WORK_A_ROUND + WORK_A_NODE * len(network.nodes))
        charged = charges(network, request.side_duals * counts.member[self._bases].any(axis=0))
        by_pair = charged.by_class if network.counts_pairs else np.zeros(0)
        key = fixings.following.tobytes() + by_pair.tobytes()
        if self._linked is None or self._linked[0] != key:
            self._linked = key, linked(network, fixings, by_pair)
        legs: Records = take(network.legs)
        charge_duals(network.nodes, legs, request.duals, fixings)
        if len(counts.sites):
            legs["cost"] += charged.by_class[counts.sites[LEG, :1]].sum(axis=0)
        return Round(request, self._linked[1], legs, charged)

    def _chain(self, now: Round, found: Duties, **settings: Any) -> tuple[Priced, Singles]:
        """The rotations that the duties make, and a floor under those through each duty.

        But for the `settings`, the search is a heuristic one from every base."""
        network, request = self.network, now.request
        copies, originals = found.in_every_period(network)
        is_rough = request.is_rough and request.effort < Effort.EXACT
        width = ROUGH_WIDTHS[1] if is_rough else self._tuning.chain_labels
        settings = {"bases": self._bases, "quick_width": width, **settings}
        search = ChainSearch(network=network, now=now, duties=copies, **settings)
        columns, credits, floors, dropped = search.rotations()
        if originals is not None:
            floors, of_copies = np.full(len(found.records), np.inf, np.float32), floors
            np.minimum.at(floors, originals, of_copies)
        # So far their costs are the reduced ones. Rounding must not leave one below zero.
        columns = with_amounts(network, columns, credits)
        cost = np.maximum(0, columns.priced(-request.side_duals).reduced(-request.duals))
        is_heuristic = not search.exact_width or search.elementary
        exact = network.complete and not (is_heuristic or dropped or found.dropped)
        return Priced(columns._replace(cost=cost), exact), floors


def joined(parts: Any) -> Priced:
    return Priced(Columns.joined([each.columns for each in parts]), all(p.exact for p in parts))


def _asks_for_less(request: PricingRequest, earlier: PricingRequest) -> bool:
    """Whether it wants no rotation that the earlier request did not."""
    same = zip(
        (request.side_duals, *request.fixings), (earlier.side_duals, *earlier.fixings), strict=True
    )
    is_lower = request.threshold <= earlier.threshold and (request.duals <= earlier.duals).all()
    is_alike = request.elementary == earlier.elementary and all(np.array_equal(*p) for p in same)
    return bool(is_lower and is_alike)
