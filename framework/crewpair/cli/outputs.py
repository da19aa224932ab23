"""The files that a command writes: checked before its work, and never the cause of a lost plan."""

import secrets
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cached_property
from pathlib import Path

from attrs import define, field

from crewpair.cli.console import note, say
from crewpair.core.errors import CrewpairError, InputError, PluginError
from crewpair.core.files import check_writable
from crewpair.core.registry import Registry
from crewpair.core.result import Evaluation, Result, closes_gap
from crewpair.core.verification import evaluate
from crewpair.crew import CrewProblem, Plan, read_plan, write_plan

Solved = Result[CrewProblem, Plan]


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Refuse early an output that cannot be written, or would replace another of the files."""
    taken = {path.resolve() for path in inputs if path}
    for path in filter(None, outputs):
        check_writable(path)
        if path.resolve() in taken:
            raise InputError(f"{path}: this command also uses that file. Choose another name.")
        taken.add(path.resolve())


@contextmanager
def each_despite_errors() -> Iterator[Callable[[], AbstractContextManager[None]]]:
    """Yields `attempt`. An error in `with attempt():` waits until the other outputs are done."""
    errors: list[CrewpairError] = []

    @contextmanager
    def attempt() -> Iterator[None]:
        try:
            yield
        except CrewpairError as error:
            errors.append(error)

    yield attempt
    if errors:
        raise type(errors[0])("\n".join(map(str, errors))) from errors[0]


def found_nothing(result: Solved) -> bool:
    """Whether the run was interrupted before it had a rotation, besides the locked ones."""
    is_empty = isinstance(result.problem, CrewProblem) and (
        len(result.solution.rotations) <= len(result.problem.locked)
    )
    return result.interrupted and is_empty


@define
class PlanOutput:
    """A finished run replaces the file. An unfinished one does so only with a better plan.

    With `weighs_changes`, a dearer plan may be the one that the user wants.
    """

    path: Path
    problem: CrewProblem
    registry: Registry
    weighs_changes: bool = False
    _saved: bool = field(init=False, default=False)
    _save_failed: bool = field(init=False, default=False)

    @property
    def takes_saves(self) -> bool:
        """A pipe or a device would get every version of the plan, one after another."""
        return self.path.is_file() or not self.path.exists()

    def save(self, result: Solved) -> None:
        """Write a plan from the middle of a run, which goes on whether or not that works."""
        if found_nothing(result) or self.outranks(result):
            return
        try:
            self._write(self.path, result)
        except CrewpairError as error:
            if not self._save_failed:
                note(f"The plan so far is not saved. {error}")
            self._save_failed = True
            return
        if not self._saved:
            note(f"Saving the best plan so far in {self.path}. --start goes on from it.")
        self._saved = True

    @contextmanager
    def named_on_failure(self) -> Iterator[None]:
        """Have a solver's failure say that the plan so far is safe, if it is."""
        try:
            yield
        except PluginError as error:
            if not self._saved:
                raise
            safe = f"{self.path} holds the best plan so far. --start goes on from it."
            raise type(error)(f"{error}\n{safe}") from error

    def outranks(self, result: Solved) -> bool:
        """Whether the file from before this run is worth more than an unfinished run's plan."""
        if not result.interrupted or self._saved or not self.path.is_file():
            return False
        if found_nothing(result):
            return True
        old, new = self._old_verdict, result.evaluation
        if old is None or not old.legal:
            return False
        if old.shortfall != new.shortfall:
            return old.shortfall < new.shortfall
        return not self.weighs_changes and (old.cost < new.cost or closes_gap(old.cost, new.cost))

    def write(self, result: Solved) -> None:
        """Write the final plan. If that fails, put the plan elsewhere before raising the error."""
        try:
            self._write(self.path, result)
        except CrewpairError as error:
            raise type(error)(f"{error}\n{self._rescue(result)}") from error
        note(f"Wrote {self.path}.")

    def _read(self) -> object:
        return read_plan(self.path, registry=self.registry).plan

    def _write(self, path: Path, result: Solved) -> None:
        write_plan(path, result, registry=self.registry)

    @cached_property
    def _old_verdict(self) -> Evaluation | None:
        with suppress(CrewpairError):
            return evaluate(self.problem, self._read(), registry=self.registry)
        return None

    def _rescue(self, result: Solved) -> str:
        """As JSON, in case it was the format that failed."""
        for folder in _other_folders():
            spare = folder / f"rescued-plan-{secrets.token_hex(3)}.json"
            with suppress(CrewpairError):
                self._write(spare, result)
                return f"The plan is saved in {spare}, which --start reads."
        say(str(result.solution))
        return "No other place would take the plan, so it is printed."


def _other_folders() -> Iterator[Path]:
    yield Path()
    with suppress(OSError):
        yield Path(tempfile.gettempdir())
