"""The problems that the checks are run on."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from attrs import field, frozen

from crewpair.core.registry import Registry
from crewpair.core.result import Evaluation
from crewpair.core.verification import evaluate


@frozen(kw_only=True)
class Samples:
    """Problems of one kind, by name.

    Attributes:
        tiny: The edge cases, an empty problem among them.
        small: Problems within reach of `brute_force`.
        large: Problems that should keep a solver busy for longer than a second.
        brute_force: Gives an optimal solution for each shortfall that a solution can have.
        extended: Small too, with rules that a solver has to list: only one with `takes` is given
            them.
        locked: Gives copies of a small problem with a part of the solution locked.
        starts: Gives earlier solutions of a small problem. The first leaves the least undone.
    """

    tiny: Mapping[str, Any] = field(repr=False)
    small: Mapping[str, Any] = field(repr=False)
    large: Mapping[str, Any] = field(repr=False)
    brute_force: Callable[[Any], Sequence[Any]]
    extended: Mapping[str, Any] = field(factory=dict, repr=False)
    locked: Callable[[Any], Iterable[Any]] = field(default=lambda problem: (), repr=False)
    starts: Callable[[Any], Iterable[Any]] = field(default=lambda problem: (), repr=False)


@frozen
class Known:
    """A solution from brute force, with the evaluator's verdict."""

    solution: Any
    verdict: Evaluation


def known_solutions(samples: Samples, problem: Any, registry: Registry) -> list[Known]:
    """The best first."""
    known = [
        Known(solution, evaluate(problem, solution, registry=registry))
        for solution in samples.brute_force(problem)
    ]
    if not known or not all(each.verdict.legal for each in known):
        raise AssertionError("brute_force must return legal solutions, and at least one.")
    return sorted(known, key=lambda each: each.verdict.rank)
