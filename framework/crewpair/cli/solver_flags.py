"""The flags that choose a solver, and limit its work."""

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
WorkLimit = Annotated[
    float | None,
    solving_flag(
        metavar="UNITS",
        help="Stop after this much work, a unit being about a second of one core. "
        "With no time limit, the machine's speed does not change the plan.",
    ),
]
Seed = Annotated[int, solving_flag(metavar="N", help="The same seed, the same plan.")]
