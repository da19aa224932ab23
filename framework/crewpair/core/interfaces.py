"""What plugins implement. These are protocols: a plugin inherits nothing.

A component is a class with a `name`. If it is an attrs class, its fields are its options. Its
docstring's first line describes it in `crewpair plugins`.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, Protocol, TypeVar

from crewpair.core.result import Evaluation, Outcome, Reduction, Result
from crewpair.core.run import Run

P = TypeVar("P")
S = TypeVar("S")
P_co = TypeVar("P_co", covariant=True)
S_co = TypeVar("S_co", covariant=True)
P_contra = TypeVar("P_contra", contravariant=True)
S_contra = TypeVar("S_contra", contravariant=True)
Rows = Sequence[Mapping[str, Any]]


class Problem(Protocol):
    """One instance to solve. It must survive pickling, to reach worker processes."""

    @property
    def kind(self) -> str:
        """The name of its `ProblemKind`."""

    @property
    def size(self) -> int:
        """Flights, nodes or the like: for sharing out time, and for charts."""

    @property
    def fingerprint(self) -> str:
        """A hash that changes whenever anything that affects a solution does."""


class ProblemKind(Protocol[P, S]):
    """How one kind of problem, and its solutions, are stored.

    Three more members are optional. `solution_key` is the solution's key in the JSON file that
    `crewpair solve` writes, by default "solution".
    `review_start(problem, earlier, registry)` says what is still
    legal of an earlier solution; without it, a start is kept whole or dropped whole.
    `as_solution(given, registry)` lets `evaluate` take a solution in other forms, such as a file.
    """

    name: ClassVar[str]

    def save(self, problem: P, folder: Path) -> Sequence[Path]:
        """Write the problem's files, and return their paths, the one that `load` takes first.

        Args:
            problem: A problem of this kind.
            folder: Where the files go.
        """

    def load(self, path: Path) -> P:
        """Read a problem that `save` wrote.

        Args:
            path: The first of its files.
        """

    def encode(self, solution: S) -> Any:
        """The solution as lists, dictionaries, strings and numbers.

        Args:
            solution: A solution of this kind.
        """

    def decode(self, data: Any) -> S:
        """The solution that was encoded.

        Args:
            data: What `encode` gave.
        """


class Generator(Protocol[P_co]):
    """Makes problems; equal options and seeds make equal problems."""

    name: ClassVar[str]

    def generate(self, seed: int) -> P_co:
        """Make a problem.

        Args:
            seed: For every random choice.
        """


class Reducer(Protocol[P, S]):
    """Turns a problem into smaller ones of the same kind."""

    name: ClassVar[str]
    problem_kind: ClassVar[str]

    def reduce(self, problem: P) -> Reduction[P, S] | None:
        """The smaller problems, or None where the reduction does not apply.

        Args:
            problem: A problem of this kind.
        """


class Solver(Protocol[P_contra, S_co]):
    """Finds a solution, and leaves scoring it to the evaluator.

    Three more members are optional. `takes` lists the rules that it honours, and the core declines
    any other for it; "start" in that list says that it reads `run.start` and `run.change_price`.
    `reducers` is a tuple of reducers' names, applied in order before `solve`.
    `warm_up(run)` loads or compiles code, off the clock.
    """

    name: ClassVar[str]
    problem_kind: ClassVar[str]

    def decline(self, problem: P_contra) -> str | None:
        """Why it cannot solve this problem, or None if it can.

        Args:
            problem: A problem of this kind.
        """

    def solve(self, problem: P_contra, run: Run) -> Outcome[S_co]:
        """Find the best solution that the time allows.

        Args:
            problem: A problem of this kind.
            run: The seed, the deadline, and the way to report progress.
        """


class Evaluator(Protocol[P_contra, S_contra]):
    """Judges solutions. The one named after a problem's kind defines legality and cost; any
    other for that kind adds its measures and violations."""

    name: ClassVar[str]
    problem_kind: ClassVar[str]

    def evaluate(self, problem: P_contra, solution: S_contra) -> Evaluation:
        """A solution's cost and shortfall, and the rules that it breaks.

        Args:
            problem: A problem of this kind.
            solution: A solution of this kind.
        """


class Reporter(Protocol):
    """Renders pages of HTML for people. The framework calls the one named "html"."""

    name: ClassVar[str]

    def result_page(
        self, result: Result[Any, Any], title: str, trips_link: str | None = None
    ) -> str:
        """A page for one result.

        Args:
            result: What to show.
            title: The page's heading.
            trips_link: Where its trip sheets are, if they have a page of their own.
        """

    def drawing_page(self, result: Result[Any, Any], title: str) -> str:
        """The drawing of a solution alone, for a notebook's cell.

        Args:
            result: What to show.
            title: The page's heading.
        """

    def trip_sheets_page(self, result: Result[Any, Any], title: str) -> str:
        """A solution's parts one by one, for printing.

        Args:
            result: What to show.
            title: The page's heading.
        """

    def difference_page(self, difference: Any, title: str, names: tuple[str, str]) -> str:
        """Two solutions side by side.

        Args:
            difference: What `diff_plans` gives.
            title: The page's heading.
            names: Where each solution comes from.
        """

    def comparison_page(self, rows: Rows, summary: Rows) -> str:
        """A page for a comparison.

        Args:
            rows: The lines of results.jsonl.
            summary: The lines of summary.csv.
        """

    def gap_chart(self, rows: Rows) -> str | None:
        """A comparison's gaps against time as an SVG file, or None if no run's history shows them.

        Args:
            rows: The lines of results.jsonl.
        """

    def whatif_page(self, changes: Sequence[Any], rows: Rows) -> str:
        """A page for a what-if.

        Args:
            changes: A `Change` for each scenario.
            rows: The lines of results.jsonl.
        """
