"""Anneal, repair, and reheat until the plan is at the bound."""

import numpy as np

from crewpair import Outcome, Run
from crewpair.crew import CrewProblem, Plan
from crewpair_plugins.paper.potts.anneal import SETTLING_SWEEPS, Annealing
from crewpair_plugins.paper.potts.connections import find_connections
from crewpair_plugins.paper.weekly.network import build_network, legal_plan
from crewpair_plugins.paper.weekly.repair import Attempt, assess, best_attempt, repair
from crewpair_plugins.paper.weekly.trace import Trace

# Under a limit, an annealing leaves the rest to its repair.
ANNEALING_SHARE = 0.7
# The work of a sweep, for each connection and each flight.
WORK_PER_LINK, WORK_PER_NEURON = 3e-8, 1e-7


def search(
    problem: CrewProblem, run: Run, *, cooling: float, reheats: int, repairs: bool
) -> Outcome[Plan]:
    network, rng = build_network(problem), np.random.default_rng(run.seed)
    stats, trace = {"sweeps": 0}, Trace(problem)

    def attempt(reheat: int, run: Run) -> Attempt:
        # Every second annealing may leave the bound, in case the limits rule it out.
        links = find_connections(network, at_bound=reheat % 2 == 0)
        annealing, share = Annealing(network, links, rng), run.share(ANNEALING_SHARE)
        sweep_work = WORK_PER_LINK * len(links.target) + WORK_PER_NEURON * problem.size
        run.budget.spend(SETTLING_SWEEPS * sweep_work)
        run.report(f"annealing again ({reheat} of {reheats})" if reheat else "annealing")
        for temperature, saturation in annealing.cool(cooling):
            stats["sweeps"] += 1
            run.budget.spend(sweep_work)
            if run.trace and not reheat:
                trace.record(temperature, saturation, *annealing.curves())
            if share.should_stop():
                break
        annealed = assess(network, annealing.successors())
        stats["reheats"] = reheat
        stats.setdefault("illegal_before_repair", annealed.illegal)
        stats.setdefault("connections", len(links.target))
        return repair(network, annealed, rng, run) if repairs else annealed

    best = best_attempt(attempt, reheats, run, problem.size)
    plan, cost = legal_plan(problem, network, best.successor)
    return Outcome(plan, cost=cost, stats=stats, trace=trace.as_json())
