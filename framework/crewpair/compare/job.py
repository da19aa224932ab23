"""What a worker needs for one run, in a form that reaches another process or machine."""

import sys
import threading
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle  # type: ignore[import-untyped]
from attrs import frozen

from crewpair.core.errors import PluginError
from crewpair.core.interfaces import Problem
from crewpair.core.registry import IN_PROCESS, Component, Registry

KINDS_IN_A_RUN = ("problem", "reducer", "solver", "evaluator")

# cloudpickle has one list of modules to copy, which all threads share.
_PICKLING = threading.Lock()


@frozen
class Plugins:
    """How to make a registry again: discover what is installed, then add the rest."""

    discovered: bool
    added: tuple[Component, ...]
    uninstalled_modules: frozenset[str]

    @classmethod
    def of(cls, registry: Registry) -> "Plugins":
        own = [each for each in registry.components() if each.origin.package == IN_PROCESS]
        return cls(
            len(own) < len(registry.components()),
            tuple(each for each in own if each.kind in KINDS_IN_A_RUN),
            frozenset(each.factory.__module__ for each in own),
        )

    def registry(self) -> Registry:
        registry = Registry.discover() if self.discovered else Registry()
        for component in self.added:
            registry.add(component.kind, component.factory)
        return registry


@frozen
class Job:
    problem: Problem
    solver: str
    options: Mapping[str, Any]
    seed: int
    time_limit: float | None
    plugins: Plugins
    start: Any = None
    work_limit: float | None = None

    def pack(self) -> bytes:
        """A pickle that includes the code which a worker may be unable to import."""
        with _PICKLING:
            modules = _modules_to_copy(self.plugins.uninstalled_modules)
            for module in modules:
                cloudpickle.register_pickle_by_value(module)
            try:
                return bytes(cloudpickle.dumps(self))
            except Exception as error:
                raise PluginError(
                    f"The problem, an option or a component registered in process cannot be sent "
                    f"to a worker: {error}. Make open files, locks and the like inside `solve`."
                ) from error
            finally:
                for module in modules:
                    cloudpickle.unregister_pickle_by_value(module)


# Each run's job by its key, made only when the run begins, as its start may come from another.
Jobs = Mapping[str, Callable[[], Job]]


def _modules_to_copy(names: Iterable[str]) -> list[ModuleType]:
    """Whole packages, since a component's helpers and types must travel with it."""
    chosen = {
        part for name in names if not _is_installed(name) for part in (name, name.partition(".")[0])
    }
    chosen -= cloudpickle.list_registry_pickle_by_value()
    return [sys.modules[name] for name in chosen if name in sys.modules]


def _is_installed(module: str) -> bool:
    if module.partition(".")[0] in {"crewpair", "crewpair_plugins", *sys.stdlib_module_names}:
        return True
    file = getattr(sys.modules.get(module), "__file__", None) or ""
    return not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts)
