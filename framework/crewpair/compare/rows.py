"""The rows of results.jsonl."""

import math
from collections.abc import Mapping
from typing import Any

from attrs import asdict, field, frozen

FORMAT = 1
SOLVED = ("optimal", "feasible")
SCORED = (*SOLVED, "partial")
FAILED = ("crashed", "timeout", "illegal", "false_claim")
STATUSES = (*SCORED, "declined", *FAILED)

Row = dict[str, Any]


@frozen
class Ending:
    """The half of a row that says how a run ended. Only a verified plan has a cost or a bound."""

    status: str
    message: str = ""
    cost: float | None = None
    shortfall: int | None = None
    lower_bound: float | None = None
    seconds: float | None = None
    peak_memory_mb: float | None = None
    found_by: str | None = None
    terms: Mapping[str, float] = field(factory=dict)
    measures: Mapping[str, float] = field(factory=dict)
    stats: Mapping[str, float] = field(factory=dict)
    history: list[dict[str, Any]] = field(factory=list)
    notes: list[str] = field(factory=list)
    output: str = ""
    versions: Mapping[str, str] = field(factory=dict)
    plan: Any = None
    work: float | None = None
    cpu_seconds: float | None = None

    def as_row(self) -> Row:
        return asdict(self, recurse=False)


def plain(value: Any) -> Any:
    """The value as strict JSON data, which has no infinity, no sets and no NumPy types."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    if isinstance(value, set | frozenset):
        return sorted(map(plain, value), key=str)
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    # A function's usual text holds its address, which differs from one command to the next.
    return getattr(value, "__qualname__", None) or str(value)


def finite(value: Any) -> float | None:
    """A figure from `plain` data, or None where it is not a number."""
    return value if isinstance(value, int | float) else None


def figures(values: Mapping[str, Any]) -> dict[str, float]:
    """The entries that are finite numbers, and so can be averaged."""
    return {key: value for key, value in plain(values).items() if finite(value) is not None}
