"""What a kind of problem may know beyond its model and its pricer."""

from typing import Any

from crewpair_plugins.colgen.arrays import Flags, Floats
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.workers import Workers


class Domain:
    """Each method is a chance to help the search. A subclass overrides those that it can.

    Attributes:
        can_patch: Whether `patch` covers nearly any row that some column does. Greedy plans then
            offer high prices for their last rows.
        explains_misses: Whether the search should leave its caller some of the budget, if even the
            relaxation misses a side row's range.
    """

    can_patch = explains_misses = False

    def tidy(self, plan: Columns, workers: Workers) -> Columns:
        """The columns, each without whatever is needless in it."""
        return plan

    def patch(self, plan: Columns, seen: Columns, workers: Workers) -> Columns:
        """The plan, with columns for the rows that it lacks, perhaps made from those `seen`."""
        return plan

    def survey(self, seen: Columns, workers: Workers) -> Flags | None:
        """The rows that no plan can cover, if that is proved. It follows the first plan."""
        return None

    def dearest(self, plan: Columns) -> float:
        """What a column may cost that covers a row which the first plan lacks."""
        return 0.0

    def diagnose(self, workers: Workers) -> None:
        """Work for `explain`. It is offered beside the dive, and again at the end."""

    def explain(self, solution: Any, plan: Columns, is_finished: bool) -> Any:
        """The last solution, with reasons for what it lacks. The search may have been cut short."""
        return solution

    def note_duals(self, solution: Any, side_duals: Floats) -> Any:
        """The last solution, with whatever it keeps of the best estimate of the side duals."""
        return solution
