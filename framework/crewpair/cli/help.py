"""`--help`, with flags and commands under headings.

typer groups them only when rich draws the help, and loading rich would slow every `--help` down.
"""

from collections import defaultdict
from functools import partial
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

Entries = list[tuple[str, str]]

ARGUMENTS, OTHER = "Arguments", "Other options"
# In the order shown: a command's own flags come before those that many commands share.
HEADINGS = (
    ARGUMENTS,
    PROBLEMS := "Problems",
    SOLVING := "Solving",
    OUTPUT := "Output",
    REPLANNING := "Re-planning",
    RUNS := "Running many solves",
    RULES := "Rules",
    FLIGHTS := "Choosing flights",
    READING := "Reading the schedule",
    OTHER,
)

problem_flag = partial(typer.Option, rich_help_panel=PROBLEMS)
solving_flag = partial(typer.Option, rich_help_panel=SOLVING)
output_flag = partial(typer.Option, rich_help_panel=OUTPUT)
replanning_flag = partial(typer.Option, rich_help_panel=REPLANNING)
runs_flag = partial(typer.Option, rich_help_panel=RUNS)
rules_flag = partial(typer.Option, rich_help_panel=RULES)
flights_flag = partial(typer.Option, rich_help_panel=FLIGHTS)
reading_flag = partial(typer.Option, rich_help_panel=READING)


# The types of contexts and formatters are click's in some versions of typer, and private in others.
class GroupedCommand(TyperCommand):
    """A command whose help shows each flag under its heading."""

    def sections(self, ctx: Any) -> dict[str, Entries]:
        """Each argument and flag with its description, by heading."""
        sections: dict[str, Entries] = {heading: [] for heading in HEADINGS}
        for parameter in self.get_params(ctx):
            if entry := parameter.get_help_record(ctx):
                usual = ARGUMENTS if parameter.param_type_name == "argument" else OTHER
                sections[getattr(parameter, "rich_help_panel", None) or usual].append(entry)
        return {heading: entries for heading, entries in sections.items() if entries}

    def format_options(self, ctx: Any, formatter: Any) -> None:
        _write(self.sections(ctx), formatter)


class GroupedCommands(TyperGroup):
    """The program, whose help shows each command under its heading, with its whole first line."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, Entries] = defaultdict(list)
        for name, command in self.commands.items():
            heading = getattr(command, "rich_help_panel", None) or "Other commands"
            sections[heading].append((name, (command.help or "").partition("\n")[0]))
        _write(sections, formatter)


def _write(sections: dict[str, Entries], formatter: Any) -> None:
    for heading, entries in sections.items():
        with formatter.section(heading):
            formatter.write_dl(entries)
