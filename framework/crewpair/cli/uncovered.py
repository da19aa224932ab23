"""Uncovered flights in words, for the terminal."""

from collections.abc import Mapping
from itertools import islice

from crewpair.crew import CrewProblem, Reason, edge_advice, tally_uncovered

# Up to so many flights are all listed. Beyond that, the causes share as many examples.
ALL_SHOWN, EXAMPLES = 10, 2


def uncovered_rows(
    problem: CrewProblem, reasons: Mapping[str, Reason], flag_for_all: str
) -> list[tuple[str, str]]:
    """A count for each cause, then examples of each, then the flags that help at the edges."""
    causes = tally_uncovered(problem, reasons)
    width = max((len(f"{cause.count:,}") for cause in causes), default=0)
    rows = [
        (
            "" if number else "Causes",
            f"{each.count:{width},} × {each.title}. {each.remedy}".rstrip(),
        )
        for number, each in enumerate(causes)
    ]
    most = max(EXAMPLES, ALL_SHOWN // len(causes)) if len(reasons) > ALL_SHOWN else None
    shown = [pair for cause in causes for pair in islice(cause.reasons.items(), most)]
    rows += [
        ("Uncovered", f"{name} ({'proved' if reason.proved else 'not proved'}): {reason.text}")
        for name, reason in shown
    ]
    if hidden := len(reasons) - len(shown):
        rows.append(("", f"and {hidden:,} more; {flag_for_all} lists them all"))
    if advice := edge_advice(problem, causes):
        rows.append(("Edges", advice))
    return rows
