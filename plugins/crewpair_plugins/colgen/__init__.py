"""Column generation with a mean-field master, for any problem of covering rows with columns.

docs/engine.md shows how to use it. The names load on first use, since they bring in numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from crewpair_plugins.colgen.api import *  # noqa: F403

from crewpair_plugins.colgen.options import Options as Options


def __getattr__(name: str) -> Any:
    if name[0].isupper() or name in ("solve", "__all__"):
        return getattr(import_module(f"{__name__}.api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
