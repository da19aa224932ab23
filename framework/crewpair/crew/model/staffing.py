"""The tables `staffing`: how much credit the crews of each base can fly."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

from attrs import frozen

from crewpair.crew.model import settings
from crewpair.crew.model.credit import Credit
from crewpair.crew.model.timeline import TimedRotation


@frozen(kw_only=True)
class Staffing:
    """The range for the total credit of some bases' rotations.

    Attributes:
        min_credit: The fewest minutes. A timedelta or "900h" is taken too.
        max_credit: The most minutes, or None for no limit.
        bases: Their codes. Without them, the range's own name is its one base.
    """

    min_credit: float = settings.setting(0, "minutes", *settings.FRACTIONAL_MINUTES)
    max_credit: float | None = settings.setting(None, "minutes", *settings.FRACTIONAL_MINUTES)
    bases: tuple[str, ...] = settings.codes()

    __repr__ = settings.short_repr

    def outside(self, credit: float) -> float:
        """The minutes by which a total falls short of the range, or exceeds it.

        Args:
            credit: The total, in minutes.
        """
        most = math.inf if self.max_credit is None else self.max_credit
        return max(0.0, self.min_credit - credit, credit - most)


@frozen
class StaffingLevel:
    """The credit that some bases earn in a plan. `range` is None for a base that has none."""

    name: str
    bases: tuple[str, ...]
    credit: float
    range: Staffing | None = None

    @property
    def excess(self) -> float:
        """Minutes above the range, or, if negative, below it."""
        if self.range is None:
            return 0.0
        outside = self.range.outside(self.credit)
        return -outside if self.credit < self.range.min_credit else outside


def staffing_levels(
    ranges: Mapping[str, Staffing], earned: Mapping[str, float]
) -> list[StaffingLevel]:
    """A level for each range, from each base's credit."""
    levels = []
    for name, each in ranges.items():
        bases = each.bases or (name,)
        credit = math.fsum(earned.get(base, 0) for base in bases)
        levels.append(StaffingLevel(name, bases, credit, each))
    return levels


def credit_by_base(credit: Credit, rotations: Iterable[TimedRotation]) -> dict[str, float]:
    """The minutes that each base's rotations earn together.

    Args:
        credit: The rules' `credit`.
        rotations: Rotations with their times, as `lay_out` gives them.
    """
    earned = defaultdict(list)
    for rotation in rotations:
        earned[rotation.base].append(credit.of_rotation(rotation))
    return {base: math.fsum(earned[base]) for base in sorted(earned)}
