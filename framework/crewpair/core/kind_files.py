"""The files of any kind of problem: the problem as its kind loads it, and a solution as JSON."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from crewpair.core.errors import InputError, blame
from crewpair.core.files import read_bytes, read_text, write_atomically
from crewpair.core.registry import Registry
from crewpair.core.result import Result

FORMAT = 1


class StoredSolution(NamedTuple):
    """A solution, with what its file claims about it."""

    solution: Any
    cost: float | None
    lower_bound: float | None


def load_problem(path: Path, kind: str, registry: Registry) -> Any:
    storage = registry.create("problem", kind)
    read_bytes(path, 1)  # A wrong path is the user's slip, not the plugin's failure.
    with blame(f"{path}: problem '{kind}'"):
        return storage.load(path)


def write_solution(path: Path, result: Result[Any, Any], registry: Registry) -> None:
    kind = result.problem.kind
    storage = registry.create("problem", kind)
    with blame(f"problem '{kind}'"):
        document = {
            "format": FORMAT,
            "kind": kind,
            **{key: getattr(result, key) for key in ("solver", "seed", "status")},
            **{key: round(getattr(result, key), 6) for key in ("seconds", "cpu_seconds", "work")},
            "cost": result.cost,
            "lower_bound": result.lower_bound,
            "shortfall": result.evaluation.shortfall,
            "fingerprint": result.problem.fingerprint,
            _solution_key(storage): storage.encode(result.solution),
            "notes": result.notes,
            "stats": dict(result.stats),
            "trace": dict(result.trace),
        }
        lines = [
            f'"{key}": {json.dumps(value, default=lambda array: array.tolist())}'
            for key, value in document.items()
        ]
    write_atomically(path, "{" + ",\n ".join(lines) + "}\n")


def read_solution(path: Path, kind: str, registry: Registry) -> StoredSolution:
    storage, text = registry.create("problem", kind), read_text(path)
    key = _solution_key(storage)
    try:
        document = json.loads(text)
    except (RecursionError, ValueError) as error:
        raise InputError(f"{path}: not valid JSON: {error}. Mend it there.") from error
    if not isinstance(document, dict) or document.get("format") != FORMAT or key not in document:
        raise InputError(
            f'{path}: not a {kind} solution. Write it as {{"format": {FORMAT}, "{key}": ...}}.'
        )
    try:
        with blame(f"{path}: problem '{kind}'"):
            solution = storage.decode(document[key])
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    cost, bound = (document.get(claim) for claim in ("cost", "lower_bound"))
    return StoredSolution(solution, _number(cost), _number(bound))


def _solution_key(storage: object) -> str:
    return getattr(storage, "solution_key", "solution")


def _number(value: Any) -> float | None:
    return value if type(value) in (int, float) and abs(value) < 1e300 else None
