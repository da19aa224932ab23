"""Bounds that follow from the schedule alone, for plans that cover every flight."""

import numpy as np

from crewpair.crew.model.problem import CrewProblem


def unrestricted_waiting(problem: CrewProblem) -> int | None:
    """The least total waiting in minutes, if rotations had no limits: the paper's T_wait^unr.

    Away from the bases each arriving crew must take one departure, so each airport is a matching
    problem of its own. None where deadheads or optional flights lift that need, or an airport is
    unbalanced.

    Args:
        problem: The schedule and its rules.
    """
    schedule, rules = problem.schedule, problem.rules
    if rules.deadheads or rules.partial_cover or schedule.unbalanced_airports():
        return None
    outstation = ~problem.is_base
    arriving, leaving = outstation[schedule.destination], outstation[schedule.origin]
    least = min([rules.limits.min_connection, *rules.airport_values("min_connection").values()])
    ready, departure = schedule.arrival[arriving] + least, schedule.departure[leaving]
    if not len(ready):
        return 0
    if rules.period is None:
        return int(departure.sum() - ready.sum()) + least * len(ready)
    ready %= rules.period
    # Count crews on the ground through the period. However far the count dips below zero, that
    # many crews must wait over the period's end.
    airport = np.concatenate([schedule.destination[arriving], schedule.origin[leaving]])
    step = np.repeat([1, -1], len(ready))
    order = np.lexsort((-step, np.concatenate([ready, departure]), airport))
    first_events = np.flatnonzero(np.diff(airport[order], prepend=-1))
    overnight = -np.minimum.reduceat(np.cumsum(step[order]), first_events).sum()
    return int(departure.sum() - ready.sum() + overnight * rules.period) + least * len(ready)


def cost_floor(problem: CrewProblem, least_waiting: int | None) -> float | None:
    """Every required flight's minutes are credited, and the unrestricted waiting is paid for."""
    weights = problem.rules.cost
    if least_waiting is None and not weights.credit:
        return None
    flying = int(problem.schedule.duration[problem.schedule.required].sum())
    return weights.waiting * max(least_waiting or 0, 0) + weights.credit * flying
