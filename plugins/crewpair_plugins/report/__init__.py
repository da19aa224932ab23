"""Plans and comparisons as self-contained HTML pages."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from crewpair import Result, hookimpl
from crewpair.crew import CrewProblem, Plan, PlanDifference


class HtmlReporter:
    """One HTML file with its charts inside, which needs no network."""

    name: ClassVar[str] = "html"

    def result_page(
        self, result: Result[Any, Any], title: str, trips_link: str | None = None
    ) -> str:
        """`trips_link` is where the trip sheets are. Without it, a small plan's page holds them."""
        from crewpair_plugins.report.result_page import result_page

        return result_page(result, title, trips_link)

    def drawing_page(self, result: Result[Any, Any], title: str) -> str:
        """The chart of the rotations alone, for a notebook's cell."""
        from crewpair_plugins.report.result_page import drawing_page

        return drawing_page(result, title)

    def trip_sheets_page(self, result: Result[CrewProblem, Plan], title: str) -> str:
        """Each trip in local times, for printing."""
        from crewpair_plugins.report.trip_sheets import trip_sheets_page

        return trip_sheets_page(result, title)

    def difference_page(
        self, difference: PlanDifference, title: str, names: tuple[str, str] = ("", "")
    ) -> str:
        """Two plans side by side. `names` say where each comes from."""
        from crewpair_plugins.report.difference_page import difference_page

        return difference_page(difference, title, names)

    def comparison_page(
        self, rows: Sequence[Mapping[str, Any]], summary: Sequence[Mapping[str, Any]]
    ) -> str:
        from crewpair_plugins.report.comparison_page import comparison_page

        return comparison_page(rows, summary)

    def gap_chart(self, rows: Sequence[Mapping[str, Any]]) -> str | None:
        """A comparison's gaps against time as an SVG file, if any run's history shows them."""
        from crewpair_plugins.report.gap_chart import gap_chart

        chart = gap_chart(rows)
        return chart.as_file() if chart else None

    def whatif_page(self, changes: Sequence[Any], rows: Sequence[Mapping[str, Any]]) -> str:
        from crewpair_plugins.report.whatif_page import whatif_page

        return whatif_page(changes, rows)


@hookimpl
def crewpair_reporters() -> list[type]:
    return [HtmlReporter]
