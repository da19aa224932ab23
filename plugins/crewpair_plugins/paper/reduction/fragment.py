"""Airport fragmentation (the paper's section 4.1)."""

import math
from typing import ClassVar

import numpy as np
from attrs import evolve

from crewpair import Reduction
from crewpair.crew import CrewProblem, Plan
from crewpair_plugins.paper.weekly import ground


class Fragment:
    """Cuts each airport wherever no crew need wait, keeping the plans at the unrestricted bound."""

    name: ClassVar[str] = "fragment"
    problem_kind: ClassVar[str] = "crew"

    def reduce(self, problem: CrewProblem) -> Reduction[CrewProblem, Plan] | None:
        return None if problem.rules.beyond_paper() else fragment(problem)


def fragment(problem: CrewProblem) -> Reduction[CrewProblem, Plan]:
    """One part, with the same flights between effective airports."""
    schedule, rules = problem.schedule, problem.rules
    assert rules.period is not None
    origin, destination = ground.ends_away_from_base(problem)
    ready = schedule.arrival + rules.limits.min_connection
    events = ground.ground_events(origin, destination, schedule.departure, ready, rules.period)

    # An unbalanced airport has no bound to keep, so it stays whole.
    balanced = ground.surplus(origin, destination, len(schedule.airports)) == 0
    opens = np.ones(len(events.flight), dtype=np.bool_)
    opens[1:] = (events.waiting[:-1] == 0) & balanced[events.airport[1:]]
    opens[1:] |= events.airport[1:] != events.airport[:-1]
    piece = np.cumsum(opens, dtype=np.int64)
    gain = _log_matchings(origin[origin != ground.BASE]) - _log_matchings(piece[~events.is_arrival])

    # The base becomes airport 0, and the pieces follow.
    new_origin, new_destination = np.zeros((2, len(schedule)), dtype=np.int64)
    new_origin[events.flight[~events.is_arrival]] = piece[~events.is_arrival]
    new_destination[events.flight[events.is_arrival]] = piece[events.is_arrival]
    airports = (*rules.bases, *_piece_names(problem, events.airport[opens]))
    cut = evolve(schedule, airports=airports, origin=new_origin, destination=new_destination)
    return Reduction(
        [CrewProblem(cut, rules)],
        lambda plans: plans[0],
        keeps_optimum=False,
        keeps_cost=True,
        stats={
            "airports": len(schedule.airports),
            "effective_airports": len(airports),
            "information_gain": gain,
        },
    )


def _log_matchings(airport_of_departures: ground.Integers) -> float:
    """The logarithm of the number of ways to give each departure a crew."""
    airports_of_size = np.bincount(np.bincount(airport_of_departures)).tolist()
    return sum(count * math.lgamma(size + 1) for size, count in enumerate(airports_of_size))


def _piece_names(problem: CrewProblem, airport: ground.Integers) -> list[str]:
    """B#1, B#2 and so on, with a mark that no code contains. A whole airport keeps its code."""
    codes, mark = problem.schedule.airports, "#"
    taken = " ".join((*codes, *problem.rules.bases))
    while mark in taken:
        mark += "#"
    return [
        f"{code}{mark}{number}" if pieces > 1 else code
        for code, pieces in zip(codes, np.bincount(airport).tolist(), strict=False)
        for number in range(1, pieces + 1)
    ]
