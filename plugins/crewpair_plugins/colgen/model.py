"""The rows of a problem. Its columns are too many to list, so a pricer finds them."""

from enum import IntEnum
from functools import cached_property

import numpy as np
from attrs import evolve, field, frozen
from numpy.typing import ArrayLike

from crewpair import PluginError
from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns

BY_ROW = ("senses", "guess", "floor", "urgent", "closed", "usable")


class Sense(IntEnum):
    """How many of a plan's columns cover a row: exactly one, at most one, or at least one."""

    EXACTLY = 0
    AT_MOST = 1
    AT_LEAST = 2


def _floats(given: ArrayLike) -> Floats:
    return np.array(given, np.float64)


def _flags(given: ArrayLike) -> Flags:
    return np.array(given, np.bool_)


def _senses(given: ArrayLike) -> Integers:
    return np.array(given, np.int64, ndmin=1)


def _spread(self: object, names: tuple[str, ...], count: int) -> None:
    """In these fields, one value stands for a value in each row."""
    for name in names:
        if (values := getattr(self, name)).shape == ():
            object.__setattr__(self, name, np.full(count, values))
        elif values.shape != (count,):
            raise PluginError(
                f"{type(self).__name__}.{name} has the shape {values.shape}. Give one value, or "
                f"one for each of the {count} rows."
            )


@frozen(eq=False)
class SideRows:
    """Ranges for sums over a plan's columns. A plan may miss a range, and then pays.

    Attributes:
        price: For each side row, the price of a unit outside its range.
        least: The lowest total.
        most: The highest total.
        most_reward: The most that the pricer can take off a column's cost for each unit.
        worth: A price for every unit, within the range or not. Only the engine sets it, to steer
            its search, and it is in the costs that a master is given.
    """

    price: Floats = field(converter=_floats, default=())
    least: Floats = field(converter=_floats, default=-np.inf)
    most: Floats = field(converter=_floats, default=np.inf)
    most_reward: Floats = field(converter=_floats, default=np.inf)
    worth: Floats = field(converter=_floats, default=0.0, kw_only=True)

    def __attrs_post_init__(self) -> None:
        _spread(self, ("price", "least", "most", "most_reward", "worth"), self.price.size)

    def __len__(self) -> int:
        return len(self.price)

    @property
    def dual_limits(self) -> tuple[Floats, Floats]:
        """A dual is a charge on a total that would be too high, or a reward, which is negative,
        for one that would be too low. It never exceeds the price of missing the range."""
        reward = np.minimum(self.price, self.most_reward) * (self.least > -np.inf)
        return -reward, self.price * (self.most < np.inf)

    def penalty(self, totals: Floats) -> Floats:
        """The price of these totals, whose last axis has an entry for each side row."""
        return np.asarray(self.outside(totals) @ self.price + totals @ self.worth)

    def outside(self, totals: Floats) -> Floats:
        """By how much each total misses its range."""
        return np.maximum(0, np.maximum(self.least - totals, totals - self.most))

    def cost_of(self, plan: Columns) -> float:
        """A plan's whole cost."""
        return float(plan.cost.sum() + self.penalty(plan.totals(len(self))))

    def after(self, taken: Columns) -> "SideRows":
        """What some columns leave of the ranges for the others."""
        if not len(self):
            return self
        totals = taken.totals(len(self))
        return evolve(self, least=self.least - totals, most=self.most - totals)

    def dual_value(self, duals: Floats) -> float:
        """What the duals add to a bound: they are refunded on the end of the range that binds."""
        duals = duals - self.worth
        ends = np.where(duals > 0, self.most, self.least)
        return -float(duals[duals != 0] @ ends[duals != 0])


@frozen(eq=False)
class Model:
    """What a plan must do: cover as many of the rows that need it as can be, at the least cost.

    No cost is negative, and each of a plan's columns covers some row that no other does. A passive
    entry is allowed only on a row that the plan covers, or that needs no cover.

    Attributes:
        senses: For each row, its `Sense`.
        guess: About what a good plan pays to cover each row. Only the order of magnitude matters.
        side: The rows across the plan.
        floor: For each row, a part of the cost of every column that covers it. It gives a bound.
        urgent: The rows of which one is worth more than all the others.
        closed: The rows that no column may cover.
        usable: The rows that may have passive entries.
        follow_ons: Whether the pricer keeps to `Fixings.following`, which makes for finer dives.
        span: If the rows are in order of time, how many pass during a typical column.
        cyclic: Whether the first row then follows the last.
        cost_step: A number that every plan's cost is a multiple of, or 0.
        pricing_error: The most that rounding in the pricer can hide of a reduced cost.
        fixed_cost: A cost that every plan has.
    """

    senses: Integers = field(converter=_senses)
    guess: Floats = field(converter=_floats, default=1.0)
    side: SideRows = field(factory=SideRows, kw_only=True)
    floor: Floats = field(converter=_floats, default=0.0, kw_only=True)
    urgent: Flags = field(converter=_flags, default=False, kw_only=True)
    closed: Flags = field(converter=_flags, default=False, kw_only=True)
    usable: Flags = field(converter=_flags, default=True, kw_only=True)
    follow_ons: bool = field(default=False, kw_only=True)
    span: float = field(default=np.inf, kw_only=True)
    cyclic: bool = field(default=False, kw_only=True)
    cost_step: float = field(default=0.0, kw_only=True)
    pricing_error: float = field(default=0.0, kw_only=True)
    fixed_cost: float = field(default=0.0, kw_only=True)

    def __attrs_post_init__(self) -> None:
        _spread(self, BY_ROW, self.size)

    @property
    def size(self) -> int:
        """The number of rows."""
        return len(self.senses)

    @cached_property
    def required(self) -> Flags:
        """The rows that need a cover."""
        return np.asarray(self.senses != Sense.AT_MOST)

    @cached_property
    def shared(self) -> Flags:
        """The rows that several columns may cover."""
        return np.asarray(self.senses == Sense.AT_LEAST)

    def only(self, rows: Integers, side: SideRows) -> "Model":
        """The model of some of the rows, with other ranges."""
        return evolve(self, side=side, **{name: getattr(self, name)[rows] for name in BY_ROW})
