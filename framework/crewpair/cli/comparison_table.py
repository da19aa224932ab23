"""A comparison's summary as a table for the terminal."""

import textwrap
from collections.abc import Mapping, Sequence
from itertools import groupby, zip_longest
from typing import Any

from crewpair.cli.console import aligned, say
from crewpair.core.result import figure

Line = Mapping[str, Any]
QUARTILES = ("q1_seconds", "q3_seconds")
TEXT_COLUMNS = ("solver", "not solved")
OTHER_ENDINGS = ("partial", "declined", "crashed", "timeout", "illegal", "false_claim")


def _cells(line: Line, extras: Sequence[str]) -> dict[str, str]:
    return {
        "solver": line["solver"],
        "solved": f"{line['solved']}/{line['runs']} {line['share_solved']:4.0%}",
        "gap": _number(line["gap"], ".3%"),
        "R": _number(line["R"], ".2f"),
        "median seconds": _number(line["median_seconds"], ".3f"),
        **{name.replace("_", " "): _extra(name, line) for name in extras},
        "not solved": ", ".join(f"{line[key]} {key}" for key in OTHER_ENDINGS if line[key]),
    }


def print_comparison_table(lines: Sequence[Line], extras: Sequence[str]) -> None:
    """Each group's name has a line to itself."""
    cells = [_cells(line, extras) for line in lines]
    widths = {
        heading: max(map(len, [*heading.split(), *(row[heading] for row in cells)]))
        for heading in cells[0]
        if any(row[heading] for row in cells)
    }
    wrapped = [textwrap.wrap(heading, width)[::-1] for heading, width in widths.items()]
    head = list(zip_longest(*wrapped, fillvalue=""))[::-1]
    left = [at for at, heading in enumerate(widths) if heading in TEXT_COLUMNS]
    texts = aligned([*head, *([row[heading] for heading in widths] for row in cells)], left)
    groups = [None] * len(head) + [line.get("group") for line in lines]
    for group, members in groupby(zip(groups, texts, strict=True), lambda pair: pair[0]):
        if group is not None:
            say(f"{group}:")
        say("\n".join(text for _, text in members))


def _number(value: float | None, form: str) -> str:
    return "" if value is None else format(value, form)


def _extra(name: str, line: Line) -> str:
    if name == "quartiles":
        return "–".join(f"{line[key]:.3f}" for key in QUARTILES if line[key] is not None)
    if not isinstance(value := line.get(name), int | float):
        return ""
    return f"{value:.0%}" if name.startswith("share_") else figure(value)
