"""Every leg that a rotation could take, as arrays: what a rule compiles against."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crewpair.core.durations import DAY
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.schedule import Integers


class Timetable:
    """Two legs for each departure: number 2n operates the nth, and 2n + 1 rides it.

    Each array has an entry for each leg, and times are minutes. `base` is a column with a row for
    each base, so that `legs.destination == legs.base` has one for each base and leg. Airports are
    positions in `airports`. `report` and `release` are those of a duty that starts or ends with the
    leg.

    Args:
        problem: The schedule and its rules.
        flights: Positions in the schedule, which a repeating one may list again. By default, all.
        departures: Their minutes, which may lie in later periods. By default, the schedule's.
    """

    def __init__(
        self,
        problem: CrewProblem,
        flights: Integers | None = None,
        departures: Integers | None = None,
    ) -> None:
        schedule, rules = problem.schedule, problem.rules
        chosen = np.arange(problem.size) if flights is None else flights
        self.problem, self.airports = problem, schedule.airports
        self.base: Integers = np.flatnonzero(problem.is_base)[:, None]
        self.flight: Integers = np.repeat(chosen, 2)
        self.deadhead = np.tile([False, True], len(chosen))
        self.origin: Integers = schedule.origin[self.flight]
        self.destination: Integers = schedule.destination[self.flight]
        self.duration: Integers = schedule.duration[self.flight]
        self.count: Integers = schedule.legs[self.flight]
        self.departure: Integers = np.repeat(
            schedule.departure[chosen] if departures is None else departures, 2
        )
        self.arrival: Integers = self.departure + self.duration
        self.flying: Integers = self.duration * ~self.deadhead
        self.operated: Integers = self.count * ~self.deadhead
        self.ride_only = ~schedule.operable[self.flight]
        briefing = self.by_airport(lambda code: [rules.briefing(code, each) for each in (0, 1)], 2)
        self.report: Integers = self.departure - briefing[self.origin, 1 * self.deadhead]
        self.release: Integers = self.arrival + self.by_airport(rules.debriefing)[self.destination]
        self.min_connection: Integers = self.by_airport(rules.min_connection)[self.destination]

    def __len__(self) -> int:
        return len(self.flight)

    def by_airport(self, value: Callable[[str], Any], *shape: int) -> NDArray[Any]:
        """A function of the airport's code as an array, to index by `origin` or `destination`.

        Args:
            value: Is given each airport's code.
            *shape: The shape of each value, if it is more than one number.
        """
        values = np.array([value(code) for code in self.airports] or np.zeros(0, np.int64))
        return values.reshape(len(self.airports), *shape)

    def local(self, moments: ArrayLike, airports: ArrayLike) -> Integers:
        """Moments on those airports' clocks. The remainder by 1440 is the time of day.

        Args:
            moments: In the schedule's minutes, which are UTC.
            airports: Positions in `airports`.
        """
        clocks, used = self.problem.clocks, np.unique(airports).tolist()
        clocks.need_zones(self.airports[airport] for airport in used)
        times, places = np.broadcast_arrays(moments, airports)
        in_zone: dict[object, list[int]] = {}
        for airport in used:
            in_zone.setdefault(clocks.zone(self.airports[airport]), []).append(airport)
        shown = np.empty(times.shape, np.int64)
        for group in in_zone.values():
            there = np.isin(places, group)
            shown[there] = clocks.local_times(times[there], self.airports[group[0]])
        return shown

    def base_time(self, moments: ArrayLike) -> Integers:
        """Each leg's moment on each base's clock.

        Args:
            moments: In the schedule's minutes, which are UTC.
        """
        return self.local(moments, self.base)

    def longitude(self, airports: ArrayLike) -> NDArray[np.float64]:
        """Degrees east.

        Args:
            airports: Positions in `airports`.
        """
        return np.asarray(
            np.take(self.problem.clocks.longitudes(self.airports), np.asarray(airports))
        )

    def changes_aircraft(self, inbound: ArrayLike, outbound: ArrayLike) -> NDArray[np.bool_]:
        """Whether connecting from one leg to the other is a change of aircraft.

        Args:
            inbound: The numbers of the arriving legs.
            outbound: The numbers of the departing legs.
        """
        one, other = self.aircraft[np.asarray(inbound)], self.aircraft[np.asarray(outbound)]
        return np.asarray((one != other) | (one < 0))

    @cached_property
    def aircraft(self) -> Integers:
        """A number for each tail, or -1 where it is unknown."""
        tails = self.problem.schedule.aircraft or ("",) * self.problem.size
        numbers = np.unique(["", *tails], return_inverse=True)[1][1:] - 1
        return np.asarray(numbers[self.flight], np.int64)

    @cached_property
    def first_day(self) -> Integers:
        """For each base and leg, the calendar day of a rotation that starts with it."""
        return self.base_time(self.report) // DAY

    @cached_property
    def last_day(self) -> Integers:
        """For each base and leg, the last calendar day of a rotation that ends with it."""
        return (self.base_time(self.release) - self.problem.rules.day_ends) // DAY
