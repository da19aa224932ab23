"""The `crewpair` command. A module a command; each parses and prints, and nothing else."""

import gc
from collections.abc import Callable
from typing import Annotated

import typer
from typer._completion_classes import completion_init

import crewpair
from crewpair.cli import (
    check,
    compare,
    completion,
    convert,
    diff,
    generate,
    init,
    plugins,
    report,
    solve,
    whatif,
)
from crewpair.cli.console import guarded_streams, reporting_errors, say
from crewpair.cli.help import GroupedCommand, GroupedCommands
from crewpair.core.collector import rare_collections

app = typer.Typer(
    cls=GroupedCommands,
    help="Airline crew pairing: legal rotations, with a proof of how close to optimal they are.",
    epilog="`crewpair COMMAND --help` lists a command's flags.",
    no_args_is_help=True,
    # typer's own flags for completion guess the shell, and rewrite its start-up file.
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
completion_init()


def _add(heading: str, *commands: Callable[..., None]) -> None:
    for command in commands:
        app.command(cls=GroupedCommand, rich_help_panel=heading)(reporting_errors(command))


_add("Planning", init.init, solve.solve, check.check, report.report, diff.diff, convert.convert)
_add("Experiments", whatif.whatif, compare.compare, generate.generate)
_add("Your installation", plugins.plugins, completion.completion)


def _show_version(context: typer.Context, asked: bool) -> None:
    # Completion parses the line too, and must print nothing else.
    if asked and not context.resilient_parsing:
        say(f"crewpair {crewpair.__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Show the version and exit.", is_eager=True, callback=_show_version
        ),
    ] = False,
) -> None:
    pass


def main() -> None:
    with guarded_streams(), rare_collections():
        try:
            app(prog_name="crewpair")
        finally:
            # Or Python would search all that was loaded for cycles, just before it exits.
            gc.freeze()
