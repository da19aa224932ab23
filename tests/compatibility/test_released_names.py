"""Programs written against the released functions and classes can still call them."""

import json

import pytest

from compatibility.record import WRITTEN
from compatibility.record_0_2 import WRITTEN_0_2, flags
from compatibility.signatures import breaks, find, parameters

NAMES = {
    release: json.loads((folder / "names.json").read_text())
    for release, folder in {"0.1.0": WRITTEN, "0.2.0": WRITTEN_0_2}.items()
}
MODULES = sorted({(each, path.partition(":")[0]) for each in NAMES for path in NAMES[each]})
FLAGS = json.loads((WRITTEN_0_2 / "flags.json").read_text())
FLAGS["compare --kind"]["default"] = "crew"  # What no value meant.
# The plan does not depend on the threads, so no program gets another result.
MEANT = {"crewpair_plugins.columns:ColumnsSolver: the default of threads was 2, and is None"}


@pytest.mark.parametrize(("release", "module"), MODULES)
def test_released_names_take_the_same_calls(release, module):
    faults = []
    for path, old in NAMES[release].items():
        if path.startswith(f"{module}:"):
            value = find(path)
            if old is not None:
                faults += [f"{path}: {fault}" for fault in breaks(old, parameters(value) or [])]
    assert [fault for fault in faults if fault not in MEANT] == []


def test_released_flags_and_arguments_are_given_as_they_were():
    today = flags()
    assert {name: today.get(name) for name in FLAGS} == FLAGS
    assert [name for name in today if name not in FLAGS and _is_needed(name, today[name])] == []


def _is_needed(name, flag):
    """Whether a released command would now fail without it."""
    command = name.split()[0]
    return flag["required"] and any(each.split()[0] == command for each in FLAGS)


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        (lambda a, b=1, d=3, *, c=2, e=4: 0, None),
        (lambda a=0, b=1, c=2: 0, None),
        (lambda a, d=3, b=1, *, c=2: 0, "positions"),
        (lambda a, /, b=1, *, c=2: 0, "is POSITIONAL_ONLY"),
        (lambda a, b=1: 0, "c has gone"),
        (lambda a, b=5, *, c=2: 0, "default of b"),
        (lambda a, b=1, *, c=2, d: 0, "d is new and required"),
    ],
)
def test_only_changes_that_break_a_call_are_faults(changed, fault):
    found = breaks(parameters(lambda a, b=1, *, c=2: 0), parameters(changed))
    assert [fault in each for each in found] == ([True] if fault else [])
