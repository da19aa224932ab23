"""The table `credit`: the minutes that a rotation is paid for."""

from attrs import frozen

from crewpair.core.durations import clock_text, time_of_day
from crewpair.core.errors import InputError
from crewpair.crew.model import settings
from crewpair.crew.model.clocks import minutes_within
from crewpair.crew.model.timeline import Duty, TimedRotation


def _window(times: object) -> tuple[str, ...]:
    listed = times if isinstance(times, list | tuple) else ()
    window = tuple(clock_text(time_of_day(each)) for each in listed)
    if len(window) != 2 or window[0] == window[1]:
        raise InputError(f'night is {times!r}. Give two different times, as in ["22:00", "06:00"].')
    return window


@frozen(kw_only=True)
class Credit:
    """The minutes that a rotation is paid for.

    A duty earns the greatest of its legs' minutes, its guarantee and its rig. A rotation earns the
    greatest of its duties' sum, its rig and its guarantee. A duration may be given as a timedelta
    or "5h" too, and a share as "1/3.5".

    Attributes:
        duty_guarantee: The fewest minutes that a duty earns.
        deadhead_share: The share of ridden minutes that is credited.
        duty_rig: The share of its duty time that a duty earns at least.
        night_rig: That share for its minutes within `night`. By default it is the duty rig.
        night: Two times of day, in base time. By default, "22:00" and "06:00".
        trip_rig: The share of its time away that a rotation earns at least.
        daily_guarantee: The fewest minutes that a rotation earns for each of its days.
    """

    duty_guarantee: int = settings.minutes(0)
    deadhead_share: float = settings.share(0.5)
    duty_rig: float = settings.share(0)
    night_rig: float | None = settings.share(None)
    night: tuple[str, str] | None = settings.setting(None, "window", _window, None)
    trip_rig: float = settings.share(0)
    daily_guarantee: int = settings.minutes(0)

    __repr__ = settings.short_repr

    def of_duty(self, duty: Duty, rotation: TimedRotation) -> float:
        """The minutes that a duty earns.

        Args:
            duty: One of the rotation's duties.
            rotation: A rotation with its times, as `lay_out` gives it.
        """
        rigged = self.duty_rig and self.duty_rig * duty.length
        if self.night_rig is not None:
            night = minutes_within(rotation.base_time(duty.report), duty.length, self.night_window)
            rigged += (self.night_rig - self.duty_rig) * int(night)
        return max(self.duty_guarantee, duty.flying + self.deadhead_share * duty.riding, rigged)

    def of_rotation(self, rotation: TimedRotation) -> float:
        """The minutes that a rotation earns.

        Args:
            rotation: A rotation with its times, as `lay_out` gives it.
        """
        earned = sum([self.of_duty(duty, rotation) for duty in rotation.duties])
        daily = self.daily_guarantee and self.daily_guarantee * rotation.days
        return max(earned, daily, self.trip_rig and self.trip_rig * rotation.time_away)

    @property
    def night_window(self) -> tuple[int, int]:
        """`night` in minutes after midnight: 22:00 to 06:00, unless another is given."""
        opens, closes = self.night or ("22:00", "06:00")
        return time_of_day(opens), time_of_day(closes)
