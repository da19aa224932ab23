"""Anneal, read off the neurons' choices, repair, and keep the legal rotations."""

from typing import ClassVar

import numpy as np
from attrs import field, frozen, validators

from crewpair import Outcome, Run
from crewpair.crew import CrewProblem, Leg, Plan, Rotation, unrestricted_waiting
from crewpair_plugins.paper.weekly.network import WORK_PER_FLIGHT, WeeklySolver
from crewpair_plugins.paper.weekly.trace import Trace

# The rest of a limit is kept for repair, which half-annealed neurons need most.
ANNEALING_SHARE = 0.75
# v, P and an update to P, each of 8-byte numbers.
BYTES_PER_PAIR = 24


@frozen
class DensePottsSolver(WeeklySolver):
    """The paper's Potts mean field annealing as written, with the full propagator matrix."""

    name: ClassVar[str] = "potts-dense"

    reducers: tuple[str, ...] = ("kernel",)
    repair: bool = True
    max_flights: int = field(default=4000, validator=validators.ge(0))

    def decline(self, problem: CrewProblem) -> str | None:
        if reason := super().decline(problem):
            return reason
        if problem.size > self.max_flights:
            return (
                f"it has {problem.size:,} flights and max_flights is {self.max_flights:,}. Its "
                f"matrices could take {BYTES_PER_PAIR * problem.size**2 / 1e6:,.0f} MB. "
                "Use the solver `potts`."
            )
        return None

    def solve(self, problem: CrewProblem, run: Run) -> Outcome[Plan]:
        from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

        from crewpair_plugins.paper.potts_dense.annealing import Annealer
        from crewpair_plugins.paper.potts_dense.encoding import encode
        from crewpair_plugins.paper.potts_dense.repair import Chains, repair

        flights, random = encode(problem), np.random.default_rng(run.seed)
        run.budget.spend(WORK_PER_FLIGHT * problem.size)
        annealer = Annealer(flights, random, run.share(ANNEALING_SHARE))
        trace, sweeps = Trace(problem), 0
        # The products are too small to share out, and idle BLAS threads spin on others' cores.
        with threadpool_limits(1, "blas"):
            for sweep in annealer.anneal() if flights.airports else ():
                sweeps += 1
                run.report(f"annealing {problem.size:,} flights, saturation {sweep.saturation:.0%}")
                if run.trace:
                    curves = annealer.components, annealer.rotation_legs()
                    trace.record(sweep.temperature, sweep.saturation, *curves)

        chains = Chains(flights, annealer.propagator.v)
        found = chains.all()
        needless_waiting = sum(chains.wait) - (unrestricted_waiting(problem) or 0)
        stats = {
            "sweeps": sweeps,
            "illegal_before_repair": sum(chain.excess > 0 for chain in found),
            "R_before_repair": needless_waiting // flights.period,
        }
        if self.repair:
            found = repair(chains, random, run)
        names, (base,) = problem.schedule.names, problem.rules.bases
        plan = Plan(
            Rotation(base, [Leg(names[flight - 1]) for flight in chain.flights])
            for chain in found
            if not chain.excess
        )
        cost = problem.rules.cost.waiting * sum(each.waiting for each in found if not each.excess)
        return Outcome(plan, cost=cost, stats=stats, trace=trace.as_json())
