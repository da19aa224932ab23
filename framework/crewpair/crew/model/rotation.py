"""A crew's legs, by the flights' names."""

from collections.abc import Iterable
from typing import Any

from attrs import field, frozen

from crewpair.core.errors import MalformedSolutionError
from crewpair.crew.model.flight import checked_code


@frozen
class Leg:
    """A flight that a crew takes.

    Attributes:
        flight: The flight's name.
        deadhead: Whether the crew rides it as passengers, and does not operate it.
    """

    flight: str
    deadhead: bool = False

    def __attrs_post_init__(self) -> None:
        if type(self.flight) is not str:
            object.__setattr__(self, "flight", checked_code(self.flight, "A leg's flight"))
        if isinstance(self.deadhead, str):  # "no" would count as true.
            raise MalformedSolutionError(
                f"Leg {self.flight}: deadhead is text. Give True or False."
            )

    def __str__(self) -> str:
        return f"({self.flight})" if self.deadhead else str(self.flight)


def _tuple_of(kind: type, given: Any, wanted: str) -> tuple[Any, ...]:
    """Checked here, since a stray type would otherwise be blamed on the evaluator."""
    members = tuple(given) if hasattr(given, "__iter__") else (given,)
    for member in members:
        if not isinstance(member, kind):
            raise MalformedSolutionError(f"{wanted}, not of {type(member).__name__}.")
    return members


def _leg_tuple(legs: Iterable[Leg]) -> tuple[Leg, ...]:
    return _tuple_of(Leg, legs, 'A rotation takes a list of legs, such as [Leg("CP1")]')


@frozen
class Rotation:
    """A crew's legs, from its base and back: a pairing, or a trip.

    Attributes:
        base: The base's code.
        legs: The legs, in order.
    """

    base: str
    legs: tuple[Leg, ...] = field(converter=_leg_tuple)

    @property
    def operated(self) -> list[str]:
        """The flights that the crew operates, and does not ride."""
        return [leg.flight for leg in self.legs if not leg.deadhead]

    def __str__(self) -> str:
        return f"{self.base}: {' '.join(map(str, self.legs))}"


def rotation_tuple(rotations: Iterable[Rotation]) -> tuple[Rotation, ...]:
    return _tuple_of(Rotation, rotations, "Give a list of Rotation objects")
