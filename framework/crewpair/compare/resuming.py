"""Which run of a grid a stored row answers, though crewpair may have changed since."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from attrs import evolve

from crewpair.compare.entries import parse_setting
from crewpair.compare.grid import Trial
from crewpair.compare.rows import Row
from crewpair.core.errors import InputError

OWN_PACKAGE = "crewpair"


class RowMatcher:
    """A row's key holds all of its solver's options and its version, as they were then.

    An upgrade can add options, and change defaults and the version, while the user asks for the
    same run. So only the options that the user chose, then or now, have to agree.
    """

    def __init__(self, trials: Mapping[str, Trial]) -> None:
        self._trials = trials
        self._similar: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for key, trial in trials.items():
            self._similar[_outline(trial.heading())].append(key)

    def __call__(self, row: Row) -> str | None:
        """The key of the trial that the row answers, if any."""
        if row["key"] in self._trials:
            return str(row["key"])
        similar = self._similar.get(_outline(row), ())
        keys = [key for key in similar if _answers(row, self._trials[key])]
        # A default that was spelt out can fit two of today's settings. The row serves one.
        keys.sort(key=lambda key: self._trials[key].entrant.label != row["label"])
        return keys[0] if keys else None


def _outline(row: Row) -> tuple[str, ...]:
    return tuple(str(row.get(name)) for name in ("problem_hash", "solver", "seed"))


def _answers(row: Row, trial: Trial) -> bool:
    entrant, stored = trial.entrant, row.get("options")
    if not isinstance(stored, dict) or not isinstance(row["versions"], dict):
        return False
    # A new version of someone else's solver is another solver.
    versions = {entrant.version}
    if entrant.package == OWN_PACKAGE:
        versions.add(str(row["versions"].get(OWN_PACKAGE)))
    as_then = (evolve(entrant, values=stored, version=version) for version in versions)
    if all(evolve(trial, entrant=each).heading()["key"] != row["key"] for each in as_then):
        return False
    try:
        chosen = {*parse_setting(str(row["label"]))[1], *parse_setting(entrant.label)[1]}
    except InputError:
        return stored == entrant.values
    chosen |= {name.replace("-", "_") for name in entrant.setting.options} & stored.keys()
    absent: Any = object()
    return all(stored.get(name, absent) == entrant.values.get(name, absent) for name in chosen)
