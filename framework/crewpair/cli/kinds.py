"""`--kind`: what the commands do differently for a problem that is not a crew's."""

from pathlib import Path
from typing import Annotated, Any

import typer

from crewpair.cli.completion import installed
from crewpair.cli.help import FLIGHTS, READING, REPLANNING, RULES, problem_flag
from crewpair.cli.outputs import PlanOutput
from crewpair.cli.summary import Row
from crewpair.core.errors import InputError, shorten
from crewpair.core.kind_files import read_solution, write_solution
from crewpair.core.registry import Registry
from crewpair.core.result import Evaluation, Result, figure

CREW = "crew"
Kind = Annotated[
    str,
    problem_flag(
        metavar="NAME",
        help="The kind of problem, such as set-partition or set-cover.",
        autocompletion=installed("problem"),
    ),
]


def refuse_crew_flags(context: typer.Context, kind: str, registry: Registry) -> None:
    """They are known by their headings in the help, so that a new one is refused too."""
    registry.find("problem", kind)
    given = [
        flag.opts[0]
        for flag in context.command.params
        if getattr(flag, "rich_help_panel", None) in (REPLANNING, RULES, FLIGHTS, READING)
        or flag.name in ("report", "trip_sheets")
        if flag.name != "start" and context.params[str(flag.name)] not in (flag.default, (), [])
    ]
    if given and kind != CREW:
        raise InputError(
            f"Only crew problems take {shorten(given)}. Remove that, or --kind {kind}."
        )


def check_solver_serves(solver: str, kind: str, registry: Registry) -> None:
    fitting = [each.name for each in registry.components("solver") if each.serves == kind]
    if solver not in fitting:
        choices = f"Give --solver one of: {shorten(fitting, 15)}." if fitting else "Install one."
        raise InputError(f"There is no solver '{solver}' for {kind} problems. {choices}")


def verdict_rows(verdict: Evaluation) -> list[Row]:
    rows = [("Cost", figure(verdict.cost))]
    if verdict.shortfall:
        rows.append(("Shortfall", f"{verdict.shortfall:,}"))
    if figures := {**verdict.terms, **verdict.measures}:
        rows.append(("Measures", ", ".join(f"{key} {figure(figures[key])}" for key in figures)))
    return rows


class SolutionOutput(PlanOutput):
    """The JSON file for a solution of any kind."""

    def _read(self) -> Any:
        return read_solution(self.path, self.problem.kind, self.registry).solution

    def _write(self, path: Path, result: Result[Any, Any]) -> None:
        write_solution(path, result, self.registry)
