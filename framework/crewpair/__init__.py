"""Airline crew pairing, and a small framework for solvers that prove what they claim."""

from importlib import import_module, metadata
from typing import TYPE_CHECKING, Any

from crewpair.core.budget import Budget
from crewpair.core.cores import usable_cores
from crewpair.core.errors import (
    CrewpairError,
    DeclinedError,
    InputError,
    NoSolutionError,
    PluginError,
    shorten,
    suggest,
)
from crewpair.core.files import write_atomically
from crewpair.core.hooks import hookimpl
from crewpair.core.interfaces import (
    Evaluator,
    Generator,
    Problem,
    ProblemKind,
    Reducer,
    Reporter,
    Solver,
)
from crewpair.core.page import Page
from crewpair.core.pipeline import generate, solve
from crewpair.core.registry import Registry
from crewpair.core.result import (
    Evaluation,
    Outcome,
    Progress,
    Reduction,
    Result,
    Violation,
    figure,
    relative_gap,
)
from crewpair.core.run import Run
from crewpair.core.verification import evaluate
from crewpair.crew import (
    Airport,
    Costs,
    Credit,
    CrewProblem,
    DutyRules,
    Fdp,
    Flight,
    HouseRule,
    Leg,
    Limits,
    Moment,
    Plan,
    ReadOptions,
    Rotation,
    Rules,
    Schedule,
    Staffing,
    diff_plans,
    explain_uncovered,
    lock,
    measure_plan,
    read_plan,
    score_plan,
    write_plan,
)
from crewpair.crew.drafting.draft import RulesDraft, draft_rules
from crewpair.crew.io.reading import read_problem
from crewpair.display import crew_html, results  # noqa: F401  They register their views.

if TYPE_CHECKING:
    from crewpair import compare
    from crewpair.compare import whatif

__all__ = [
    "Airport",
    "Budget",
    "Costs",
    "Credit",
    "CrewProblem",
    "CrewpairError",
    "DeclinedError",
    "DutyRules",
    "Evaluation",
    "Evaluator",
    "Fdp",
    "Flight",
    "Generator",
    "HouseRule",
    "InputError",
    "Leg",
    "Limits",
    "Moment",
    "NoSolutionError",
    "Outcome",
    "Page",
    "Plan",
    "PluginError",
    "Problem",
    "ProblemKind",
    "Progress",
    "ReadOptions",
    "Reducer",
    "Reduction",
    "Registry",
    "Reporter",
    "Result",
    "Rotation",
    "Rules",
    "RulesDraft",
    "Run",
    "Schedule",
    "Solver",
    "Staffing",
    "Violation",
    "compare",
    "diff_plans",
    "draft_rules",
    "evaluate",
    "explain_uncovered",
    "figure",
    "generate",
    "hookimpl",
    "lock",
    "measure_plan",
    "read_plan",
    "read_problem",
    "relative_gap",
    "score_plan",
    "shorten",
    "solve",
    "suggest",
    "usable_cores",
    "whatif",
    "write_atomically",
    "write_plan",
]


def __getattr__(name: str) -> Any:
    """Comparing needs much that a solve does not, so it loads on first use."""
    if name == "__version__":
        return metadata.version("crewpair")
    if name not in ("compare", "whatif"):
        raise AttributeError(f"module 'crewpair' has no attribute '{name}'")
    package = import_module("crewpair.compare")
    return package if name == "compare" else package.whatif


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
