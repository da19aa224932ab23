"""What two plans and their bounds prove about the cost of a change."""

from attrs import evolve, frozen

from crewpair.compare.rows import SCORED, Row
from crewpair.compare.scenarios.variations import AS_GIVEN
from crewpair.core.result import figure, same_cost


@frozen
class Change:
    """A scenario's best plan, set against the one for the rules as given.

    Attributes:
        scenario: The key and the value that it sets.
        verdict: One of "as given", "dearer", "cheaper", "no change", "not proved", "covers fewer",
            "covers more" and "no plan".
        cost: Its plan's cost.
        lower_bound: Its proved bound.
        uncovered: The flights that its plan leaves uncovered.
        change: The difference between the two plans' costs. It is None if they do not cover equally
            many flights, and where it would be a saving that the bounds do not prove.
        share: That change as a share of the cost as given.
        least: The difference between the two optima is no less, or None if no bound proves that.
        most: It is no more, likewise.
        message: Why figures are missing, if any are.
    """

    scenario: str
    verdict: str
    cost: float | None = None
    lower_bound: float | None = None
    uncovered: int | None = None
    change: float | None = None
    share: float | None = None
    least: float | None = None
    most: float | None = None
    message: str = ""

    @property
    def change_text(self) -> str:
        """Such as "+1,200 (+0.35%)"."""
        share = f" ({self.share:+.2%})".replace("-", "−") if self.share else ""
        return "" if self.change is None else _signed(self.change) + share

    @property
    def range_text(self) -> str:
        """Such as "+800 to +1,500"."""
        least, most = self.least, self.most
        if least is None:
            return "" if most is None else f"at most {_signed(most)}"
        if most is None:
            return f"at least {_signed(least)}"
        return "exact" if least == most else f"{_signed(least)} to {_signed(most)}"


def measure_change(row: Row, given: Row) -> Change:
    """`row` is a scenario's run, and `given` the run under the rules as given."""
    if row["status"] not in SCORED:
        return Change(row["problem"], "no plan", message=f"{row['status']}: {row['message']}")
    own = Change(row["problem"], AS_GIVEN, row["cost"], row["lower_bound"], row["shortfall"])
    if row is given:
        return own
    if given["status"] not in SCORED:
        return evolve(own, verdict="not proved", message="The rules as given have no plan.")
    if extra := row["shortfall"] - given["shortfall"]:
        message = (
            f"Uncovered flights go from {given['shortfall']:,} to {row['shortfall']:,}, so the "
            "costs cannot be compared."
        )
        return evolve(own, verdict=f"covers {'fewer' if extra > 0 else 'more'}", message=message)
    if row["problem_hash"] == given["problem_hash"]:
        same = "These are the rules as given."
        return evolve(own, verdict="no change", change=0.0, least=0.0, most=0.0, message=same)
    least = _difference(row["lower_bound"], given["cost"])
    most = _difference(row["cost"], given["lower_bound"])
    own = evolve(own, verdict=_verdict(least, most), least=least, most=most)
    change = _difference(row["cost"], given["cost"]) or 0.0
    if change < 0 and own.verdict != "cheaper":
        return own
    return evolve(own, change=change, share=change / given["cost"] if given["cost"] else None)


def _verdict(least: float | None, most: float | None) -> str:
    if least is not None and least > 0:
        return "dearer"
    if most is not None and most < 0:
        return "cheaper"
    return "no change" if least == most == 0 else "not proved"


def _difference(one: float | None, other: float | None) -> float | None:
    if one is None or other is None:
        return None
    return 0.0 if same_cost(one, other) else one - other


def _signed(amount: float) -> str:
    return f"{'−' if amount < 0 else '+' * (amount > 0)}{figure(abs(amount))}"
