"""Frames, HTML and pages for the model's objects. `display` registers them from outside."""

from collections.abc import Callable
from typing import Any, Literal, TypeVar

Library = Literal["pandas", "polars", "pyarrow"]
View = TypeVar("View", bound=Callable[..., Any])

_VIEWS: dict[tuple[type, str], Callable[..., Any]] = {}


def view_of(kind: type, name: str = "html") -> Callable[[View], View]:
    """Register a function as a view of a class. Its first argument is the object to show."""

    def register(view: View) -> View:
        _VIEWS[kind, name] = view
        return view

    return register


def find_view(subject: object, name: str) -> Callable[..., Any] | None:
    """The view of that name for an object's class, or for one of its bases."""
    return next(filter(None, (_VIEWS.get((kind, name)) for kind in type(subject).__mro__)), None)


class Shown:
    """An object that has views, one of which a notebook shows."""

    __slots__ = ()

    def _view(self, name: str, *arguments: object) -> Any:
        view = find_view(self, name)
        assert view, f"{type(self).__name__} has no view {name}"
        return view(self, *arguments)

    def _repr_html_(self) -> str:
        return str(self._view("html"))
