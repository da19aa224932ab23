"""Settings that contradict each other."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from crewpair.core.errors import InputError, shorten

if TYPE_CHECKING:
    from crewpair.crew.model.rulebook import Rules


class ContradictionError(InputError):
    """`faults` holds each fault's table, its key and a message, so that a file can name lines."""

    def __init__(self, *faults: tuple[str, str, str]) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(message for _, _, message in self.faults)


def check_consistency(rules: "Rules") -> None:
    if faults := [*_empty_ranges(rules), *_staffing_faults(rules)]:
        raise ContradictionError(*faults)


def _empty_ranges(rules: "Rules") -> Iterator[tuple[str, str, str]]:
    limits = rules.limits
    connection = min([limits.min_connection, *rules.airport_values("min_connection").values()])
    for gap, least, most in (
        ("connection", connection, limits.max_connection),
        ("rest", rules.min_rest, limits.max_rest),
    ):
        if least is not None and most is not None and most < least:
            message = (
                f"max_{gap} is {most}, below min_{gap}, {least}, so no {gap} is legal. "
                "Raise the one or lower the other."
            )
            yield "limits", f"max_{gap}", message


def _staffing_faults(rules: "Rules") -> Iterator[tuple[str, str, str]]:
    price = rules.cost.staffing
    for name, group in rules.staffing.items():
        table = f"staffing.{name}"
        if strangers := [code for code in group.bases or [name] if code not in rules.bases]:
            message = (
                f"{table}: '{strangers[0]}' is not one of the bases, {shorten(rules.bases, 8)} "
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
    if rules.staffing and price is None:
        message = (
            "staffing needs a price for each minute outside a range. Add staffing = 1 under [cost]."
        )
        yield "staffing", next(iter(rules.staffing)), message
    if price and price > rules.cost.credit and any(g.min_credit for g in rules.staffing.values()):
        message = (
            f"cost.staffing is {price}, above cost.credit, {rules.cost.credit}: with a min_credit, "
            "wasting credit would pay. Lower the one or raise the other."
        )
        yield "cost", "staffing", message
