"""Pricing: for given duals, the rotation of least reduced cost through each flight."""

import copy
from typing import Any, Self

import numpy as np
from attrs import evolve

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers, Records, Singles, take
from crewpair_plugins.colgen.columns import Columns, sum_over_operated
from crewpair_plugins.colgen.entries import flight_of, operated_leg
from crewpair_plugins.colgen.fixings import NO_FOLLOW_ON, Restrictions
from crewpair_plugins.colgen.protocols import Priced, Question, Thoroughness
from crewpair_plugins.colgen.workers import Workers
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.network.records import NO_LIMIT, OUT_OF_REACH
from crewpair_plugins.columns.parameters import PricingParameters
from crewpair_plugins.columns.pricing import shortlist
from crewpair_plugins.columns.pricing.chain_search import ChainSearch
from crewpair_plugins.columns.pricing.duties import DUTY, Effort
from crewpair_plugins.columns.pricing.duty_search import Duties, DutySearch
from crewpair_plugins.columns.pricing.restricting import Restricted, charge_duals, link_follow_ons
from crewpair_plugins.columns.pricing.sifting import sift

USUAL = PricingParameters()


class Pricer:
    """Prices one network. It remembers between calls, so it serves one caller at a time."""

    def __init__(
        self, network: Network, workers: Workers, parameters: PricingParameters = USUAL
    ) -> None:
        self.parameters, self.workers, self._calls = parameters, workers, 0
        self._start(network)
        if network.distinct_nodes > parameters.few_nodes:
            self.crowding = parameters.first_crowding

    def _start(self, network: Network) -> None:
        self.network = network
        self._shortlist = Duties(np.empty(0, DUTY), np.empty(0, np.int32))
        self._linked: tuple[Integers, Restricted] | None = None
        # How far each base is behind with its turns at being priced again.
        self._owed = np.zeros(len(network.bases))
        # The duties that the last heuristic search found, as a multiple of the usual number.
        self.crowding = 1.0

    @property
    def is_sparse(self) -> bool:
        """Whether duties are so few that the shortlist holds most of the good ones."""
        return self.crowding < self.parameters.sparse_below

    def price(self, question: Question, width: int | None = None, margin: float = 0.0) -> Priced:
        """Search heuristically, with `width` labels in a bucket.

        Duties that come within `margin` of the threshold are shortlisted for `reprice`.
        """
        tables, legs = self._restricted(question)
        parts = [self._recall(tables, legs), *self._quick_duties(question, tables, legs, width)]
        found = self._admitted(Duties.merged(parts))
        chains = 2 * width if width else self.parameters.quick_chains
        # The other bases get their turns from the shortlist.
        chained = self._next_bases(self.parameters.bases_priced) if margin else None
        priced, floors = self._chain(question, tables, found, width=chains, chained=chained)
        if margin:
            self._shortlist = self._shortlisted(found, legs, floors, question.threshold + margin)
        return priced

    def _quick_duties(
        self, question: Question, tables: Restricted, legs: Records, width: int | None
    ) -> list[Duties]:
        parameters, nodes = self.parameters, self.network.distinct_nodes
        self._calls += 1
        # A negative threshold asks for any rotation through each flight, so variety is all.
        prunes = question.threshold >= 0 and self.network.problem.rules.period is None
        thoroughness = Thoroughness.HURRIED if width else question.thoroughness
        is_narrow = (
            self.crowding > 1
            and nodes > parameters.few_nodes
            and thoroughness < Thoroughness.THOROUGH
        )
        effort = self._effort(question)._replace(
            width=width or (parameters.crowded_width if is_narrow else parameters.quick_width),
            most_steps=parameters.quick_steps,
            most_rides=parameters.quick_rides,
            has_one_rider=is_narrow,
            slack=float(question.threshold) if prunes else np.inf,
            seed=self._calls * 7919,
            samples=thoroughness < Thoroughness.THOROUGH,
            bank_minutes=parameters.bank_minutes(self.crowding, thoroughness),
        )
        # Some nodes keep out of the banks, to show how many duties a node has.
        one_in = parameters.unbanked_one_in if effort.bank_minutes else 1
        is_alone = (np.arange(len(tables.nodes)) + self._calls) % one_in == 0
        search = DutySearch(self.network, tables, legs, effort, self.workers, parameters)
        found = search.batches(search.banks(np.ones(nodes, np.bool_), is_alone))
        count = sum(np.count_nonzero(is_alone[flight_of(each.records["first"])]) for each in found)
        self.crowding = one_in * count / (parameters.usual_duties_a_node * nodes)
        return found

    def price_exactly(self, question: Question) -> Priced:
        """Search everything, as far as the caps on memory allow."""
        return self.price_exactly_from(question, np.ones(self.network.distinct_nodes, np.bool_))[0]

    def price_exactly_from(
        self, question: Question, roots: Flags, most_chosen: float = np.inf
    ) -> tuple[Priced, Flags | None]:
        """Search the rotations whose duties all start at these nodes. Also return the nodes at
        which a duty of a rotation below the threshold may start, or None if a cap hid some.

        With more than `most_chosen` promising duties from a base, it chains them heuristically."""
        parts = [
            self._price_slice(question, each, most_chosen)
            for each in self.network.slices(roots, self.parameters.nodes_a_slice)
        ]
        columns, reduced, exact = zip(*(priced for priced, _ in parts), strict=True)
        doubtful = [left for _, left in parts if left is not None]
        return (
            Priced(Columns.joined(columns), np.concatenate(reduced), all(exact)),
            np.logical_or.reduce(doubtful) if len(doubtful) == len(parts) else None,
        )

    def _price_slice(
        self, question: Question, roots: Flags, most_chosen: float
    ) -> tuple[Priced, Flags | None]:
        tables, legs = self._restricted(question)
        effort, parameters = self._effort(question), self.parameters
        search = DutySearch(self.network, tables, legs, effort, self.workers, parameters)
        found = self._admitted(Duties.merged(search.batches(search.banks(roots))))
        width = parameters.exact_chains
        priced, floors = self._chain(
            question, tables, found, width=width, is_quick=False, most_chosen=most_chosen
        )
        if not priced.exact or priced.columns.size:
            self._add_to_shortlist(found, tables, legs, floors, question.threshold)
        starts = flight_of(found.records["first"][floors < question.threshold])
        return priced, None if found.dropped else np.bincount(starts, minlength=len(roots)) > 0

    def list_all(
        self, question: Question, lead: float | None = None, leads: Floats | None = None
    ) -> Priced:
        """If `exact`, every rotation below the threshold, but for those that a cheaper duty beats.

        It must be cheaper by `lead`, which is the threshold unless given, and by the `leads` of
        the flights that it operates.
        """
        parameters = self.parameters
        effort = self._effort(question)._replace(
            width=parameters.listing_width,
            most_steps=parameters.listing_steps,
            slack=np.inf,
            lead=float(question.threshold if lead is None else lead),
        )
        tables, legs = self._restricted(question)
        if leads is not None:
            legs["lead"][operated_leg(np.arange(len(tables.nodes)))] = leads[tables.nodes["flight"]]
        found = DutySearch(self.network, tables, legs, effort, self.workers, parameters).whole()
        if found is None:
            return Priced(Columns.empty(), np.zeros(0), exact=False)
        width = parameters.listing_chains
        return self._chain(question, tables, found, width=width, is_quick=False, lists_all=True)[0]

    def reprice(self, question: Question, width: int | None = None) -> Priced:
        """Rotations made of shortlisted duties alone: several times quicker, and never exact."""
        tables, legs = self._restricted(question)
        found = self._admitted(self._recall(tables, legs))
        bases = self._next_bases(self.parameters.bases_repriced)
        width = width or self.parameters.quick_chains
        return self._chain(question, tables, found, bases=bases, width=width)[0]

    def fork(self) -> Self:
        """One with the same shortlist, for another caller."""
        return copy.copy(self)

    def for_network(self, network: Network, workers: Workers, random: np.random.Generator) -> Self:
        """One of the same kind for some of the flights."""
        twin = self.fork()
        twin.workers = workers
        twin._start(network)
        return twin

    def for_free(self) -> "Pricer":
        """A plain one for the same network, with nothing to pay."""
        return Pricer(self.network.free_of_charge(), self.workers, self.parameters)

    def legal(self, columns: Columns) -> Columns:
        """Those of another pricer's columns that this one could have found."""
        return columns

    def _admitted(self, found: Duties) -> Duties:
        """The duties to make rotations of."""
        return found

    def _effort(self, question: Question) -> Effort:
        network, prices = self.network, self._credit_prices(question)
        has_floor = network.pay.trip_rig or network.pay.daily_guarantee
        return Effort(
            width=self.parameters.exact_width,
            most_duties=self.parameters.most_duties_a_leg,
            most_steps=NO_LIMIT,
            most_rides=NO_LIMIT,
            has_one_rider=False,
            slack=max(float(question.threshold), 0.0) if network.earlier_is_as_good else np.inf,
            seed=0,
            samples=False,
            elementary=question.elementary and network.may_repeat,
            highest_price=float(prices.max(initial=0)),
            lowest_price=0.0 if has_floor or not len(prices) else float(prices.min()),
            bank_minutes=0,
            lead=0.0,
        )

    def _next_bases(self, count: int) -> Integers:
        """Partial pricing: many bases take turns, each as often as its flying warrants."""
        self._owed = self._owed + self.network.base_shares
        bases = np.sort(np.argsort(-self._owed, kind="stable")[:count])
        self._owed[bases] -= 1 / max(1, len(bases))
        return bases

    def _credit_prices(self, question: Question) -> Floats:
        """For each base. Rounding must not leave one below zero."""
        bases, premiums = self.network.bases, question.premiums
        added = np.zeros(len(bases)) if premiums is None else premiums[bases]
        return np.maximum(0, self.network.credit_price + added)

    def _promising(self, found: Duties, floors: Singles, most: float, room: int) -> Integers:
        """The best of all that are below `most`, and the best for each flight and port."""
        chosen, quotas = np.flatnonzero(floors < most), self.parameters.shortlist_quotas
        if len(chosen) > room:
            chosen = chosen[np.argpartition(floors[chosen], room)[:room]]
        usable, flight = np.flatnonzero(floors < np.inf), self.network.nodes["flight"].copy()
        spread = sift(found.records, found.paths, flight, floors, usable, quotas)
        return np.flatnonzero(np.bincount(np.concatenate([chosen, spread])))

    def _add_to_shortlist(
        self, found: Duties, tables: Restricted, legs: Records, floors: Singles, most: float
    ) -> None:
        room = self.parameters.shortlisted_a_node * self.network.distinct_nodes
        added = found.only(
            self._promising(found, np.where(floors < most, floors, np.inf), most, room)
        )
        both = Duties.merged([self._recall(tables, legs), added])
        self._shortlist = _without_duals(both, np.arange(len(both.records)), legs)

    def _shortlisted(self, found: Duties, legs: Records, floors: Singles, most: float) -> Duties:
        parameters = self.parameters
        room = parameters.shortlisted_a_node * self.network.distinct_nodes + 100
        room = max(room, int(parameters.shortlisted_share * len(floors)))
        return _without_duals(found, self._promising(found, floors, most, room), legs)

    def _recall(self, tables: Restricted, legs: Records) -> Duties:
        (records, paths, _), limits = self._shortlist, self.network.limits
        found = np.empty(len(records), DUTY)
        roles_matter = limits.first_role_matters, limits.last_role_matters
        count = shortlist.recall(records, paths, tables.nodes, legs, roles_matter, found)
        return Duties(found[:count], paths)

    def _restricted(self, question: Question) -> tuple[Restricted, Records]:
        network, restrictions = self.network, question.restrictions
        if self._linked is None or not np.array_equal(self._linked[0], restrictions.following):
            self._linked = restrictions.following.copy(), _linked(network, restrictions)
        legs = take(network.legs)
        charge_duals(network.nodes, legs, question.duals, restrictions)
        return self._linked[1], legs

    def _chain(
        self, question: Question, tables: Restricted, found: Duties, **settings: Any
    ) -> tuple[Priced, Singles]:
        """The rotations that the duties make, and a floor under those through each duty.

        But for the `settings`, the search is a heuristic one from every base."""
        network = self.network
        copies, originals = found.in_every_period(network)
        usual = ChainSearch(
            network=network,
            tables=tables,
            duties=copies,
            bases=np.arange(len(network.bases)),
            credit_prices=self._credit_prices(question),
            threshold=question.threshold,
            width=self.parameters.quick_chains,
            elementary=question.elementary and network.may_repeat,
            workers=self.workers,
            parameters=self.parameters,
        )
        search = evolve(usual, **settings)
        columns, floors, dropped, is_postponed = search.rotations()
        if originals is not None:
            floors, of_copies = np.full(len(found.records), np.inf, np.float32), floors
            np.minimum.at(floors, originals, of_copies)
        reduced = columns.cost
        cost = reduced + sum_over_operated(columns, question.duals)
        if question.premiums is not None:
            cost -= question.premiums[network.origin[columns.first_flights]] * columns.credit
        is_heuristic = search.is_quick or search.elementary or is_postponed
        exact = network.complete and not (is_heuristic or dropped or found.dropped)
        # Rounding must not leave a cost below zero.
        return Priced(columns._replace(cost=np.maximum(0, cost)), reduced, exact), floors


