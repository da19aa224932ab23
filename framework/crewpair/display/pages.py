"""Whole pages, which the reporter renders."""

from collections.abc import Callable
from typing import Any, TypeVar

from crewpair.core.errors import blame
from crewpair.core.interfaces import Reporter
from crewpair.core.page import Page
from crewpair.core.registry import Registry
from crewpair.core.result import Result
from crewpair.core.views import view_of

Text = TypeVar("Text")


def render(registry: Registry | None, page: Callable[[Reporter], Text]) -> Text:
    """What `page` has the reporter make. A failure names the reporter."""
    reporter = (registry or Registry.discover()).create("reporter", "html")
    with blame("reporter 'html'"):
        return page(reporter)


@view_of(Result, "drawing")
def drawing(result: Result[Any, Any], height: int, registry: Registry | None) -> Page:
    return Page(render(registry, lambda html: html.drawing_page(result, "Rotations")), height)


@view_of(Result, "report")
def report(result: Result[Any, Any], title: str, height: int, registry: Registry | None) -> Page:
    return Page(render(registry, lambda html: html.result_page(result, title)), height)
