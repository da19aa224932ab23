from attrs import frozen

from crewpair import Outcome, hookimpl
from crewpair.crew import Breach, Leg, Minutes, Plan, Rotation, judge_rotation, pieces


@frozen
class MaxSit:
    """Limits the wait between two legs of a duty."""

    name = "max-sit"
    minutes: Minutes = 180

    def judge(self, rotation):
        for inbound, outbound in rotation.connections:
            if (sit := outbound.start - inbound.end) > self.minutes:
                yield Breach(f"{sit} minutes; the limit is {self.minutes}", sit, self.minutes)

    def compile(self, legs):
        return [pieces.ConnectionLimit(most=self.minutes)]


@frozen
class Greedy:
    """Sends each crew on the earliest legal flight, until it is home."""

    name = "greedy"
    problem_kind = "crew"
    takes = ("rotation rules", "cover")

    def decline(self, problem):
        if problem.size > 5000:
            return "it is too slow above 5,000 flights"
        return None

    def solve(self, problem, run):
        rotations = []
        crewed = set()
        for first in sorted(problem.schedule, key=lambda flight: flight.departure):
            if run.should_stop():
                break
            trip = trip_from(problem, first, crewed)
            if trip:
                rotations.append(as_rotation(trip))
                crewed.update(trip)
        return Outcome(Plan(rotations))


def trip_from(problem, first, crewed):
    """The flights of a round trip that starts with `first`, or None if the crew gets stuck."""
    trip = [first]
    if first in crewed or not is_legal_so_far(problem, trip):
        return None
    while trip[-1].destination != first.origin:
        onward = next_flight(problem, trip, crewed)
        if onward is None:
            return None
        trip.append(onward)
    return trip


def next_flight(problem, trip, crewed):
    """The soonest flight without a crew that may follow the trip, or None."""
    last = trip[-1]
    departures = [flight for flight in problem.schedule if flight.origin == last.destination]
    # `gap` knows that a repeating schedule's flights come round again.
    departures.sort(key=lambda flight: problem.rules.gap(last.arrival, flight.departure))
    for flight in departures:
        if flight not in crewed and is_legal_so_far(problem, [*trip, flight]):
            return flight
    return None


def is_legal_so_far(problem, trip):
    """Until it is home, a trip breaks the rule "route". It must break no other."""
    verdict = judge_rotation(problem, as_rotation(trip))
    return all(violation.rule == "route" for violation in verdict.violations)


def as_rotation(trip):
    return Rotation(base=trip[0].origin, legs=[Leg(flight.name) for flight in trip])


@hookimpl
def crewpair_rules():
    return [MaxSit]


@hookimpl
def crewpair_solvers():
    return [Greedy]
