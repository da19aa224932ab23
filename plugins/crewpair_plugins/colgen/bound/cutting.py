"""Tightening a small problem's relaxation with parity cuts, and proving the better bound.

Pricing knows nothing of cuts. But a column's rebate is at most the sum, over the flights that it
operates, of their cuts' duals. With that added to the flights' own duals, pricing can list every
rotation that might have a negative reduced cost, and each is then priced with its true rebate.
"""

from collections.abc import Iterator

import numpy as np
from attrs import evolve

from crewpair import Run
from crewpair_plugins.colgen.bound.certificates import Certificate, certificate_of
from crewpair_plugins.colgen.bound.dual_repair import repair_duals
from crewpair_plugins.colgen.bound.separation import broken_cuts
from crewpair_plugins.colgen.columns import Columns, reduced_costs
from crewpair_plugins.colgen.masters.mean_field import MasterSolution
from crewpair_plugins.colgen.relaxation import Relaxation
from crewpair_plugins.columns.parameters import CutParameters


def certificates_with_cuts(
    relaxation: Relaxation, run: Run, parameters: CutParameters
) -> Iterator[Certificate]:
    """Add cuts to the relaxation in rounds, while they raise it and the rotations can be listed."""
    random, value = np.random.default_rng(run.seed), -np.inf
    eligible = relaxation.pricer.network.required & relaxation.restrictions.operable
    relaxation.parameters = evolve(
        relaxation.parameters, columns_kept_a_flight=parameters.columns_kept_a_flight
    )
    relaxation.temperature = parameters.temperature * relaxation.scale
    solution = relaxation.reweigh(parameters.master_calls)
    if not broken_cuts(solution.columns, solution.weights, eligible, parameters, random):
        return
    question = relaxation.question(parameters.reserve_within * relaxation.scale)
    reserve, _, exact = relaxation.pricer.list_all(question)
    if not exact:
        return
    solution = _settle(relaxation, reserve, parameters)
    for _ in range(parameters.most_proofs):
        for _ in range(parameters.rounds_a_proof):
            sets = broken_cuts(solution.columns, solution.weights, eligible, parameters, random)
            if not sets:
                break
            cuts = relaxation.cuts
            relaxation.set_cuts(cuts.select(cuts.duals > 0).joined(sets))
            solution = _settle(relaxation, reserve, parameters)
        certificate, found = _certify(relaxation, parameters)
        if certificate is None:
            return
        yield certificate
        if run.should_stop():
            return
        if abs(relaxation.value - value) < parameters.least_gain * relaxation.scale:
            break
        reserve, value = Columns.joined([reserve, found]).distinct(), relaxation.value
        solution = _settle(relaxation, reserve, parameters)
    cold = relaxation.fork()
    for share in parameters.colder:
        cold.temperature = share * cold.scale
        _settle(cold, reserve, parameters)
        certificate, found = _certify(cold, parameters)
        if certificate is None or run.should_stop():
            return
        yield certificate
        reserve = Columns.joined([reserve, found])


def _settle(relaxation: Relaxation, reserve: Columns, parameters: CutParameters) -> MasterSolution:
    """The master alone, with the columns of the reserve that are of use now."""
    for _ in range(parameters.refills):
        relaxation.pricer.workers.check_time()
        reduced = reduced_costs(relaxation.priced(reserve), relaxation.duals)
        relaxation.add(reserve.select(reduced < parameters.pool_within * relaxation.scale))
        solution = relaxation.reweigh(parameters.master_calls)
    return solution


def _certify(
    relaxation: Relaxation, parameters: CutParameters
) -> tuple[Certificate | None, Columns]:
    """A certificate, unless there are too many rotations to list, and the best of those."""
    cuts, duals = relaxation.cuts, relaxation.duals.copy()
    repair_duals(relaxation.priced(relaxation.pool), duals)
    rebates, lead = cuts.by_flight(len(duals)), parameters.lead * relaxation.scale
    found = []
    for _ in range(parameters.most_listings):
        question = relaxation.question(0.0)._replace(duals=duals + rebates)
        listed, _, exact = relaxation.pricer.list_all(question, lead, 2 * rebates)
        if not exact:
            return None, listed
        priced = relaxation.priced(listed)
        reduced = reduced_costs(priced, duals)
        found.append(listed.select(reduced < parameters.reserve_within * relaxation.scale))
        repair_duals(priced, duals)
        # A rotation that was left out is not below zero, or is `lead` above one that was listed.
        if not (least := min(0.0, float(reduced.min(initial=0.0)) + lead)):
            break
    # Written as "at most so many pairs", a cut also holds for plans that leave flights uncovered.
    refund = float(cuts.duals @ (np.bincount(cuts.cut, minlength=cuts.size) - 1))
    return certificate_of(relaxation, duals + rebates + least, refund), Columns.joined(found)
