"""The plan as JSON."""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any, ClassVar

import attrs

from crewpair.core.errors import InputError
from crewpair.core.files import read_text
from crewpair.core.result import Progress, Result
from crewpair.crew.analysis.reasons.from_schedule import explain_uncovered
from crewpair.crew.io.formats import StoredPlan
from crewpair.crew.model.plan import Finding, Plan, Reason
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rotation import Leg, Rotation

FORMAT = 1
NUMBER = (int, float)
NOUNS = {str: "text", bool: "true or false", list: "a list", NUMBER: "a number"}


class JsonPlan:
    """The plan with its cost, bound and the story of its run."""

    name: ClassVar[str] = "json"
    suffix: ClassVar[str] = ".json"

    def write(self, result: Result[CrewProblem, Plan]) -> bytes:
        reasons = explain_uncovered(result.problem, result.solution)
        document = {
            "format": FORMAT,
            "solver": result.solver,
            "seed": result.seed,
            "status": result.status,
            "seconds": round(result.seconds, 6),
            "cpu_seconds": round(result.cpu_seconds, 6),
            "work": round(result.work, 6),
            "cost": result.cost,
            "lower_bound": result.lower_bound,
            "terms": dict(result.evaluation.terms),
            "fingerprint": result.problem.fingerprint,
            **_locks(result),
            **encode_plan(attrs.evolve(result.solution, reasons=reasons)),
            "stats": dict(result.stats),
            "history": [attrs.asdict(moment) for moment in result.history],
            "trace": dict(result.trace),
        }
        return format_document(document)

    def read(self, path: Path) -> StoredPlan:
        text = read_text(path)
        try:
            document = json.loads(text)
        except json.JSONDecodeError as error:
            raise InputError(
                f"{path}, line {error.lineno}: not valid JSON: {error.msg}. Mend it there."
            ) from error
        except (RecursionError, ValueError) as error:
            raise InputError(
                f"{path}: not a plan: it nests too deeply, or holds an endless number."
            ) from error
        try:
            return _stored_plan(document)
        except InputError as error:
            raise InputError(f"{path}: {error}") from error


def format_document(document: dict[str, Any]) -> bytes:
    entries = [f'"{key}": {_lines(value)}' for key, value in document.items()]
    return ("{" + ",\n ".join(entries) + "}\n").encode()


def encode_plan(plan: Plan) -> dict[str, Any]:
    findings = [{"range": name, **attrs.asdict(each)} for name, each in plan.findings.items()]
    return {
        "format": FORMAT,
        "rotations": [
            {
                "base": rotation.base,
                "legs": [{"flight": leg.flight, "deadhead": leg.deadhead} for leg in rotation.legs],
            }
            for rotation in plan.rotations
        ],
        "uncovered": [
            {"flight": name, "reason": reason.text, "proved": reason.proved}
            for name, reason in plan.reasons.items()
        ],
        **({"findings": findings} if findings else {}),
    }


def decode_plan(document: Any) -> Plan:
    version = _get(document, "format", NUMBER, "the plan")
    if version != FORMAT:
        raise InputError(
            f"the plan has format {version}; this crewpair reads {FORMAT}. Upgrade it."
        )
    rotations = []
    for number, entry in enumerate(_get(document, "rotations", list, "the plan"), 1):
        legs = []
        for position, leg in enumerate(_get(entry, "legs", list, f"rotation {number}"), 1):
            place = f"rotation {number}, leg {position}"
            legs.append(
                Leg(_get(leg, "flight", str, place), _get(leg, "deadhead", bool, place, False))
            )
        rotations.append(Rotation(_get(entry, "base", str, f"rotation {number}"), legs))
    reasons = {
        name: Reason(text, _extra(entry, "proved", bool, False))
        for entry in _extra(document, "uncovered", list, [])
        if (name := _extra(entry, "flight", str)) and (text := _extra(entry, "reason", str))
    }
    findings = {
        name: Finding(
            _extra(entry, "saving", NUMBER, 0.0), _extra(entry, "unmeetable", bool, False)
        )
        for entry in _extra(document, "findings", list, [])
        if (name := _extra(entry, "range", str))
    }
    return Plan(rotations, reasons, findings=findings)


def _locks(result: Result[CrewProblem, Plan]) -> dict[str, list[int]]:
    """The numbers of the locked rotations, if there are any."""
    waiting, numbers = Counter(result.problem.locked), []
    for number, rotation in enumerate(result.solution.rotations if waiting else (), 1):
        if waiting[rotation]:
            waiting[rotation] -= 1
            numbers.append(number)
    return {"locked": numbers} if numbers else {}


def _stored_plan(document: Any) -> StoredPlan:
    plan = decode_plan(document)
    locked = {each for each in _extra(document, "locked", list, []) if _is(each, NUMBER)}
    stats = _extra(document, "stats", dict, {})
    return StoredPlan(
        plan,
        cost=_get(document, "cost", NUMBER, "the plan", None),
        lower_bound=_get(document, "lower_bound", NUMBER, "the plan", None),
        fingerprint=_extra(document, "fingerprint", str),
        solver=_extra(document, "solver", str),
        seed=_extra(document, "seed", NUMBER, 0),
        seconds=_extra(document, "seconds", NUMBER, 0.0),
        work=_extra(document, "work", NUMBER, 0.0),
        cpu_seconds=_extra(document, "cpu_seconds", NUMBER, 0.0),
        stats={key: value for key, value in stats.items() if _is(value, NUMBER)},
        locked=tuple(each for number, each in enumerate(plan.rotations, 1) if number in locked),
        trace=_extra(document, "trace", dict, {}),
        history=tuple(
            Progress(
                seconds,
                _extra(moment, "stage", str, ""),
                _extra(moment, "cost", NUMBER),
                _extra(moment, "lower_bound", NUMBER),
                _extra(moment, "shortfall", NUMBER, 0),
            )
            for moment in _extra(document, "history", list, [])
            if (seconds := _extra(moment, "seconds", NUMBER)) is not None
        ),
    )


def _get(entry: Any, key: str, kind: Any, place: str, default: Any = ...) -> Any:
    if not isinstance(entry, dict):
        raise InputError(f"{place} must be an object with the key '{key}'.")
    value = entry.get(key)
    if value is None:
        if default is ...:
            raise InputError(f"{place} has no '{key}'. Add it, as {NOUNS[kind]}.")
        return default
    if not _is(value, kind):
        raise InputError(f"{place}: '{key}' is {json.dumps(value)[:40]}. Make it {NOUNS[kind]}.")
    return value


def _extra(entry: Any, key: str, kind: Any, default: Any = None) -> Any:
    """A part of the run's story. Other programs may use its key in their own way."""
    value = entry.get(key) if isinstance(entry, dict) else None
    return value if _is(value, kind) else default


def _is(value: Any, kind: Any) -> bool:
    if kind is NUMBER:
        return type(value) in NUMBER and abs(value) <= sys.float_info.max
    return isinstance(value, kind)


def _lines(value: object) -> str:
    """JSON with a line for each entry of a list, so that plans can be edited and compared."""

    def dump(entry: object) -> str:
        return json.dumps(entry, ensure_ascii=False, default=lambda array: array.tolist())

    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n  " + ",\n  ".join(map(dump, value)) + "]"
    return dump(value)
