"""Writing a round's duals and fixings into a copy of the network's tables."""

from typing import NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Floats, Integers, Records, take
from crewpair_plugins.colgen.fixings import NO_FOLLOW_ON, Fixings
from crewpair_plugins.colgen.protocols import PricingRequest
from crewpair_plugins.columns.legs import operated_leg, ridden_leg
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.network.records import OUT_OF_REACH, Rests
from crewpair_plugins.columns.pricing.charges import Charges
from crewpair_plugins.compiled import lean_kernel


class Restricted(NamedTuple):
    nodes: Records
    connections: Records
    forward: Rests
    mirrored: Rests


class Round(NamedTuple):
    """A request, and the network's tables as they are under its duals and fixings."""

    request: PricingRequest
    tables: Restricted
    legs: Records
    charges: Charges


def linked(network: Network, fixings: Fixings, by_class: Floats) -> Restricted:
    """The network's tables with the follow-ons written in, and any prices for gaps by class."""

    def priced(windows: Records) -> Records:
        if len(by_class):
            windows = take(windows)
            windows["price"] += by_class[windows["counts"]]
        return windows

    nodes, windows = network.connections
    target = fixings.following[nodes["flight"]]
    if period := network.problem.rules.period:
        # The crew takes the first departure of that flight for which it is in time.
        tied = np.flatnonzero(target != NO_FOLLOW_ON)
        ready = nodes["arrival"][tied] + network.min_connection[nodes["destination"][tied]]
        periods = -((nodes["departure"][target[tied]] - ready) // period)
        later = target[tied] + periods * network.size
        target[tied] = np.where(later < len(nodes), later, OUT_OF_REACH)
    rests = (
        way._replace(ports=take(way.ports), windows=priced(way.windows)) for way in network.rests
    )
    tables = Restricted(take(nodes), priced(windows), *rests)
    _link_follow_ons(tables, fixings, target)
    return tables


@lean_kernel
def charge_duals(nodes: Records, legs: Records, duals: Floats, fixings: Fixings) -> None:
    """Take the duals off the operated legs' costs, and bar the legs that are not allowed."""
    for node in range(len(nodes)):
        flight = nodes[node].flight
        legs[operated_leg(node)].cost -= duals[flight] if fixings.is_open[flight] else -np.inf
        legs[ridden_leg(node)].cost += 0.0 if fixings.usable[flight] else np.inf


@lean_kernel
def _link_follow_ons(tables: Restricted, fixings: Fixings, target: Integers) -> None:
    """Tie each node to its `target`, by a connection or by a rest: whichever lies between them."""
    nodes, forward, mirrored = tables.nodes, tables.forward.ports, tables.mirrored.ports
    for index in range(len(nodes)):
        node, port = nodes[index], operated_leg(index)
        node.after, node.link = target[index], np.inf
        if fixings.preceding[node.flight] != NO_FOLLOW_ON:
            node.before = forward[port].previous = mirrored[port].next = OUT_OF_REACH
        if node.after != NO_FOLLOW_ON:
            forward[port].next = mirrored[port].previous = OUT_OF_REACH
    for index in range(len(nodes)):
        after = target[index]
        if after >= 0:
            nodes[after].before = index
            leaving, entering = operated_leg(index), operated_leg(after)
            for number in range(forward[leaving].first_window, forward[leaving].end_window):
                window = tables.forward.windows[number]
                if window.first <= forward[entering].slot <= window.last:
                    forward[leaving].next = mirrored[leaving].previous = entering
                    forward[entering].previous = mirrored[entering].next = leaving
                    forward[leaving].link = mirrored[entering].link = window.price
    for number in range(len(tables.connections)):
        window = tables.connections[number]
        after = target[window.source]
        if window.first <= after <= window.last and window.roles & 1:
            nodes[after].link = min(nodes[after].link, window.price)
