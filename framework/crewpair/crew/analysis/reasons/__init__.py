"""Why flights are uncovered: from the schedule alone, or from a solver's search for rotations."""

from crewpair.crew.analysis.reasons.diagnosis import Diagnosis, Witnesses, diagnose
from crewpair.crew.analysis.reasons.from_schedule import explain_uncovered, plainly_uncoverable
from crewpair.crew.analysis.reasons.tally import Cause, edge_advice, tally_uncovered

__all__ = [
    "Cause",
    "Diagnosis",
    "Witnesses",
    "diagnose",
    "edge_advice",
    "explain_uncovered",
    "plainly_uncoverable",
    "tally_uncovered",
]
