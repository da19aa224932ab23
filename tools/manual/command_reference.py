"""Every command and flag, from the same declarations as `--help`."""

import html
from collections.abc import Iterator

from typer.main import get_command

from crewpair.cli import app
from crewpair.cli.help import OTHER, GroupedCommand


def with_commands(page: str) -> str:
    """The page, followed by a section for each command."""
    program = get_command(app)
    context = program.context_class(program, info_name="crewpair")
    blocks = [
        block
        for name, command in program.commands.items()
        for block in _section(command, command.context_class(command, context, info_name=name))
    ]
    return "\n\n".join([page, *blocks])


def _section(command: GroupedCommand, context: object) -> Iterator[str]:
    yield f"## `crewpair {command.name}`"
    yield command.help.partition("\n")[0]
    yield f"```text\n{command.get_usage(context).removeprefix('Usage: ')}\n```"
    for heading, entries in command.sections(context).items():
        if heading != OTHER:
            rows = (f"| {_code(flag)} | {_text(description)} |" for flag, description in entries)
            yield "\n".join([f"| {heading} | |", "|---|---|", *rows])


def _code(flag: str) -> str:
    return f"<code>{_text(flag)}</code>"


def _text(text: str) -> str:
    """With nothing that Markdown would take for the end of a cell, or for a link."""
    return html.escape(text, quote=False).replace("|", "&#124;").replace("[", "&#91;")
