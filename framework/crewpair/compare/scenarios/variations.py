"""The problem as given, and the same with one key of its rules changed."""

from collections.abc import Callable, Iterable, Mapping
from datetime import timedelta

from attrs import frozen

from crewpair.core.durations import MINUTE, hours_text, plain_value
from crewpair.core.errors import InputError, check_dictionary
from crewpair.core.options import flag_text
from crewpair.core.registry import Registry
from crewpair.core.verification import check_is_problem
from crewpair.crew import CrewProblem, Rules, lock
from crewpair.crew.io.overrides import Overrides, key_parts, parse_value
from crewpair.crew.io.reading import CLOCK_KEYS, with_overrides

AS_GIVEN = "as given"
# Reads the schedule again, with these keys of the rules changed.
Reread = Callable[[Overrides], CrewProblem]


@frozen
class Scenario:
    """A problem, and the label that says how it differs from the one given."""

    label: str
    problem: CrewProblem


def split_values(text: str) -> list[str]:
    """Split at each comma that is outside brackets and quotation marks."""
    values, depth, quoted = [""], 0, False
    for letter in text:
        quoted ^= letter == '"'
        depth += 0 if quoted else (letter in "[{") - (letter in "]}")
        if letter == "," and not depth and not quoted:
            values.append("")
        else:
            values[-1] += letter
    return [value.strip() for value in values if value.strip()]


def scenarios(
    problem: CrewProblem,
    vary: Mapping[str, object],
    registry: Registry,
    reread: Reread | None,
    note: Callable[[str], None],
) -> list[Scenario]:
    """The problem first, then one for each value of each key. All are checked before any is run."""
    check_is_problem(problem)
    check_dictionary(vary, "vary", '{"limits.min_rest": ["11h", "12h"]}')
    if not vary:
        raise InputError("Nothing is varied. Add a key and values: --vary limits.min_rest=11h,12h")
    found = {AS_GIVEN: problem}
    for key, given in vary.items():
        if not (values := _listed(given)):
            raise InputError(f"--vary {key}: no values. Write them as {key}=VALUE,VALUE.")
        for value in values:
            label = f"{key}={_as_text(value)}"
            try:
                released = _released_ranges(problem.rules, key, value)
                found[label] = _varied(problem, {key: value, **released}, registry, reread)
            except InputError as error:
                detail = str(error).removeprefix(f"{key}={value}: ").removeprefix("The rules: ")
                raise InputError(f"--vary {label}: {detail}") from error
            if released:
                note(f"{label}: the bases that it closes leave their ranges and house rules too.")
    return [Scenario(label, varied) for label, varied in found.items()]


def _listed(given: object) -> list[object]:
    if isinstance(given, str):
        return [*split_values(given)]
    return [*given] if isinstance(given, Iterable) and not isinstance(given, Mapping) else [given]


def _as_text(value: object) -> str:
    if isinstance(value, list | tuple):
        return "+".join(map(_as_text, value))
    if isinstance(value := plain_value(value), timedelta) and not value % MINUTE:
        return hours_text(value // MINUTE)
    return flag_text(value)


def _released_ranges(rules: Rules, key: str, value: object) -> dict[str, object]:
    """The overrides that take closed bases out of the staffing ranges and the house rules."""
    if key_parts(key) != ["bases"] or not isinstance(bases := parse_value(["bases"], value), list):
        return {}
    still_open = {str(code).casefold() for code in bases}
    overrides: dict[str, object] = {}
    groups = {f'staffing."{name}"': each.bases or (name,) for name, each in rules.staffing.items()}
    groups |= {f'house."{name}"': each.bases for name, each in rules.house.items() if each.bases}
    for table, members in groups.items():
        kept = [code for code in members if code.casefold() in still_open]
        if not kept:
            overrides[table] = None
        elif len(kept) < len(members):
            overrides[f"{table}.bases"] = kept
    return overrides


def _varied(
    problem: CrewProblem, overrides: Overrides, registry: Registry, reread: Reread | None
) -> CrewProblem:
    if reread and any(key.startswith(CLOCK_KEYS) for key in overrides):
        varied = reread(overrides)
    else:
        varied = with_overrides(problem, overrides, registry)
    return lock(varied, problem.locked) if problem.locked else varied
