"""A leg packed into one integer: 2 × flight, plus 1 if the crew rides it as a deadhead.

Each function takes NumPy arrays or numbers in Python, and numbers in a kernel.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


def _also_in_kernels(function: Function) -> Function:
    return cast(Function, register_jitable(function))


@_also_in_kernels
def flight_of(leg: Any) -> Any:
    """The flight that the leg is on."""
    return leg >> 1


@_also_in_kernels
def is_ridden(leg: Any) -> Any:
    """Whether the crew travels as passengers."""
    return leg & 1 == 1


@_also_in_kernels
def is_operated(leg: Any) -> Any:
    """Whether the crew works the flight, and so covers it."""
    return leg & 1 == 0


@_also_in_kernels
def operated_leg(flight: Any) -> Any:
    """The leg that covers the flight."""
    return 2 * flight


@_also_in_kernels
def ridden_leg(flight: Any) -> Any:
    """The deadhead on the flight."""
    return 2 * flight + 1


@_also_in_kernels
def renumbered_leg(leg: Any, numbers: Any) -> Any:
    """The same leg, with its flight's number looked up in `numbers`."""
    return 2 * numbers[leg >> 1] + (leg & 1)


def leg_count(flights: int) -> int:
    """The length of an array that is indexed by leg."""
    return 2 * flights
