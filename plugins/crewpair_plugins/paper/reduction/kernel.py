"""The paper's three reductions in one step."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from crewpair import Reduction
from crewpair.crew import CrewProblem, Leg, Plan, Rotation, Schedule
from crewpair_plugins.paper.reduction.cluster import cluster
from crewpair_plugins.paper.reduction.fragment import fragment
from crewpair_plugins.paper.reduction.split import kernel_stats, merge, parts_of, subproblems
from crewpair_plugins.paper.weekly.ground import BASE, Integers, ends_away_from_base, limits_of

# Calling a solver costs more than solving a tiny subproblem, so they share parts of about this
# many flights, or of the kernel's size if that is more.
SMALLEST_BATCH = 64


class Kernel:
    """Fragments, clusters and splits, leaving the kernel and batches of the small subproblems."""

    name: ClassVar[str] = "kernel"
    problem_kind: ClassVar[str] = "crew"

    def reduce(self, problem: CrewProblem) -> Reduction[CrewProblem, Plan] | None:
        """The kernel is the first part. Where every rotation is forced, it has no flights."""
        if problem.rules.beyond_paper():
            return None
        fragmented = fragment(problem)
        clustered = cluster(fragmented.parts[0])
        composite = clustered.parts[0]
        origin, destination = ends_away_from_base(composite)
        label = subproblems(composite)
        forced = (origin == BASE) & (destination == BASE)
        # A subproblem that no crew can enter, such as a closed loop, needs no solver either.
        entered = np.bincount(label, weights=(origin == BASE) & ~forced) > 0
        open_flights = np.flatnonzero(entered[label])
        parts = parts_of(composite, open_flights, _batches(label[open_flights]))
        parts = parts or [CrewProblem(Schedule.from_flights([]), problem.rules)]

        def lift(plans: Sequence[Plan]) -> Plan:
            settled = _legal_alone(composite, np.flatnonzero(forced))
            return clustered.lift([merge([*plans, settled])])

        stats = {
            **fragmented.stats,
            **clustered.stats,
            "subproblems": len(entered),
            **kernel_stats(parts[0]),
        }
        return Reduction(
            parts,
            lift,
            keeps_optimum=False,
            keeps_cost=True,
            cost_offset=clustered.cost_offset,
            stats=stats,
        )


def _batches(label: Integers) -> Integers:
    """Each flight's part: 0 for the largest subproblem, and the rest packed into 1, 2, ..."""
    sizes = np.bincount(label, minlength=1)
    largest = sizes.argmax()
    room = max(sizes[largest], SMALLEST_BATCH)
    sizes[largest] = 0
    batch = 1 + np.cumsum(sizes) // room
    batch[largest] = 0
    return batch[label]


def _legal_alone(problem: CrewProblem, flights: Integers) -> Plan:
    """A rotation for each of these base-to-base flights that keeps the limits."""
    schedule, (base,) = problem.schedule, problem.rules.bases
    max_legs, max_minutes = limits_of(problem)
    legal = (schedule.legs[flights] <= max_legs) & (schedule.duration[flights] <= max_minutes)
    return Plan(Rotation(base, [Leg(schedule.names[flight])]) for flight in flights[legal].tolist())
