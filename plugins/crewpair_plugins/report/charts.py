"""Matplotlib figures as SVG that can stand inside a page."""

import io
import logging
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from attrs import frozen
from markupsafe import Markup

from crewpair_plugins.report.wording import encodable

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes as Axes
    from matplotlib.axis import Axis
else:
    Axes = Any  # For annotations. matplotlib is loaded only to draw.

# After Okabe and Ito's palette for colour-blind readers. Lines and markers differ too.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#222222", "#e69f00", "#56b4e9")
MARKERS = "osD^vPX*"
DASHES = ("-", "--", "-.", ":")
WIDTH, HEIGHT = 6.2, 3.4
STYLE = {
    "svg.fonttype": "none",  # The browser draws the text, so any script shows and can be found.
    "text.parse_math": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#66707c",
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e4e8ed",
    "legend.frameon": False,
}
LONGEST_LABEL = 44


@frozen
class Chart:
    title: str
    caption: str
    svg: Markup

    def as_file(self) -> str:
        """The drawing alone. Outside a page, SVG must name its namespaces."""
        names = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
        return str(self.svg).replace("<svg", f"<svg {names}", 1)


def chart(title: str, caption: str, draw: Callable[[Axes], None], extra_rows: int = 0) -> Chart:
    """Draw one chart. `extra_rows` makes room for that many lines of legend or labels."""
    log = logging.getLogger("matplotlib")
    level = log.level
    # Without a writable home it warns, and then works from a temporary folder.
    log.setLevel(logging.ERROR)
    try:
        return Chart(title, caption, _inline(_svg(title, draw, HEIGHT + 0.19 * extra_rows)))
    finally:
        log.setLevel(level)


def series_style(index: int, **changes: object) -> dict[str, Any]:
    return {
        "color": COLOURS[index % len(COLOURS)],
        "marker": MARKERS[index % len(MARKERS)],
        "linestyle": DASHES[(index + index // len(MARKERS)) % len(DASHES)],
        "markersize": 5,
        **changes,
    }


def legend(axes: Axes, lines: Sequence["Artist"], names: Sequence[str]) -> None:
    """Below the chart, where it hides nothing."""
    labels = [label(name) for name in names]
    columns = max(1, 70 // (max(map(len, labels)) + 8))
    # Names are set afterwards, as matplotlib would drop one that starts with an underscore.
    placeholders = ["-"] * len(lines)
    box = axes.figure.legend(
        lines, placeholders, loc="outside lower center", ncols=columns, handlelength=3
    )
    for text, name in zip(box.get_texts(), labels, strict=True):
        text.set_text(name)


def name_rows(axes: Axes, names: Iterable[str], remarks: Iterable[str], unit: str = "") -> None:
    """For a chart with a row for each name, from the top down, and figures along it."""
    labels = [f"{label(name)}\n{remark}" for name, remark in zip(names, remarks, strict=True)]
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.grid(axis="y", visible=False)
    axes.locator_params(axis="x", nbins=5)
    plain_numbers(axes.xaxis, unit)


def label(name: str) -> str:
    """A user's name for something, cut in the middle if it would squeeze the chart."""
    name, half = " ".join(encodable(name).split()), LONGEST_LABEL // 2
    return name if len(name) <= LONGEST_LABEL else f"{name[:half]}…{name[1 - half :]}"


def plain_numbers(axis: "Axis", unit: str = "") -> None:
    """Ticks such as 0.01 and 25,000, never powers of ten, on either kind of scale."""
    from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

    if axis.get_scale() == "log":
        low, high = sorted(axis.get_view_interval())
        if high < 5 * low:
            axis.set_major_locator(MaxNLocator(6, steps=(1, 2, 5)))
        elif high < 300 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(lambda value, _: f"{Decimal(f'{value:.10g}'):,f}{unit}")


def _svg(title: str, draw: Callable[[Axes], None], height: float) -> str:
    import matplotlib.style
    from matplotlib.figure import Figure

    # The salt keeps ids the same from run to run, and different from chart to chart.
    style = {**STYLE, "svg.hashsalt": title}
    with matplotlib.style.context(style, after_reset=True), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(WIDTH, height), layout="constrained")
        draw(figure.add_subplot())
        text = io.StringIO()
        metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(text, format="svg", metadata=metadata)
    return text.getvalue()


def _inline(svg: str) -> Markup:
    """Drop the XML preamble, and the groups' ids, which every figure numbers alike."""
    opening, body = svg[svg.index("<svg") :].split(">", 1)
    opening = re.sub(r' xmlns(:\w+)?="[^"]*"', "", opening)
    return Markup(opening + ">" + re.sub(r'<g id="[^"]*"', "<g", body))
