"""Settings that contradict each other."""

from collections.abc import Iterator, Mapping, Sequence

from crewpair.core.errors import InputError, shorten
from crewpair.crew.model.rule_tables import Costs, Limits
from crewpair.crew.model.staffing import Staffing

Fault = tuple[str, str, str]


class ContradictionError(InputError):
    """`faults` holds each fault's table, its key and a message, so that a file can name lines."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(message for _, _, message in self.faults)


def empty_ranges(limits: Limits, connection: int, rest: int | None) -> Iterator[Fault]:
    """`connection` and `rest` are the least that the rules allow anywhere."""
    for gap, least, most in (
        ("connection", connection, limits.max_connection),
        ("rest", rest, limits.max_rest),
    ):
        if least is not None and most is not None and most < least:
            message = (
                f"max_{gap} is {most}, below min_{gap}, {least}, so no {gap} is legal. "
                "Raise the one or lower the other."
            )
            yield "limits", f"max_{gap}", message


def staffing_faults(
    ranges: Mapping[str, Staffing], bases: Sequence[str], cost: Costs
) -> Iterator[Fault]:
    price = cost.staffing
    for name, group in ranges.items():
        table = f"staffing.{name}"
        if strangers := [code for code in group.bases or [name] if code not in bases]:
            message = (
                f"{table}: '{strangers[0]}' is not one of the bases, {shorten(bases, 8)} "
                "(--base replaces the file's). Add it to them, list this range's own with "
                "bases = [...], or remove the range."
            )
            yield "staffing", name, message
        if group.max_credit is not None and group.max_credit < group.min_credit:
            message = (
                f"{table}: max_credit is {group.max_credit}, below min_credit, "
                f"{group.min_credit}. Raise the one or lower the other."
            )
            yield table, "max_credit", message
    if ranges and price is None:
        message = (
            "staffing needs a price for each minute outside a range. Add staffing = 1 under [cost]."
        )
        yield "staffing", next(iter(ranges)), message
    if price and price > cost.credit and any(g.min_credit for g in ranges.values()):
        message = (
            f"cost.staffing is {price}, above cost.credit, {cost.credit}: with a min_credit, "
            "wasting credit would pay. Lower the one or raise the other."
        )
        yield "cost", "staffing", message
