"""What pricing is asked, and what it answers."""

from enum import IntEnum
from typing import NamedTuple

from crewpair_plugins.colgen.arrays import Floats
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.fixings import Restrictions


class Thoroughness(IntEnum):
    """How much a heuristic search may overlook where duties are plentiful."""

    HURRIED = 0
    USUAL = 1
    THOROUGH = 2


class Question(NamedTuple):
    """It asks for rotations whose reduced cost is below the threshold."""

    duals: Floats
    restrictions: Restrictions
    threshold: float
    # For each airport, what staffing adds to the price of credit if it is the base.
    premiums: Floats | None = None
    # Otherwise a rotation of a repeating schedule may operate a flight twice.
    elementary: bool = True
    thoroughness: Thoroughness = Thoroughness.USUAL


class Priced(NamedTuple):
    """With `exact`, no rotation has a lower reduced cost than the least here or the threshold."""

    columns: Columns
    reduced: Floats
    exact: bool
