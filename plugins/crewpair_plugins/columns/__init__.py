"""The solver `columns`: column generation with a mean-field master, for every crew rule."""

from importlib import import_module
from typing import Any

from crewpair import hookimpl
from crewpair_plugins.columns.solver import ColumnsSolver

__all__ = ["ColumnsSolver"]


@hookimpl
def crewpair_solvers() -> list[type]:
    return [ColumnsSolver]


def __getattr__(name: str) -> Any:
    """`CrewModel` loads on first use, since it brings in numba."""
    if name == "CrewModel":
        return import_module(f"{__name__}.model").CrewModel
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
