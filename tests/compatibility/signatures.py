"""The public names as plain data, and what a change to one would break for its callers."""

import importlib
import inspect
import pkgutil

import attrs

import crewpair_plugins

CORE = ("crewpair", "crewpair.crew", "crewpair.compare", "crewpair.testing")
PIECES = "crewpair.crew.pieces"
SPECIAL = ("__len__", "__iter__", "__getitem__")
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
REQUIRED, COMPUTED = "required", "computed"


def public_names(core=CORE):
    """Each exported name and each public member of a class, as `module:name`, with parameters."""
    plugins = pkgutil.iter_modules(crewpair_plugins.__path__, "crewpair_plugins.")
    found = {}
    for module in map(importlib.import_module, [*core, *(each.name for each in plugins)]):
        for name in getattr(module, "__all__", ()):
            value = getattr(module, name)
            found[f"{module.__name__}:{name}"] = parameters(value)
            for member in _members(value):
                found[f"{module.__name__}:{name}.{member}"] = parameters(getattr(value, member))
    return found


def _members(value):
    owners = [each for each in getattr(value, "__mro__", ()) if "crewpair" in each.__module__]
    names = {name for owner in owners for name in vars(owner)}
    # pytest finds the ready checks for itself: nobody calls them.
    hidden = ("_", "test_", "pytest")
    return sorted(name for name in names if name in SPECIAL or not name.startswith(hidden))


def find(path):
    module, _, names = path.partition(":")
    value = importlib.import_module(module)
    for name in names.split("."):
        value = getattr(value, name)
    return value


def parameters(value):
    """[name, kind, default] for each parameter, or None for what is not called."""
    has_fields = inspect.isclass(value) and attrs.has(value)
    if not (has_fields or inspect.isfunction(value) or inspect.ismethod(value)):
        return None
    listed = inspect.signature(value).parameters.values()
    return [[each.name, each.kind.name, _default(each)] for each in listed]


def _default(parameter):
    if parameter.default is parameter.empty:
        return COMPUTED if parameter.kind.name.startswith("VAR") else REQUIRED
    plain = isinstance(parameter.default, int | float | str | tuple | None)
    return repr(parameter.default) if plain and parameter.default is not attrs.NOTHING else COMPUTED


def breaks(old, new):
    """How calls that suited the old parameters would fail, or change meaning, with the new."""
    faults = []
    before, now = ([name for name, kind, _ in each if kind in POSITIONAL] for each in (old, new))
    if now[: len(before)] != before:
        faults.append(f"the positions were {before}, and are {now}")
    today = {name: (kind, default) for name, kind, default in new}
    for name, kind, default in old:
        if name not in today:
            faults.append(f"{name} has gone")
            continue
        new_kind, new_default = today.pop(name)
        if new_kind != kind and (new_kind != "POSITIONAL_OR_KEYWORD" or kind.startswith("VAR")):
            faults.append(f"{name} was {kind}, and is {new_kind}")
        if new_default != default and default != REQUIRED:
            faults.append(f"the default of {name} was {default}, and is {new_default}")
    return faults + [f"{name} is new and required" for name in today if today[name][1] == REQUIRED]