def _without_duals(found: Duties, chosen: Integers, legs: Records) -> Duties:
    """The chosen duties as the shortlist holds them: once each, and without their legs' costs."""
    records = take(found.records, chosen)
    paths, keys = np.empty(records["length"].sum(), np.int32), np.empty(len(chosen), np.int64)
    shortlist.shorten(records, found.paths, legs, paths, keys)
    return Duties(take(records, np.sort(np.unique(keys, return_index=True)[1])), paths)


def _linked(network: Network, restrictions: Restrictions) -> Restricted:
    """The network's tables with the follow-ons written in."""
    (nodes, windows), (forward, mirrored) = network.connections, network.rests
    target = restrictions.following[nodes["flight"]]
    if period := network.problem.rules.period:
        # The crew takes the first departure of that flight for which it is in time.
        tied = np.flatnonzero(target != NO_FOLLOW_ON)
        ready = nodes["arrival"][tied] + network.min_connection[nodes["destination"][tied]]
        periods = -((nodes["departure"][target[tied]] - ready) // period)
        later = target[tied] + periods * network.size
        target[tied] = np.where(later < len(nodes), later, OUT_OF_REACH)
    forward, mirrored = (rests._replace(ports=take(rests.ports)) for rests in (forward, mirrored))
    tables = Restricted(take(nodes), windows, forward, mirrored)
    link_follow_ons(tables, restrictions, target)
    return tables
