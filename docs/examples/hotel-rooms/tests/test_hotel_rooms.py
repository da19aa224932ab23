import pytest
from crewpair_hotel_rooms import HotelRooms

import crewpair
from crewpair.crew import Costs, CrewProblem, Flight, Limits, Rules, Schedule
from crewpair.testing import RuleChecks

HOUR = 60
# Two crews reach Reykjavík in the evening. Both can sleep there and fly home for nothing, or one
# can ride home at once, on a ticket.
FLIGHTS = [
    Flight("out-1", "GLA", "KEF", 16 * HOUR, 18 * HOUR),
    Flight("out-2", "GLA", "KEF", 17 * HOUR, 19 * HOUR),
    Flight("late", "KEF", "GLA", 20 * HOUR, 22 * HOUR, cover="ride"),
    Flight("home-1", "KEF", "GLA", 32 * HOUR, 34 * HOUR, cover="optional"),
    Flight("home-2", "KEF", "GLA", 33 * HOUR, 35 * HOUR, cover="optional"),
]


class TestHotelRooms(RuleChecks):
    rule = HotelRooms("BOS", rooms=0)


def solve(rule):
    limits, cost = Limits(min_rest=10 * HOUR), Costs(waiting=0, ticket=300)
    rules = Rules("GLA", deadheads=True, limits=limits, cost=cost, custom=[rule])
    return crewpair.solve(CrewProblem(Schedule.from_flights(FLIGHTS), rules), "exact")


@pytest.mark.parametrize(
    ("rooms", "miss", "cost"), [(2, 1000, 0), (1, 1000, 300), (0, 1000, 600), (1, 120, 120)]
)
def test_a_crew_rides_home_unless_it_has_a_room_or_one_more_is_cheaper(rooms, miss, cost):
    result = solve(HotelRooms("KEF", rooms, miss))
    assert (result.status, result.cost) == ("optimal", cost)


def test_a_misspelt_city_is_refused():
    with pytest.raises(crewpair.DeclinedError, match="Check its options"):
        solve(HotelRooms("KFE", rooms=1))
