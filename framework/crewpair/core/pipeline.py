"""Solving and generating, for any kind of problem: the way in, and what a run reports."""

import math
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from datetime import timedelta
from typing import Any, TypeVar

from attrs import evolve, frozen

from crewpair.core.budget import Budget, checked_work_limit
from crewpair.core.collector import rare_collections
from crewpair.core.durations import parse_seconds, plain_value
from crewpair.core.errors import (
    InputError,
    NoSolutionError,
    blame,
    check_dictionary,
    explaining_memory,
)
from crewpair.core.interfaces import Problem, Solver
from crewpair.core.live import Interrupts, StatusLine, is_interactive
from crewpair.core.registry import Registry
from crewpair.core.result import Progress, Result
from crewpair.core.run import Run
from crewpair.core.saving import Saver
from crewpair.core.stages import Stages
from crewpair.core.starts import Baseline
from crewpair.core.verification import check_is_problem

P = TypeVar("P", bound=Problem)

# A solver's advice is shown if the gap is wider than this.
WIDE_GAP = 0.02
# Solvers keep some of a limit back, so one that has used this share may have been cut short.
NEARLY_SPENT = 0.5


def solve(
    problem: P,
    solver: str | Solver[Any, Any] = "auto",
    *,
    options: Mapping[str, object] | None = None,
    seed: int = 0,
    time_limit: float | timedelta | str | None = None,
    trace: bool = False,
    stop: threading.Event | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    on_note: Callable[[str], None] | None = None,
    registry: Registry | None = None,
    start: Any = None,
    change_price: float = 0.0,
    on_save: Callable[[Result[P, Any]], None] | None = None,
    interactive: bool | None = None,
    work_limit: float | None = None,
) -> Result[P, Any]:
    """Solve a problem, and return a solution that the evaluator has verified.

    Args:
        problem: What `read_problem` or `generate` gives, or a problem of a plugin's kind.
        solver: A solver's name, or a solver object.
        options: The named solver's options.
        seed: The same seed gives the same solution, unless the time limit cuts in.
        time_limit: Seconds, a timedelta, or text such as "90s" or "5min".
        trace: Whether the solver should record how it went, in the result's `trace`.
        stop: Setting it, from any thread, ends the run with the best solution so far.
        on_progress: Is given each `Progress` that the solver reports.
        on_note: Is given each of the result's notes as it arises.
        registry: The plugins to use. By default, the installed ones.
        start: An earlier plan or result, or a plan's file or data frame. The search begins from
            what is still legal of it, and ends no worse.
        change_price: The price of giving up a rotation of the start. It only steers the search.
        on_save: Is given the best verified result every few seconds of a long run.
        interactive: Whether a long run shows its progress, unless `on_progress` is given, and
            returns its best solution if it is interrupted. By default it does so in a notebook
            or at a prompt, and not in a script.
        work_limit: Units of counted work, each roughly a second of one core. With no time limit,
            a seed then gives one solution on any machine.

    Returns:
        The solution, with its cost and any proved bound.

    Raises:
        InputError: If an argument is wrong.
        DeclinedError: If the solver cannot honour the problem.
        PluginError: If the solver fails, or its solution is illegal.
    """
    check_is_problem(problem)
    seed, stop = _checked_seed(seed), stop or threading.Event()
    seconds = math.inf if time_limit is None else parse_seconds(time_limit)
    if not seconds > 0:
        raise InputError(f"The time limit is {time_limit}. Give a positive number of seconds.")
    work = checked_work_limit(work_limit) or math.inf
    if options and not isinstance(solver, str):
        raise InputError("Options go with a solver's name. Give a solver object its own.")
    if not isinstance(solver, str) and not hasattr(solver, "solve"):
        raise InputError(f"The solver is {solver!r}. Give a name, such as 'auto'.")
    check_dictionary(options or None, "options", '{"gap": 0.01}')
    plugins = registry or Registry.discover()
    chosen: Any = solver
    if isinstance(solver, str):
        chosen = plugins.create("solver", solver, options, problem.kind)
    is_watched = is_interactive() if interactive is None else interactive
    line = StatusLine(stop)

    def tell(message: str) -> None:
        line.note(message)
        if on_note:
            on_note(message)

    request = _Request(
        *(seed, seconds, work, trace, stop, on_progress or line.progress, tell),
        *(start, change_price, on_save),
    )
    shows_line = is_watched and not on_progress
    with Interrupts(stop) if is_watched else nullcontext():
        with line.shown() if shows_line else nullcontext(), explaining_memory("The run"):
            result = _solve(problem, chosen, plugins, request)
        line.close("interrupted, " * result.interrupted + str(result))
    return result


