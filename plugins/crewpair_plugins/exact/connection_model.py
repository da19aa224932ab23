"""The paper's problem as a choice of connections, with counters for legs and time away."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve
from numpy.typing import NDArray
from ortools.sat.python import cp_model

from crewpair.crew import Leg, Plan, Rotation
from crewpair_plugins.exact.formulation import Formulation
from crewpair_plugins.exact.network import Floats, Integers, Network, ceiling
from crewpair_plugins.exact.search import Answer, Search
from crewpair_plugins.paper.weekly.ground import ends_away_from_base, ground_events

# The rest of a limit is kept for the whole model, in case no plan is found at the bound.
AT_BOUND_SHARE = 0.75
# The work of adding a connection to the model.
WORK_PER_CONNECTION = 2e-5


class Counter(NamedTuple):
    """What a crew has used of a limit when each flight lands: from `least` to `most`.

    `step` is what each connection adds, with the flight that it leads to.
    """

    least: Floats
    most: Floats
    step: Integers


def solve_connections(network: Network, search: Search) -> tuple[list[Rotation], float, Answer]:
    """The best rotations found, their cost, and what is proved about them."""
    if not network.problem.schedule.unbalanced_airports():
        share = evolve(search, run=search.run.share(AT_BOUND_SHARE))
        if found := _solve_at_bound(network, share):
            return found
    network, flights, counters = _prune(network)
    formulation = _formulate(network, flights, counters, search)
    answer = search.solve(formulation) if formulation else Answer([])
    plans = [_follow(network, flights, _onward(network, answer))]
    if not answer.covers_most:
        plans.append(_follow(network, flights, _first_fit(network, flights, counters)))
    return *max(plans, key=lambda plan: sum(len(rotation.legs) for rotation in plan[0])), answer


def _solve_at_bound(
    network: Network, search: Search
) -> tuple[list[Rotation], float, Answer] | None:
    """Any plan at the unrestricted bound is optimal, and far easier to find than to minimise."""
    network, flights, counters = _prune(network.only(_keeps_to_bound(network)))
    if len(flights) < network.problem.size:
        return None
    formulation = _formulate(network, flights, counters, search)
    if formulation is None or (answer := search.cover_all(formulation)) is None:
        return None
    return *_follow(network, flights, _onward(network, answer)), answer


def _keeps_to_bound(network: Network) -> NDArray[np.bool_]:
    """The connections that span no moment at which their airport could be empty of crews."""
    schedule, rules = network.problem.schedule, network.problem.rules
    assert rules.period is not None
    ready = schedule.arrival + rules.limits.min_connection
    ends = ends_away_from_base(network.problem)
    events = ground_events(*ends, schedule.departure, ready, rules.period)
    # Each flight's arrival in row 1 and its departure in row 0, as positions among the events.
    position = np.zeros((2, len(schedule)), dtype=np.int64)
    position[events.is_arrival.astype(np.int64), events.flight] = np.arange(len(events.flight))
    landing, leaving = position[1, network.earlier], position[0, network.later]
    emptied = np.flatnonzero(events.waiting == 0)
    next_empty = emptied[np.searchsorted(emptied, landing)]
    keeps: NDArray[np.bool_] = (landing < leaving) & (leaving <= next_empty)
    return keeps


def _prune(network: Network) -> tuple[Network, list[int], list[Counter]]:
    """The connections and flights that can be part of a rotation within each limit."""
    counters = _counters(network)
    usable = np.logical_and.reduce([counter.least <= counter.most for counter in counters])
    kept = usable[network.earlier] & usable[network.later] & (network.earlier != network.later)
    for least, most, step in counters:
        kept &= least[network.earlier] + step <= most[network.later]
    counters = [counter._replace(step=counter.step[kept]) for counter in counters]
    return network.only(kept), np.flatnonzero(usable).tolist(), counters


def _onward(network: Network, answer: Answer) -> dict[int, int]:
    pairs = network.earlier[answer.chosen].tolist(), network.later[answer.chosen].tolist()
    return dict(zip(*pairs, strict=True))


def _counters(network: Network) -> list[Counter]:
    schedule, rules = network.problem.schedule, network.problem.rules
    before, after = network.from_base(rules.bases[0]), network.to_base(rules.bases[0])
    counters = []
    if (away := rules.limits.max_time_away) is not None:
        step = network.gap + schedule.duration[network.later]
        counters.append(Counter(before.minutes + schedule.duration, away - after.minutes, step))
    # Some counter must rise along every connection, or crews could fly loops that miss the base.
    if rules.limits.max_legs is not None or not counters:
        legs = min(ceiling(rules.limits.max_legs), int(schedule.legs.sum()))
        step = schedule.legs[network.later]
        counters.append(Counter(before.legs + schedule.legs, legs - after.legs, step))
    return counters


def _formulate(
    network: Network, flights: list[int], counters: list[Counter], search: Search
) -> Formulation | None:
    """None if the run has to stop first."""
    problem, model = network.problem, cp_model.CpModel()
    covered = {flight: model.new_bool_var("") for flight in flights}
    used = [
        {flight: model.new_int_var(int(least[flight]), int(most[flight]), "") for flight in flights}
        for least, most, _ in counters
    ]
    arriving: dict[int, list[Any]] = {flight: [] for flight in flights}
    leaving: dict[int, list[Any]] = {flight: [] for flight in flights}
    choices: list[Any] = []
    pairs = zip(network.earlier.tolist(), network.later.tolist(), strict=True)
    for position, (earlier, later) in enumerate(pairs):
        if search.run.should_stop():
            return None
        search.run.budget.spend(WORK_PER_CONNECTION)
        choice = model.new_bool_var("")
        for group in (choices, leaving[earlier], arriving[later]):
            group.append(choice)
        for (least, most, steps), total in zip(counters, used, strict=True):
            if most[earlier] + (step := int(steps[position])) > least[later]:
                model.add(total[later] >= total[earlier] + step).only_enforce_if(choice)
    is_base = problem.is_base
    for ends, airport in (
        (arriving, problem.schedule.origin),
        (leaving, problem.schedule.destination),
    ):
        for flight in flights:
            if not is_base[airport[flight]]:
                model.add_exactly_one([*ends[flight], ~covered[flight]])
    costs = (float(problem.rules.cost.waiting) * network.gap).tolist()

    def plan_of(chosen: list[int]) -> Plan:
        return Plan(_follow(network, flights, _onward(network, Answer(chosen)))[0])

    hinted = _made_by(search.run.start, network) if search.run.start else []
    return Formulation(model, choices, costs, list(covered.values()), plan_of, hinted=hinted)


def _made_by(plan: Plan, network: Network) -> list[int]:
    """The positions of the connections that a plan makes."""
    index, onward = network.problem.schedule.index, np.full(network.problem.size, -1)
    for rotation in plan.rotations:
        for earlier, later in pairwise(rotation.operated):
            onward[index[earlier]] = index[later]
    return [int(each) for each in np.flatnonzero(onward[network.earlier] == network.later)]


def _first_fit(network: Network, flights: list[int], counters: list[Counter]) -> dict[int, int]:
    """A plan to fall back on: each crew takes the next free flight that leaves it a way home."""
    problem = network.problem
    is_base, later = problem.is_base, network.later.tolist()
    first = np.searchsorted(network.earlier, np.arange(problem.size + 1)).tolist()
    onward: dict[int, int] = {}
    taken: set[int] = set()
    for flight in (each for each in flights if is_base[problem.schedule.origin[each]]):
        used, path = [counter.least[flight] for counter in counters], {}
        position = first[flight]
        while position < first[flight + 1]:
            target = later[position]
            if target not in taken and target not in path:
                after = [
                    so_far + c.step[position] for so_far, c in zip(used, counters, strict=True)
                ]
                if all(so_far <= c.most[target] for so_far, c in zip(after, counters, strict=True)):
                    path[flight] = target
                    flight, used, position = target, after, first[target]
                    continue
            position += 1
        if is_base[problem.schedule.destination[flight]]:
            onward |= path
            taken.update(path.values())
    return onward


def _follow(
    network: Network, flights: list[int], onward: Mapping[int, int]
) -> tuple[list[Rotation], float]:
    """The chains that lead from the base and back, and the cost of their connections."""
    schedule, rules = network.problem.schedule, network.problem.rules
    base, rotations, successor = rules.bases[0], [], np.full(len(schedule), -1)
    for first in flights:
        if schedule.flights[first].origin == base:
            path = [first]
            while path[-1] in onward:
                path.append(onward[path[-1]])
            if schedule.flights[path[-1]].destination == base:
                rotations.append(Rotation(base, [Leg(schedule.names[each]) for each in path]))
                successor[path[:-1]] = path[1:]
    waiting = int(network.gap[successor[network.earlier] == network.later].sum())
    return rotations, rules.cost.waiting * waiting
