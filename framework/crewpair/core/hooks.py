"""The hooks. They register components and observe runs, and do nothing else."""

from collections.abc import Callable
from typing import NamedTuple

import pluggy

GROUP = "crewpair"
hookspec = pluggy.HookspecMarker(GROUP)
hookimpl = pluggy.HookimplMarker(GROUP)
"""Marks a plugin's function as one of the hooks."""


class Kind(NamedTuple):
    """The `members` that a kind of component must have, and whether users can give it options."""

    members: tuple[str, ...]
    takes_options: bool = False


# A hook crewpair_<kind>s returns the classes of each kind. A kind of problem may add its own.
KINDS = {
    "problem": Kind(("save", "load", "encode", "decode")),
    "generator": Kind(("generate",), takes_options=True),
    "reducer": Kind(("problem_kind", "reduce")),
    "solver": Kind(("problem_kind", "decline", "solve"), takes_options=True),
    "evaluator": Kind(("problem_kind", "evaluate")),
    "pricer": Kind(("for_model",)),
    "master": Kind(("solve",)),
    "rounding": Kind(("round",)),
    "reporter": Kind(("result_page", "comparison_page")),
}


def specifications() -> dict[str, Callable[..., None]]:
    """Every hook by name, as a function with the arguments that a plugin's may take."""
    return {
        **{f"crewpair_{kind}s": hookspec(lambda: None) for kind in KINDS},
        # A solver is about to start; it reports a `Progress`; its `Result` has been verified.
        "crewpair_run_started": hookspec(lambda problem, solver: None),
        "crewpair_run_progressed": hookspec(lambda progress: None),
        "crewpair_run_finished": hookspec(lambda result: None),
    }