@frozen
class _Request:
    """The arguments of `solve` that shape a run, once they are checked."""

    seed: int
    seconds: float
    work: float
    trace: bool
    stop: threading.Event
    on_progress: Callable[[Progress], None]
    on_note: Callable[[str], None]
    start: Any
    change_price: float
    on_save: Callable[[Result[Any, Any]], None] | None


def _solve(
    problem: P, chosen: Solver[Any, Any], plugins: Registry, request: _Request
) -> Result[P, Any]:
    seed, stop, change_price = request.seed, request.stop, request.change_price
    history: list[Progress] = []
    notes: list[str] = []

    def note(message: str) -> None:
        if message not in notes:
            notes.append(message)
            request.on_note(message)

    def observe(hook: str, **arguments: object) -> None:
        for failure in plugins.notify(hook, **arguments):
            note(failure)

    def progress(moment: Progress) -> None:
        if _is_news(moment, history):
            history.append(moment)
        observe("crewpair_run_progressed", progress=moment)
        request.on_progress(moment)

    def delegate(part: Any, name: str, settings: Mapping[str, object], run: Run) -> Any:
        helper = plugins.create("solver", name, settings, part.kind)
        if part is not problem:
            stages = Stages(plugins, helper, Baseline.of(part, plugins))
            return stages.run(part, run.for_another_problem())
        if saver:
            saver.solver = name
        found = Stages(plugins, helper, baseline).run(problem, run)
        if saver:
            saver.accept(found)
        return found

    observe("crewpair_run_started", problem=problem, solver=chosen)
    run = Run(
        seed=seed,
        trace=request.trace,
        deadline=request.seconds,
        work_limit=request.work,
        stop=stop,
        on_progress=progress,
        on_note=note,
        delegate=delegate,
        create=plugins.create,
    )
    nearly = run.budget.share(NEARLY_SPENT)
    with rare_collections():
        baseline = Baseline.of(problem, plugins, request.start, change_price)
        for line in baseline.start.notes:
            note(line)
        saver = Saver(run, baseline, chosen.name, request.on_save) if request.on_save else None
        run = evolve(run, start=baseline.start.kept, change_price=change_price, keeper=saver)
        # Judging the start now keeps that work within the time limit.
        begun = None if run.start is None else baseline.result(chosen.name, seed)
        if saver and begun:
            saver.accept(begun)
        try:
            found = Stages(plugins, chosen, baseline).run(problem, run)
        except NoSolutionError as error:
            if not nearly.is_spent:
                raise
            raise NoSolutionError(f"{_cut_short(nearly, stop)}: {error}") from error
        result: Result[P, Any] = baseline.no_worse(found)
    if result is not found:
        note(f"Solver '{found.solver}' found nothing better than the start, which is kept.")
    if result.advice and (result.gap is None or result.gap > WIDE_GAP):
        note(result.advice)
    result = run.stamp(baseline.with_figures(result))
    shortfall = result.evaluation.shortfall
    history.append(Progress(result.seconds, "done", result.cost, result.lower_bound, shortfall))
    result = evolve(result, interrupted=stop.is_set(), history=tuple(history), notes=tuple(notes))
    observe("crewpair_run_finished", result=result)
    return result


def _cut_short(budget: Budget, stop: threading.Event) -> str:
    limit = "time" if budget.work_left else "work"
    cause = f"The {limit} limit ran out before a solution was found. Raise --{limit}-limit."
    if stop.is_set():
        cause = "The run was stopped before a solution was found."
    return f"{cause}\n  Only if a longer run fails too"


def generate(
    generator: str, *, seed: int = 0, registry: Registry | None = None, **options: object
) -> Any:
    """Make a problem, as in `generate("smd", flights=1000, airports=50, seed=1)`.

    Args:
        generator: A generator's name, such as "ld", "smd" or "month".
        seed: The same seed and options make the same problem.
        registry: The plugins to use. By default, the installed ones.
        **options: The generator's own, which `crewpair plugins` lists.
    """
    seed = _checked_seed(seed)
    maker = (registry or Registry.discover()).create("generator", generator, options)
    with blame(f"generator '{generator}'"):
        return maker.generate(seed)


def _checked_seed(given: int) -> int:
    seed = plain_value(given)
    if not isinstance(seed, int) or not 0 <= seed < 2**31:
        raise InputError(f"The seed is {seed!r}. Give a whole number from 0 to {2**31 - 1}.")
    return seed


def _is_news(moment: Progress, history: Sequence[Progress]) -> bool:
    if moment.cost is None and moment.lower_bound is None:
        return False
    return not history or evolve(history[-1], seconds=moment.seconds) != moment
