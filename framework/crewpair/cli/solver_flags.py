"""The flags that choose a solver, for the commands that run just one."""

from typing import Annotated

from crewpair.cli.completion import installed
from crewpair.cli.help import solving_flag

SolverName = Annotated[
    str,
    solving_flag(
        metavar="NAME", help="A solver from `crewpair plugins`.", autocompletion=installed("solver")
    ),
]
SolverOptions = Annotated[
    list[str] | None, solving_flag(metavar="KEY=VALUE", help="An option of the solver.")
]
Seed = Annotated[int, solving_flag(metavar="N", help="The same seed, the same plan.")]
