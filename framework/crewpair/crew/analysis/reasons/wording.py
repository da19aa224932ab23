"""What each reason says. Its first clause names the cause, by which flights are counted."""

from collections.abc import Collection, Mapping, Sequence

from crewpair.core.result import Violation
from crewpair.crew.model.plan import Reason
from crewpair.crew.model.rotation import Rotation
from crewpair.crew.model.schedule import Flight

UNREACHABLE, NO_WAY_HOME = "No crew can reach it", "No crew can get home"
COMPETES = "It competes with other flights for the same crew"

NO_ROTATION = Reason("No legal rotation operates it.", proved=True)
STRANDED = Reason(
    "Every rotation for it rides as a passenger on a flight that no crew can operate.", proved=True
)
NONE_FOUND = Reason("No legal rotation was found that operates it, but not all could be tried.")
OUT_OF_TIME = Reason("The run ended before a rotation was found for it. Allow more time.")
NO_WIDER_PLAN = Reason(f"{COMPETES}, or a limit forbids it: no plan covers more flights.")
UNEXAMINED = Reason(
    "No rotation of this plan operates it: it may compete with other flights for the same "
    "crew, or a limit may forbid it. The solvers `columns` and `exact` look for the cause."
)


def unreachable(flight: Flight) -> Reason:
    text = f"{UNREACHABLE}: no flights lead from a base to {flight.origin} before it."
    return Reason(text, proved=True)


def no_way_home(flight: Flight, bases: Collection[str]) -> Reason:
    route = f"from {flight.destination} to {' or '.join(sorted(map(str, bases)))}"
    return Reason(f"{NO_WAY_HOME}: no flights lead {route} after it.", proved=True)


def too_tight(inbound: Flight, outbound: Flight, least: int) -> Reason:
    return Reason(
        "min_connection forbids it: every round trip with it has too short a connection, such as "
        f"{inbound.name} to {outbound.name} at {outbound.origin}: "
        f"{outbound.departure - inbound.arrival} minutes; the least is {least}.",
        proved=True,
    )


def excluded(rule: str, cause: str) -> Reason:
    return Reason(f"{rule} forbids it: {cause}.", proved=True)


def forbidden(
    rotation: Rotation, faults: Sequence[Violation], proved: bool, loosened: str | None = None
) -> Reason:
    """`loosened` is a setting that, if looser, would make the rotation legal."""
    rules = list(dict.fromkeys(fault.rule for fault in faults))
    if proved:
        verdict = f"forbid{'s' * (len(rules) == 1)} it: no legal rotation operates it"
    else:
        verdict = "may forbid it: no legal rotation was found that operates it"
    messages = ". ".join(dict.fromkeys(fault.message for fault in faults))
    text = f"{' and '.join(rules)} {verdict}. {rotation} would, but for this: {messages}."
    if loosened and loosened not in rules:
        text += f" A looser {loosened} would allow it too."
    return Reason(text, proved)


def competes(rotation: Rotation, covers_most: bool, imbalance: str | None) -> Reason:
    obstacle = "no plan covers more flights" if covers_most else "it does not fit the plan"
    text = f"{COMPETES}: {rotation} would operate it, but {obstacle}."
    return Reason(f"{text} {imbalance}" if imbalance else text)


def likely(imbalance: str | None) -> Reason:
    return Reason(f"{COMPETES}: {imbalance}") if imbalance else UNEXAMINED


def imbalance(flight: Flight, unbalanced: Mapping[str, tuple[int, int]]) -> str | None:
    """Whether too few crews land where the flight starts, or too few leave where it ends."""
    for airport, sign in ((flight.origin, -1), (flight.destination, 1)):
        arrivals, departures = unbalanced.get(airport, (0, 0))
        if (arrivals - departures) * sign > 0:
            return (
                f"{airport} is unbalanced (arrivals {arrivals}, departures {departures}). "
                "Add flights, or allow deadheads."
            )
    return None
