"""Time zones from the newer of the system's tables and the package tzdata's.

`ZoneInfo` alone prefers the system's, which may predate a country's change of clocks.
"""

import re
import zoneinfo
from contextlib import suppress
from functools import cache
from importlib import import_module, resources
from pathlib import Path
from typing import Any


class _PackagedZone(zoneinfo.ZoneInfo):
    """A zone from a file cannot be pickled for a worker, so this one travels as its name."""

    def __reduce__(self) -> tuple[Any, ...]:
        return load_zone, (self.key,)


@cache
def load_zone(name: str) -> zoneinfo.ZoneInfo:
    """The zone with this IANA name. Raises what `ZoneInfo` raises."""
    if name not in _packaged_names() or _system_version() > import_module("tzdata").IANA_VERSION:
        return zoneinfo.ZoneInfo(name)
    with resources.files("tzdata").joinpath(f"zoneinfo/{name}").open("rb") as file:
        return _PackagedZone.from_file(file, key=name)


@cache
def _packaged_names() -> frozenset[str]:
    return frozenset(resources.files("tzdata").joinpath("zones").read_text("utf-8").split())


def _system_version() -> str:
    """Such as "2025b", or nothing where the system does not say."""
    for folder in zoneinfo.TZPATH:
        for name in ("tzdata.zi", "+VERSION"):
            with suppress(OSError), Path(folder, name).open(encoding="latin-1") as file:
                if found := re.search(r"\d{4}[a-z]", file.readline()):
                    return found[0]
    return ""
