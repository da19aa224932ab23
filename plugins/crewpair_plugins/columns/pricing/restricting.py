"""Writing a round's duals and restrictions into a copy of the network's tables."""

from typing import NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Floats, Integers, Records
from crewpair_plugins.colgen.entries import operated_leg, ridden_leg
from crewpair_plugins.colgen.fixings import NO_FOLLOW_ON, Restrictions
from crewpair_plugins.columns.network.records import OUT_OF_REACH, Rests
from crewpair_plugins.compiled import lean_kernel


class Restricted(NamedTuple):
    nodes: Records
    connections: Records
    forward: Rests
    mirrored: Rests


@lean_kernel
def charge_duals(nodes: Records, legs: Records, duals: Floats, restrictions: Restrictions) -> None:
    """Take the duals off the operated legs' costs, and bar the legs that are not allowed."""
    for node in range(len(nodes)):
        flight = nodes[node].flight
        legs[operated_leg(node)].cost -= duals[flight] if restrictions.operable[flight] else -np.inf
        legs[ridden_leg(node)].cost += 0.0 if restrictions.rideable[flight] else np.inf


@lean_kernel
def link_follow_ons(tables: Restricted, restrictions: Restrictions, target: Integers) -> None:
    """Tie each node to its `target`, by a connection or by a rest: whichever lies between them."""
    nodes, forward, mirrored = tables.nodes, tables.forward.ports, tables.mirrored.ports
    for index in range(len(nodes)):
        node, port = nodes[index], operated_leg(index)
        node.after, node.link = target[index], np.inf
        if restrictions.preceding[node.flight] != NO_FOLLOW_ON:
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
