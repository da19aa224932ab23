"""`crewpair generate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from crewpair.cli.completion import installed
from crewpair.cli.console import say
from crewpair.cli.help import output_flag, problem_flag
from crewpair.core import pipeline
from crewpair.core.errors import InputError, blame
from crewpair.core.options import split_pairs
from crewpair.core.registry import Registry


def generate(
    generator: Annotated[
        str,
        typer.Argument(
            metavar="NAME",
            help="ld, smd, month, or one from a plugin.",
            autocompletion=installed("generator"),
        ),
    ],
    out: Annotated[Path, output_flag(metavar="FOLDER", help="Where to write the problem.")],
    flights: Annotated[int | None, problem_flag(metavar="N", help="How many flights.")] = None,
    airports: Annotated[int | None, problem_flag(metavar="N", help="How many airports.")] = None,
    seed: Annotated[int, problem_flag(metavar="N", help="The same seed, the same problem.")] = 0,
    option: Annotated[
        list[str] | None, problem_flag(metavar="KEY=VALUE", help="An option of the generator.")
    ] = None,
) -> None:
    """Make a random problem."""
    registry = Registry.discover()
    sizes = {"flights": flights, "airports": airports}
    flagged = [f"{name}={size}" for name, size in sizes.items() if size is not None]
    options: dict[str, Any] = split_pairs([*flagged, *(option or ())], "--option")
    if reserved := options.keys() & {"generator", "seed", "registry"}:
        raise InputError(f"'{min(reserved)}' is not a generator's option. See --help.")
    problem = pipeline.generate(generator, seed=seed, registry=registry, **options)
    with blame(f"problem '{problem.kind}'"):
        paths = registry.create("problem", problem.kind).save(problem, out)
    say("\n".join(map(str, paths)))
