"""Pricing as the search for rotations that the core's reasons for uncovered flights rest on."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from attrs import evolve, frozen

from crewpair.crew import CrewProblem, Diagnosis, Reason, Rotation, Witnesses, diagnose
from crewpair_plugins.colgen.arrays import Flags
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.workers import OutOfBudgetError, Workers
from crewpair_plugins.columns.coverage import Coverage, find_witnesses
from crewpair_plugins.columns.legs import flight_of, is_operated
from crewpair_plugins.columns.network.compiler import compile_network
from crewpair_plugins.columns.network.network import Network

# To name the limit that forbids a flight, it is doubled. Up to this size it is lifted too.
MOST_FLIGHTS_UNLIMITED = 1_000


def find_causes(network: Network, coverage: Coverage, workers: Workers) -> dict[str, Reason]:
    """Why the missing flights have no rotation. With no time left, it gives what is known."""
    impossible = coverage.missing & ~coverage.stranded.covered(network.size) & coverage.proved
    stranded = _shortest(network, coverage.stranded, coverage.missing)
    known = Witnesses(stranded, _names(network, impossible))
    if network.problem.locked:
        # A flight that only the locks cut off has a legal rotation, and competes for a crew.
        known = Witnesses({})
    return diagnose(
        evolve(network.problem, locked=()),
        _names(network, coverage.missing),
        _Finder(workers, network.words).find,
        workers.should_stop,
        known=known,
        drop_limits=network.size <= MOST_FLIGHTS_UNLIMITED,
    ).causes


def explain(
    network: Network,
    uncovered: Flags,
    coverage: Coverage,
    causes: dict[str, Reason],
    finished: bool,
) -> dict[str, Reason]:
    """A reason for each uncovered flight. Unless `finished`, the search was cut short."""
    witnesses = _shortest(network, coverage.witnesses, uncovered) if finished else {}
    diagnosis = Diagnosis(network.problem, causes, witnesses)
    return diagnosis.reasons(_names(network, uncovered), finished=finished)


@frozen
class _Finder:
    workers: Workers
    words: int  # Kernels for any other number would be compiled on the clock.

    def find(self, problem: CrewProblem, flights: Sequence[str]) -> Witnesses:
        with suppress(OutOfBudgetError):
            network = compile_network(problem, [self.words])
            sought = np.isin(network.flights, [problem.schedule.index[name] for name in flights])
            fixings = network.widest_fixings()
            found, missing, proved = find_witnesses(network, sought, fixings, self.workers)
            return Witnesses(_shortest(network, found, sought), _names(network, missing & proved))
        return Witnesses({})


def _names(network: Network, flights: Flags) -> list[str]:
    return [network.problem.schedule.names[each] for each in network.flights[flights].tolist()]


def _shortest(network: Network, witnesses: Columns, sought: Flags) -> dict[str, Rotation]:
    """For each flight sought that has witnesses, the one with the fewest legs."""
    places = np.flatnonzero(sought[flight_of(witnesses.entries)] & is_operated(witnesses.entries))
    owners = witnesses.owner[places]
    order = np.argsort(np.diff(witnesses.start)[owners], kind="stable")
    flights, first = np.unique(flight_of(witnesses.entries[places[order]]), return_index=True)
    names = network.problem.schedule.names
    return {
        names[position]: network.rotation(witnesses.entries_of(column))
        for position, column in zip(network.flights[flights], owners[order][first], strict=True)
    }
