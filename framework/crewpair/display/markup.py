"""Short tables for a notebook's cell. They bring no styles or scripts that could leak out."""

from collections.abc import Iterable
from html import escape
from itertools import islice

from crewpair.core.result import figure
from crewpair.display.tables import Table

MOST_ROWS = 10
LONGEST_TEXT = 300
LEFT = ' style="text-align:left"'


def section(*parts: str) -> str:
    """The classes keep Jupyter from reading `$` in a flight's name as the start of a formula."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def facts(title: str, pairs: Iterable[tuple[str, object]]) -> str:
    """A label and a value on each line."""
    rows = (f"<tr><th{LEFT}>{text(label)}</th>{_cell(value)}</tr>" for label, value in pairs)
    return f"{_heading(title)}<table><tbody>{''.join(rows)}</tbody></table>"


def grid(title: str, table: Table, total: int | None = None, most: int = MOST_ROWS) -> str:
    """A table's first rows. `total` counts them all, if `table` is only the start."""
    total = len(table) if total is None else total
    rows = list(islice(zip(*table.columns.values(), strict=True), most))
    if not rows:
        return f"<p><b>{text(title)}</b>: none</p>"
    head = "".join(
        f"<th{'' if kind in (int, float) else LEFT}>{text(name)}</th>"
        for name, kind in table.types.items()
    )
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
    count = f": the first {len(rows)} of {total:,}" if total > len(rows) else ""
    return (
        f"{_heading(title + count)}<table><thead><tr>{head}</tr></thead>"
        f"<tbody>{body}</tbody></table>"
    )


def remarks(notes: Iterable[str]) -> str:
    listed = list(notes)
    if (rest := len(listed) - MOST_ROWS) > 0:
        listed[MOST_ROWS:] = [f"And {rest:,} more."]
    return f"<ul>{''.join(f'<li>{text(note)}</li>' for note in listed)}</ul>" if listed else ""


def text(value: object) -> str:
    """Anything as text that stays text. A file's name may hold bytes that no encoding knows."""
    whole = str(value).encode(errors="replace").decode()
    return escape(whole if len(whole) <= LONGEST_TEXT else f"{whole[:LONGEST_TEXT]}…")


def _heading(title: str) -> str:
    return f"<p><b>{text(title)}</b></p>"


def _cell(value: object) -> str:
    if isinstance(value, bool):
        value = "yes" if value else "no"
    if isinstance(value, int | float):
        return f"<td>{f'{value:.3g}' if abs(value) < 1 else figure(value)}</td>"
    return f"<td{LEFT}>{'' if value is None else text(value)}</td>"
