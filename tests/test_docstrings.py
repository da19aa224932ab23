"""Every public name has a docstring that gives its parameters, and the units of its times."""

import importlib
import inspect
import re
from functools import cached_property

import attrs
import pytest

from api_reference import MODULES

SECTION = re.compile(r"^(?:Args|Attributes):\n((?: {4}.*\n?)+)", re.MULTILINE)
ENTRY = re.compile(r"^ {4}\**(\w+): (.*(?:\n {8}.*)*)", re.MULTILINE)
UNITS = {
    **dict.fromkeys(("seconds", "time_limit"), "seconds"),
    **dict.fromkeys(("moment", "moments", "period", "duration", "briefing"), "minutes"),
}


def parameters(value):
    """Those that a caller gives, each with the unit that its description must name, if any."""
    if inspect.isclass(value) and attrs.has(value):
        fields = [each for each in attrs.fields(value) if each.init and each.name[0] != "_"]
        timed = {each.name for each in fields if each.metadata.get("unit") == "minutes"}
        return {f.name: "minutes" if f.name in timed else UNITS.get(f.name) for f in fields}
    if inspect.isclass(value) and (issubclass(value, int | Exception) or is_protocol(value)):
        return {}
    names = inspect.signature(value).parameters
    return {name: UNITS.get(name) for name in names if name not in ("self", "cls")}


def is_protocol(kind):
    return getattr(kind, "_is_protocol", False)


def faults(label, value):
    if not value.__doc__:
        return [f"{label} has no docstring"]
    if isinstance(value, property | cached_property):
        return []
    described = dict(ENTRY.findall("".join(SECTION.findall(inspect.cleandoc(value.__doc__)))))
    wanted = parameters(value)
    found = [f"{label} does not describe {name}" for name in wanted if name not in described]
    found += [
        f"{label} gives no unit for {name}"
        for name, unit in wanted.items()
        if unit and name in described and unit not in described[name].lower()
    ]
    if not inspect.isclass(value):
        found += [f"{label} has no parameter {name}" for name in described if name not in wanted]
    return found


def members(kind):
    """Each where it is first defined, as an override keeps its meaning. Checks are not called."""
    owners = [each for each in kind.__mro__ if each.__module__.startswith("crewpair")]
    first = {name: member for owner in owners for name, member in vars(owner).items()}
    for name, member in first.items():
        member = getattr(member, "__func__", member)
        is_code = inspect.isfunction(member) or isinstance(member, property | cached_property)
        if is_code and not name.startswith(("_", "test_")):
            yield name, member


@pytest.mark.parametrize("module", MODULES)
def test_public_names_are_described(module):
    package, found = importlib.import_module(module), []
    for name in package.__all__:
        value = getattr(package, name)
        if inspect.isclass(value) or inspect.isfunction(inspect.unwrap(value)):
            found += faults(name, value)
        for member, code in members(value) if inspect.isclass(value) else ():
            found += faults(f"{name}.{member}", code)
    if module.startswith("crewpair_plugins"):
        # The engine's arguments are arrays and columns, which its docstrings name in passing.
        found = [each for each in found if "does not describe" not in each]
    assert found == [], "\n".join(found)


@pytest.mark.parametrize(
    ("docstring", "fault"),
    [
        (None, "f has no docstring"),
        ("Wait for `period`.", "f does not describe period"),
        ("Wait.\n\nArgs:\n    period: How long.", "f gives no unit for period"),
        (
            "Wait.\n\nArgs:\n    period: In\n        minutes.\n    old: Gone.",
            "f has no parameter old",
        ),
    ],
)
def test_this_check_can_fail(docstring, fault):
    def wait(period): ...

    wait.__doc__ = docstring
    assert faults("f", wait) == [fault]
