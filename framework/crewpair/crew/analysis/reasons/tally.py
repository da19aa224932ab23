"""Uncovered flights counted by cause, with what to try for each."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from attrs import frozen

from crewpair.core.durations import DAY
from crewpair.crew.analysis.reasons import wording
from crewpair.crew.model.moments import date_text
from crewpair.crew.model.plan import Reason
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.schedule import Flight

# How long before a flight its crew might have set out, if the rules do not say.
USUAL_TIME_AWAY = 4 * DAY
# A reason opens with its cause. One that a stored plan only claims keeps the words that say so.
HEADLINE = re.compile(r"(?:[^:]* says: )?.*?(?=: |\. |\.?$)", re.DOTALL)
AT_START = f"{wording.UNREACHABLE}, at the schedule's start"
AT_END = f"{wording.NO_WAY_HOME}, at the schedule's end"
# The first whose words are in a cause applies.
REMEDIES = {
    AT_START: "Its crew would have to set out before the first day.",
    AT_END: "Its crew would have to fly home after the last day.",
    wording.UNREACHABLE: "Look for a missing flight, add a base, or add flights with --rides.",
    wording.NO_WAY_HOME: "Look for a missing flight, add a base, or add flights with --rides.",
    wording.UNEXAMINED.text.partition(":")[0]: "Solve with `columns` or `exact` to find the cause.",
    wording.COMPETES: "Allow deadheads, or add flights to ride with --rides.",
    "forbid": "Check that rule, and try another value with --set.",
    "legal rotation": "Loosen the limits, add a base, or add flights with --rides.",
    "rides as a passenger": "Mend the other causes first.",
    "run ended": "Raise --time-limit or --work-limit.",
}


@frozen
class Cause:
    """Flights that are uncovered for one cause.

    Attributes:
        title: The cause.
        reasons: Each flight's full reason, by name.
        remedy: What to try.
        at_edge: Whether they are lost only because a dated schedule starts or ends.
    """

    title: str
    reasons: Mapping[str, Reason]
    remedy: str = ""
    at_edge: bool = False

    @property
    def count(self) -> int:
        """The number of flights."""
        return len(self.reasons)


def tally_uncovered(problem: CrewProblem, reasons: Mapping[str, Reason]) -> list[Cause]:
    """Uncovered flights by cause: the causes that the user can mend first, by count.

    Args:
        problem: The schedule and its rules.
        reasons: What `explain_uncovered` gives.
    """
    groups: dict[str, dict[str, Reason]] = defaultdict(dict)
    for name, title in _titles(problem, reasons):
        groups[title][name] = reasons[name]
    causes = [
        Cause(title, members, _remedy(problem, title), title in (AT_START, AT_END))
        for title, members in groups.items()
    ]
    return sorted(causes, key=lambda cause: (cause.at_edge, -cause.count))


def edge_advice(problem: CrewProblem, causes: list[Cause]) -> str | None:
    """The flags that help, if flights are lost at the start or the end of a dated schedule.

    Args:
        problem: The schedule and its rules.
        causes: What `tally_uncovered` gives.
    """
    schedule = problem.schedule
    if not causes or problem.rules.period:
        return None
    lost = {cause.title: [schedule[name] for name in cause.reasons] for cause in causes}
    early, late = lost.pop(AT_START, []), lost.pop(AT_END, [])
    first, last = _span(problem)
    if last - first > 3 * DAY:
        # On the outermost days, few flights join an outstation to a base, and a rule is blamed.
        others = [flight for flights in lost.values() for flight in flights]
        bases = problem.rules.bases
        early += [f for f in others if f.departure < first + DAY and f.origin not in bases]
        late += [f for f in others if f.arrival > last - DAY and f.destination not in bases]
    if not early and not late:
        return None
    advice = (
        "Keep some days on each side of those that you plan, and name the days to cover with "
        "--cover-from and --cover-to"
    )
    if schedule.has_dates:
        start = max((max(_days(problem, each)) + 1 for each in early), default=first // DAY)
        end = min((min(_days(problem, each)) - 1 for each in late), default=last // DAY)
        if start <= end:
            advice += f", such as --cover-from {date_text(start)} --cover-to {date_text(end)}"
    else:
        advice += " (they need a schedule with dates)"
    return f"{advice}. --lock carries in last month's rotations, and --rides adds flights to ride."


def _titles(problem: CrewProblem, reasons: Mapping[str, Reason]) -> Iterator[tuple[str, str]]:
    if not reasons:
        return
    first, last = _span(problem)
    reach = problem.rules.limits.max_time_away or USUAL_TIME_AWAY
    for name, reason in reasons.items():
        title = HEADLINE.findall(reason.text)[0]
        if not problem.rules.period:
            flight = problem.schedule[name]
            if title == wording.UNREACHABLE and flight.arrival - reach < first:
                title = AT_START
            elif title == wording.NO_WAY_HOME and flight.departure + reach > last:
                title = AT_END
        yield name, title


def _remedy(problem: CrewProblem, title: str) -> str:
    remedy = next((text for words, text in REMEDIES.items() if words in title), "")
    if remedy == REMEDIES[wording.COMPETES] and problem.rules.deadheads:
        return "Allow more time or more deadheads, or add flights to ride with --rides."
    return remedy


def _span(problem: CrewProblem) -> tuple[int, int]:
    return int(problem.schedule.departure.min()), int(problem.schedule.arrival.max())


def _days(problem: CrewProblem, flight: Flight) -> tuple[int, int]:
    """Its day in UTC and at its origin. The user's file may keep either clock."""
    clocks, moment = problem.clocks, flight.departure
    local = clocks.local(moment, flight.origin) if clocks.find_zone(flight.origin) else moment
    return moment // DAY, local // DAY
