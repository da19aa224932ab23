"""`crewpair completion`, and the names that the Tab key offers."""

from collections.abc import Callable
from enum import StrEnum
from typing import Annotated

import typer
from typer._completion_shared import get_completion_script

from crewpair.cli.console import say
from crewpair.core.registry import Registry

# zsh runs a file on its fpath at the first Tab. typer's script would only define the function then.
ZSH_AUTOLOAD = '\nif [[ ${funcstack[1]} == _crewpair ]]; then _crewpair_completion "$@"; fi'

Shell = StrEnum("Shell", "bash zsh fish")


def completion(
    shell: Annotated[Shell, typer.Argument(metavar="SHELL", help="bash, zsh or fish.")],
) -> None:
    """Print a script that makes Tab complete commands, flags and solvers.

    \b
    To use it, add your shell's line to its start-up file:
      ~/.bashrc                   eval "$(crewpair completion bash)"
      ~/.zshrc, after compinit    eval "$(crewpair completion zsh)"
      ~/.config/fish/config.fish  crewpair completion fish | source
    """
    script = get_completion_script(
        prog_name="crewpair", complete_var="_CREWPAIR_COMPLETE", shell=shell.value
    )
    say(script + ZSH_AUTOLOAD if shell is Shell.zsh else script)


def installed(kind: str) -> Callable[[], list[str]]:
    """A flag's `autocompletion`: the names of the components of this kind, plugins' included."""
    return lambda: list({each.name: None for each in Registry.discover().components(kind)})
