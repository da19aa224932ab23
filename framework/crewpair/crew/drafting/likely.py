"""Where an airline's crews are likely to live, and the regulation that they likely fly under."""

from collections.abc import Iterable

import numpy as np
from attrs import frozen

from crewpair.crew.model.clocks import Clocks, known_airport
from crewpair.crew.model.rulebook import Rules
from crewpair.crew.model.schedule import Flags, Schedule

# A further base has at least this share of the busiest airport's departures, this many times
# those of an average airport, and this many routes.
SHARE_OF_BUSIEST, TIMES_AVERAGE, LEAST_ROUTES = 0.25, 2, 3
# Each base adds to a solver's work.
MOST_HUBS = 8

# ISO country codes: the United States and its territories, and the members of EASA.
FAR117_COUNTRIES = {"US", "PR", "VI", "GU", "AS", "MP"}
EASA_COUNTRIES = {
    *("AT", "BE", "BG", "CH", "CY", "CZ", "DE", "DK", "EE", "ES", "FI", "FR", "GR", "HR", "HU"),
    *("IE", "IS", "IT", "LI", "LT", "LU", "LV", "MT", "NL", "NO", "PL", "PT", "RO", "SE", "SI"),
    "SK",
}


@frozen
class Traffic:
    """An airport's departures that a crew may operate, their share of all, and its routes."""

    code: str
    departures: int
    share: float
    routes: int

    def __str__(self) -> str:
        places = f"{self.routes} airport{'s' * (self.routes != 1)}"
        return f"{self.share:.0%} of the departures ({self.departures:,}), to {places}"


def traffic_by_airport(schedule: Schedule) -> list[Traffic]:
    """The busiest first. Between equals, the one that the schedule starts from."""
    found = []
    for index, code in enumerate(schedule.airports):
        leaving = schedule.operable & (schedule.origin == index)
        if count := int(leaving.sum()):
            routes = len(np.unique(schedule.destination[leaving]))
            traffic = Traffic(code, count, count / int(schedule.operable.sum()), routes)
            found.append(((-count, -routes, int(schedule.departure[leaving].min())), traffic))
    return [traffic for _, traffic in sorted(found, key=lambda pair: pair[0])]


def likely_bases(schedule: Schedule, ranked: list[Traffic]) -> dict[str, str]:
    """The hubs, and an airport in each part of the network that they miss, each with the reason."""
    busiest, *others = ranked
    least = max(SHARE_OF_BUSIEST * busiest.share, TIMES_AVERAGE / len(ranked))
    hubs = [each for each in others if each.share >= least and each.routes >= LEAST_ROUTES]
    bases = {busiest.code: f"the busiest airport, with {busiest}"}
    bases |= {each.code: f"a hub, with {each}" for each in hubs[: MOST_HUBS - 1]}
    together = _round_trips(schedule)
    served = np.asarray(together[[schedule.airports.index(code) for code in bases]].any(axis=0))
    for each in others:
        index = schedule.airports.index(each.code)
        if not served[index] and together[index].any():
            bases[each.code] = f"no round trip joins it to the bases above; it has {each}"
            served |= together[index]
    return bases


def _round_trips(schedule: Schedule) -> Flags:
    """Whether routes lead from each airport to each other one, and back."""
    reach = np.zeros((len(schedule.airports),) * 2, np.bool_)
    reach[schedule.origin, schedule.destination] = True
    for via in range(len(reach)):
        reach[reach[:, via]] |= reach[via]
    return np.asarray(reach & reach.T)


def likely_regulation(base: str) -> tuple[str, str]:
    """A regulation for an airline with this main base, and the reason."""
    country = known_airport(base).get("country")
    if country in FAR117_COUNTRIES:
        return "far117", f"{base} is in the United States"
    if country in EASA_COUNTRIES:
        return "easa", f"{base} is in a member state of EASA"
    # Of the two, it lets a crew go further from home.
    return "far117", f"a stand-in, as the regulation at {base} is not built in"


def missing_places(airports: Iterable[str], regulation: object, given: Rules) -> dict[str, object]:
    """The keys that a regulation needs for airports that are unknown, each with an example."""
    clocks = Clocks(given.zones)
    placed = {code.upper() for code in given.airport_values("longitude")}
    missing: dict[str, object] = {}
    for code in airports:
        if not clocks.find_zone(code):
            missing[f'zones."{code}"'] = "Europe/Oslo"
        if regulation == "far117" and code.upper() not in placed and not known_airport(code):
            missing[f'airports."{code}".longitude'] = 11.1
    return missing
