"""Giving a rotation its times, and cutting it into duties."""

import math

from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rotation import Rotation
from crewpair.crew.model.timeline import Duty, TimedLeg, TimedRotation


def lay_out(problem: CrewProblem, rotation: Rotation) -> TimedRotation:
    """Give each leg its times. An unknown flight, or no leg at all, is a `LookupError`.

    Args:
        problem: The schedule and its rules.
        rotation: The rotation to lay out.
    """
    if not rotation.legs:
        raise IndexError("a rotation needs a leg")
    rules, flights, index = problem.rules, problem.schedule.flights, problem.schedule.index
    rest = math.inf if (least := rules.min_rest) is None else least
    duties: list[Duty] = []
    legs: list[TimedLeg] = []
    briefing, end, place = 0, 0, ""
    period, least_gap, by_airport = rules.period, rules.limits.min_connection, bool(rules.airports)
    for leg in rotation.legs:
        flight = flights[index[leg.flight]]
        start = flight.departure
        if legs:
            # This is `Rules.gap`, written out because it runs for every leg of a large plan.
            gap = start - end
            if period is not None:
                soonest = rules.min_connection(place) if by_airport else least_gap
                gap = (gap - soonest) % period + soonest
            start = end + gap
            if gap >= rest:
                debriefing = rules.debriefing(place)
                if gap - debriefing - rules.briefing(flight.origin, leg.deadhead) >= rest:
                    duties.append(Duty(tuple(legs), briefing, debriefing))
                    legs = []
        if not legs:
            briefing = rules.briefing(flight.origin, leg.deadhead)
        end, place = start + flight.arrival - flight.departure, flight.destination
        legs.append(TimedLeg(flight, start, end, leg.deadhead))
    last = Duty(tuple(legs), briefing, rules.debriefing(place))
    return TimedRotation(rotation.base, (*duties, last), problem.clocks, rules.day_ends)
