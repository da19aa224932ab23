"""The tables `house`: an airline's own rules, which count things in its rotations."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime
from functools import cached_property
from numbers import Real
from typing import Any

from attrs import frozen

from crewpair.core.errors import InputError, shorten, suggest
from crewpair.crew.model import settings
from crewpair.crew.model.conditions import (
    KINDS,
    Condition,
    ConditionError,
    parse_conditions,
    plain_conditions,
)
from crewpair.crew.model.moments import EPOCH

# A least value rewards what it counts, which solvers allow only at a rotation's two ends.
MAY_HAVE_LEAST, HAVE_DATES = ("rotations", "days"), ("rotations", "days", "nights")
RANGE_KEYS = ("min", "max", "min_share", "max_share")
# Each day is a row for the solver.
MOST_DAYS = 1000


def _check_kind(key: str, value: object) -> None:
    if value != "" and not (isinstance(value, str) and value in KINDS):
        raise InputError(f"{key} is {value!r}. {suggest(str(value), KINDS)}")


def _check_where(key: str, value: object) -> None:
    if not isinstance(value, dict):
        raise InputError(f"{key} is {value!r}. Write a table, as in {key} = {{ days.min = 4 }}.")


def _check_share(key: str, value: Any) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1:
        percent = settings.number(str(value).removesuffix("%"))
        meant = percent / 100 if isinstance(percent, int | float) and 0 < percent <= 100 else 0.6
        raise InputError(f"{key} is {value!r}. Give a share from 0 to 1, such as {meant:g}.")


def _dates(given: object) -> tuple[str, str]:
    listed = given if isinstance(given, list | tuple) else ()
    with suppress(ValueError):
        first, last = (
            date.fromisoformat(str(each.date() if isinstance(each, datetime) else each).strip())
            for each in listed
        )
        if 0 <= (last - first).days < MOST_DAYS:
            return first.isoformat(), last.isoformat()
    raise InputError(
        f"each_day is {given!r}. Give the first day and then the last, fewer than {MOST_DAYS:,} "
        'days apart, as in ["2027-05-01", "2027-05-31"].'
    )


@frozen(kw_only=True, slots=False)
class HouseRule:
    """Counts something, and forbids it, prices it, or holds the plan's count within a range.

    Attributes:
        count: "legs", "connections", "duties", "rests", "nights", "rotations" or "days".
        bases: The codes of the bases whose rotations count. Without them, all do.
        where: Conditions that must all hold, as in `{"minutes": {"min": "12h"}}`.
        forbid: Whether a rotation with any such thing is illegal.
        price: The cost of each.
        min: The fewest in the plan.
        max: The most in the plan.
        min_share: Their least share of all things of that kind at those bases, from 0 to 1.
        max_share: Their greatest share.
        each_day: A first and a last date. The range then holds on each day by itself.
        miss: The cost of each one outside the range.
    """

    count: str = settings.setting("", "choice", lambda text: text, _check_kind)
    bases: tuple[str, ...] = settings.codes(may_be_empty=False)
    where: Mapping[str, Any] | None = settings.setting(
        None, "where", plain_conditions, _check_where
    )
    forbid: bool = settings.flag(False)
    price: float = settings.weight(0)
    min: float | None = settings.weight(None)
    max: float | None = settings.weight(None)
    min_share: float | None = settings.setting(None, "share", settings.fraction, _check_share)
    max_share: float | None = settings.setting(None, "share", settings.fraction, _check_share)
    each_day: tuple[str, str] | None = settings.setting(None, "window", _dates, None)
    miss: float | None = settings.weight(None)

    __repr__ = settings.short_repr

    def __hash__(self) -> int:
        return hash((self.count, self.bases))

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        """`where`, as a test of each fact."""
        return parse_conditions(self.count, self.where or {})

    @property
    def has_range(self) -> bool:
        """Whether it has a least or a most, as a number or as a share."""
        return any(getattr(self, key) is not None for key in RANGE_KEYS)

    @cached_property
    def days(self) -> range | None:
        """`each_day`, as days since 1970."""
        if self.each_day is None:
            return None
        first, last = ((date.fromisoformat(each) - EPOCH.date()).days for each in self.each_day)
        return range(first, last + 1)

    def outside(self, count: float, whole: float) -> float:
        """By how many a count misses the range.

        Args:
            count: The things that meet the conditions.
            whole: All things of that kind at those bases.
        """
        most = count if self.max is None else self.max
        most_share = 1 if self.max_share is None else self.max_share
        by_number = max(0, (self.min or 0) - count, count - most)
        by_share = max(0, (self.min_share or 0) * whole - count, count - most_share * whole)
        # A share of a whole number can be a hair off in floating point.
        return by_number + (by_share if by_share > 1e-13 * whole else 0)


def house_faults(
    house: Mapping[str, HouseRule], bases: Sequence[str], period: int | None
) -> Iterator[tuple[str, str, str]]:
    """Each fault's table, its key, and a message."""
    for name, rule in house.items():
        for key, message in _faults(rule, bases, period):
            yield f"house.{name}", key, f"house.{name}: {message}"


def _faults(rule: HouseRule, bases: Sequence[str], period: int | None) -> Iterator[tuple[str, str]]:
    if not rule.count:
        yield "count", f'it counts nothing. Add count = "KIND", one of: {", ".join(KINDS)}.'
        return
    try:
        parse_conditions(rule.count, rule.where or {})
    except ConditionError as error:
        yield f"where.{error.key}", error.message
    if strangers := [code for code in rule.bases if code not in bases]:
        fault = f"'{strangers[0]}' is not one of the bases, {shorten(bases, 8)}"
        yield "bases", f"{fault} (--base replaces the file's). Add it to them, or remove it here."
    given = [key for key in RANGE_KEYS if getattr(rule, key) is not None]
    if given and rule.miss is None:
        yield given[0], "a range needs a price for each one outside it. Add, say, miss = 1000."
    for key in given if rule.count not in MAY_HAVE_LEAST else ():
        if key != "max":
            yield key, f"only rotations and days may have {key}. For {rule.count}, give max."
    for least, most in (RANGE_KEYS[:2], RANGE_KEYS[2:]):
        if {least, most} <= {*given} and getattr(rule, most) < getattr(rule, least):
            yield most, f"{most} is below {least}. Raise the one or lower the other."
    if rule.each_day and rule.count not in HAVE_DATES:
        yield "each_day", f"{rule.count} have no date. Count one of: {', '.join(HAVE_DATES)}."
    elif rule.each_day and period is not None:
        yield "each_day", "a schedule that repeats has no dates. Remove each_day, or period."
