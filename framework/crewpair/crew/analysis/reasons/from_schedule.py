"""What the schedule shows without a search for rotations."""

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from crewpair.core.errors import blame
from crewpair.core.verification import check_is_problem
from crewpair.crew.analysis.reasons import wording
from crewpair.crew.io.plan_files import GivenPlan, as_plan
from crewpair.crew.model.plan import Reason
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rule_protocol import has
from crewpair.crew.model.schedule import Flight
from crewpair.crew.rules.evaluator import short_name

# Origin, destination, departure, arrival, and the flight itself.
Hop = tuple[str, str, int, int, Flight]


def explain_uncovered(problem: CrewProblem, plan: GivenPlan) -> dict[str, Reason]:
    """A reason for each uncovered flight: one proved here, or the solver's, or a likely one.

    Args:
        problem: The schedule and its rules.
        plan: A plan, a result, or a plan's file or data frame.
    """
    check_is_problem(problem)
    plan = as_plan(plan)
    uncovered = plan.uncovered(problem.schedule)
    if not uncovered:
        return {}
    known, unbalanced = (
        {**plan.reasons, **plainly_uncoverable(problem, uncovered)},
        imbalances(problem),
    )
    return {
        name: known.get(name)
        or wording.likely(wording.imbalance(problem.schedule[name], unbalanced))
        for name in uncovered
    }


def imbalances(problem: CrewProblem) -> dict[str, tuple[int, int]]:
    """The unbalanced airports, if every flight moves exactly one crew."""
    rules = problem.rules
    return {} if rules.deadheads or rules.partial_cover else problem.schedule.unbalanced_airports()


def plainly_uncoverable(problem: CrewProblem, names: Iterable[str]) -> dict[str, Reason]:
    """Reasons for those of the flights that plainly have no legal rotation.

    Args:
        problem: The schedule and its rules.
        names: The flights' names.
    """

    @cache
    def hops() -> tuple[list[Hop], list[Hop]]:
        """In order of departure, and the same with time and every flight reversed."""
        forward = [(f.origin, f.destination, f.departure, f.arrival, f) for f in problem.schedule]
        mirrored = [(to, start, -lands, -leaves, f) for start, to, leaves, lands, f in forward]
        return sorted(forward, key=itemgetter(2)), sorted(mirrored, key=itemgetter(2))

    @cache
    def ways(with_connections: bool) -> list[_Ways]:
        least = problem.rules.min_connection if with_connections else lambda _: 0
        waits = {airport: least(airport) for airport in problem.schedule.airports}
        return [_Ways.of(problem, base, *hops(), waits) for base in problem.rules.bases]

    found = {}
    for name in names:
        flight = problem.schedule[name]
        if not any(each.reach(flight) and each.lead_home(flight) for each in ways(True)):
            found[name] = _cut_off(problem, flight, ways(False))
        elif reason := _excluded(problem, flight):
            found[name] = reason
    return found


class _Earliest(NamedTuple):
    """When a crew could first leave an airport, and the flight that brings it there."""

    ready: float
    by: Flight | None = None


class _Ways(NamedTuple):
    """The ways from a base and back, by any flights, with no limit but a least connection.

    `homeward` is `outward` with time and every flight reversed.
    """

    base: str
    outward: dict[str, _Earliest]
    homeward: dict[str, _Earliest]

    @classmethod
    def of(
        cls,
        problem: CrewProblem,
        base: str,
        hops: list[Hop],
        mirrored: list[Hop],
        least: dict[str, int],
    ) -> "_Ways":
        if problem.rules.period:
            return cls(base, _ever(base, hops), _ever(base, mirrored))
        return cls(base, _earliest(base, hops, least), _earliest(base, mirrored, least))

    def reach(self, flight: Flight) -> bool:
        return self.outward.get(flight.origin, _NEVER).ready <= flight.departure

    def lead_home(self, flight: Flight) -> bool:
        return self.homeward.get(flight.destination, _NEVER).ready <= -flight.arrival

    def round_trip(self, flight: Flight) -> list[Flight]:
        trip = [flight]
        while earlier := self.outward[trip[0].origin].by:
            trip.insert(0, earlier)
        while later := self.homeward[trip[-1].destination].by:
            trip.append(later)
        return trip


_NEVER, _ALWAYS = _Earliest(math.inf), _Earliest(-math.inf)


def _earliest(base: str, hops: list[Hop], least: dict[str, int]) -> dict[str, _Earliest]:
    first, latest = {base: _ALWAYS}, -math.inf
    airports = len({base, *least})
    for origin, destination, departure, arrival, flight in hops:
        if len(first) == airports and departure >= latest:
            break  # Every airport has been reached, and no later flight can get there sooner.
        if first.get(origin, _NEVER).ready <= departure:
            ready = arrival + least[destination]
            if ready < first.get(destination, _NEVER).ready:
                first[destination], latest = _Earliest(ready, flight), max(latest, ready)
    return first


def _ever(base: str, hops: list[Hop]) -> dict[str, _Earliest]:
    """In a repeating schedule a crew can wait for any flight, so only the routes matter."""
    routes = defaultdict(set)
    for origin, destination, *_ in hops:
        routes[origin].add(destination)
    reached, frontier = {base}, [base]
    while frontier:
        found = routes[frontier.pop()] - reached
        reached |= found
        frontier += found
    return dict.fromkeys(reached, _ALWAYS)


def _cut_off(problem: CrewProblem, flight: Flight, instant: list[_Ways]) -> Reason:
    """Why no round trip holds the flight, given the ways if connections took no time."""
    reaching = [ways for ways in instant if ways.reach(flight)]
    for ways in reaching:
        for inbound, outbound in pairwise(
            ways.round_trip(flight) if ways.lead_home(flight) else ()
        ):
            least = problem.rules.min_connection(outbound.origin)
            if outbound.departure - inbound.arrival < least:
                return wording.too_tight(inbound, outbound, least)
    if reaching:
        return wording.no_way_home(flight, [ways.base for ways in reaching])
    return wording.unreachable(flight)


def _excluded(problem: CrewProblem, flight: Flight) -> Reason | None:
    for rule in problem.rules.in_force:
        if has(rule, "excludes"):
            with blame(f"rule '{rule.name}'"):
                cause = rule.excludes(flight)  # type: ignore[attr-defined]
            if cause:
                return wording.excluded(short_name(rule), cause)
    return None
