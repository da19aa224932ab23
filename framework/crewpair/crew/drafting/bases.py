"""The airports where crews are likely to live."""

import numpy as np
from attrs import frozen

from crewpair.crew.model.schedule import Flags, Schedule

# A further base has at least this share of the busiest airport's departures, this many times
# those of an average airport, and this many routes.
SHARE_OF_BUSIEST, TIMES_AVERAGE, LEAST_ROUTES = 0.25, 2, 3
# Each base adds to a solver's work.
MOST_HUBS = 8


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
