from attrs import frozen

from crewpair import hookimpl
from crewpair.crew import pieces


@frozen
class HotelRooms:
    """Caps the crews that rest in a city at 03:00, each night. Each one too many costs `miss`."""

    name = "hotel-rooms"
    city: str
    rooms: int
    miss: float = 1000

    def judge(self, rotation):
        return None

    def price_plan(self, rotations):
        nights = []
        for trip in (each for each in rotations if any(duty.operated for duty in each.duties)):
            stays = [(a.release, b.report) for a, b in trip.rests if b.origin == self.city]
            for stay in stays:
                nights += range(*((trip.local(end, self.city) - 180) // 1440 for end in stay))
        return self.miss * sum(max(0, nights.count(night) - self.rooms) for night in set(nights))

    def compile(self, legs):
        here = legs.by_airport(lambda code: code == self.city)[legs.destination]
        come = (legs.local(legs.release, legs.destination) - 180) // 1440
        go = (legs.local(legs.report, legs.origin) - 180) // 1440
        for night in range(min(come[here]), max(*come, *go) + 1) if any(here) else ():
            room = pieces.RestPrice(lambda a, b, n=night: here[a] & (come[a] <= n) & (n < go[b]))
            yield pieces.PlanRow(room, price=self.miss, most=self.rooms)


@hookimpl
def crewpair_rules():
    return [HotelRooms]
