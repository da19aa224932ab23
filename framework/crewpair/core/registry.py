"""Finds plugins, and keeps a faulty one from harming the rest."""

import difflib
import inspect
import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
from importlib import metadata
from types import SimpleNamespace
from typing import Any

import pluggy
from attrs import NOTHING, frozen

from crewpair.core import hooks
from crewpair.core.errors import InputError, PluginError, suggest
from crewpair.core.hooks import KINDS
from crewpair.core.options import build, option_fields

IN_PROCESS = "in process"


@frozen
class Origin:
    """Where a plugin came from."""

    plugin: str
    package: str = IN_PROCESS
    version: str = ""


@frozen
class Component:
    kind: str
    name: str
    factory: type
    origin: Origin

    @property
    def serves(self) -> str | None:
        """A solver's kind of problem. Each kind of problem has its own names for solvers."""
        return str(getattr(self.factory, "problem_kind", "")) if self.kind == "solver" else None


@frozen
class Fault:
    """Why a plugin, or one of its components, was set aside."""

    origin: Origin
    cause: str

    def __str__(self) -> str:
        package = f"{self.origin.package} {self.origin.version}".rstrip()
        return f"plugin '{self.origin.plugin}' ({package}): {self.cause}"


class Registry:
    """The components that are available. `Registry()` is empty; `discover` finds the installed.

    Attributes:
        faults: Why each plugin that was set aside could not be used.
    """

    def __init__(self) -> None:
        self._manager = pluggy.PluginManager(hooks.GROUP)
        self._hooks = hooks.specifications()
        self._manager.add_hookspecs(SimpleNamespace(**self._hooks))  # type: ignore[arg-type]
        self._components: dict[tuple[str, str, str | None], Component] = {}
        self.faults: list[Fault] = []

    @classmethod
    def discover(cls) -> "Registry":
        """Load every entry point. pluggy's own loader would stop at the first broken one."""
        registry = cls()
        found = _entry_points()
        # Built-ins go first, so that they keep their names.
        found.sort(key=lambda pair: (pair[0].package != "crewpair", pair[0].package, pair[1].name))
        for origin, entry in found:
            try:
                # Whatever a plugin prints as it loads is no part of a command's results.
                with redirect_stdout(sys.stderr):
                    causes = registry._register(entry.load(), origin)
            except KeyboardInterrupt:
                raise
            except BaseException as error:
                causes = [f"cannot be loaded: {type(error).__name__}: {error}"]
            registry.faults += [Fault(origin, cause) for cause in causes]
        return registry

    def register(self, plugin: object) -> None:
        """Add a module or an object that implements hooks, without installing it.

        Args:
            plugin: It has functions that are marked with `hookimpl`.
        """
        origin = Origin(getattr(plugin, "__name__", type(plugin).__name__))
        if causes := self._register(plugin, origin):
            raise PluginError(str(Fault(origin, "; ".join(causes))))

    def add(self, kind: str, component: type) -> None:
        """Add one component, such as `add("solver", MySolver)`, without installing it.

        A class that is defined again, as when a notebook's cell is rerun, replaces the old one.

        Args:
            kind: Such as "solver", "rule" or "generator".
            component: Its class.
        """
        if kind not in KINDS:
            raise InputError(f"Unknown kind of component '{kind}'. {suggest(kind, KINDS)}")
        origin = Origin(getattr(component, "__module__", __name__))
        if cause := self._admit(kind, component, origin):
            raise PluginError(str(Fault(origin, cause)))

    def components(self, kind: str | None = None) -> list[Component]:
        """Components in the order that they were registered.

        Args:
            kind: Such as "solver", or None for every kind.
        """
        return [each for each in self._components.values() if kind in (None, each.kind)]

    def find(self, kind: str, name: str, problem_kind: str | None = None) -> Component:
        """A component. An unknown name is an `InputError` that suggests the nearest.

        Args:
            kind: Such as "solver".
            name: The component's name.
            problem_kind: Chooses among solvers that share the name. By default, the first
                registered, which for a built-in name is the one for crews.
        """
        if named := [each for each in self.components(kind) if each.name == name]:
            return self._components.get((kind, name, problem_kind), named[0])
        hint = suggest(name, (each.name for each in self.components(kind)))
        if self.faults:
            hint += " Some plugins are faulty: see `crewpair plugins`."
        raise InputError(f"Unknown {kind.replace('_', ' ')} '{name}'. {hint}")

    def create(
        self,
        kind: str,
        name: str,
        options: Mapping[str, object] | None = None,
        problem_kind: str | None = None,
    ) -> Any:
        """Build a component from its options, which may be text.

        Args:
            kind: Such as "solver".
            name: The component's name.
            options: Its options, by name.
            problem_kind: Chooses among solvers that share the name, as in `find`.
        """
        label = f"{kind.replace('_', ' ')} '{name}'"
        return build(self.find(kind, name, problem_kind).factory, options or {}, label)

    def notify(self, hook: str, **arguments: object) -> list[str]:
        """Call each observer, and describe those that fail: none may spoil a run.

        Args:
            hook: Such as "crewpair_run_finished".
            **arguments: The hook's arguments.
        """
        failures = []
        for observer in getattr(self._manager.hook, hook).get_hookimpls():
            try:
                observer.function(*(arguments[name] for name in observer.argnames))
            except (Exception, SystemExit) as error:
                failures.append(f"Plugin {observer.plugin_name} failed in {hook}: {error!r}")
        return failures

    def _register(self, plugin: object, origin: Origin) -> list[str]:
        if inspect.isclass(plugin):
            plugin = plugin()
        if self._manager.is_registered(plugin):
            return ["it is registered already"]
        if cause := self._check_hooks(plugin):
            return [cause]
        label = f"{origin.package}:{origin.plugin}"
        if self._manager.has_plugin(label):
            label += f":{id(plugin)}"
        try:
            self._manager.register(plugin, label)
        except pluggy.PluginValidationError as error:
            self._manager.unregister(name=label)
            return [" ".join(str(error).split())]
        return [cause for kind in KINDS for cause in self._collect(kind, plugin, origin)]

    def _check_hooks(self, plugin: object) -> str | None:
        marked = {
            name: marks
            for name in dir(plugin)
            if (marks := self._manager.parse_hookimpl_opts(plugin, name)) is not None
        }
        for name, marks in marked.items():
            hook = marks.get("specname") or name
            if hook not in self._hooks and not marks.get("optionalhook"):
                return f"there is no hook '{hook}'. {suggest(hook, self._hooks)}"
        for name in dir(plugin):
            unmarked = name.startswith("crewpair_") and name not in marked
            if unmarked and inspect.isroutine(getattr(plugin, name)):
                if name in self._hooks:
                    return f"{name} lacks the @crewpair.hookimpl decorator"
                if difflib.get_close_matches(name, self._hooks, cutoff=0.85):
                    return f"there is no hook '{name}'. {suggest(name, self._hooks)}"
        return None if marked else "it implements no hook; mark one with @crewpair.hookimpl"

    def _collect(self, kind: str, plugin: object, origin: Origin) -> list[str]:
        hook = getattr(self._manager.hook, f"crewpair_{kind}s")
        try:
            offered = [
                component
                for implementation in hook.get_hookimpls()
                if implementation.plugin is plugin
                for component in implementation.function() or ()
            ]
        except (Exception, SystemExit) as error:
            return [f"{hook.name} must return a list of classes, but raised {error!r}"]
        return [cause for each in offered if (cause := self._admit(kind, each, origin))]

    def _admit(self, kind: str, component: object, origin: Origin) -> str | None:
        if not inspect.isclass(component):
            return f"{component!r} is not a class; register the {kind}'s class itself"
        name = getattr(component, "name", None)
        if not isinstance(name, str):
            return f"{component.__name__} needs a class attribute `name`"
        if missing := [member for member in KINDS[kind].members if not hasattr(component, member)]:
            return f"{kind} '{name}' lacks {', '.join(missing)}"
        required = [
            key for key, each in option_fields(component).items() if each.default is NOTHING
        ]
        if required and not KINDS[kind].takes_options:
            return f"{kind} '{name}' is given no options, so {required[0]} needs a default"
        admitted = Component(kind, name, component, origin)
        holder = self._components.get((kind, name, admitted.serves))
        if holder and not _redefines(component, origin, holder):
            return f"the {kind} name '{name}' is taken by {holder.origin.package}"
        self._components[kind, name, admitted.serves] = admitted
        return None


def _redefines(component: type, origin: Origin, holder: Component) -> bool:
    old = holder.factory
    same_class = (component.__module__, component.__qualname__) == (
        old.__module__,
        old.__qualname__,
    )
    return same_class and origin.package == holder.origin.package == IN_PROCESS


def _entry_points() -> list[tuple[Origin, metadata.EntryPoint]]:
    entries = metadata.entry_points(group=hooks.GROUP)
    # Parsing a package's metadata is slow, and one package may have many entry points.
    packages = {dist: _name_and_version(dist) for dist in {entry.dist for entry in entries}}
    return [(Origin(entry.name, *packages[entry.dist]), entry) for entry in entries]


def _name_and_version(dist: metadata.Distribution | None) -> tuple[str, str]:
    if dist is None:
        return "unknown package", ""
    details = dist.metadata
    return details["Name"], details["Version"]
