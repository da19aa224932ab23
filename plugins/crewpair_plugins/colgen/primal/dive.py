"""From weights to whole rotations: a dive that fixes what is surest, prices again, and repeats."""

import math
import time
from collections.abc import Iterator

import numpy as np
from attrs import evolve

from crewpair_plugins.colgen.arrays import Flags, group_by
from crewpair_plugins.colgen.columns import Columns, sum_over_operated
from crewpair_plugins.colgen.entries import leg_count
from crewpair_plugins.colgen.fixings import NO_FOLLOW_ON, Restrictions
from crewpair_plugins.colgen.masters.mean_field import MasterSolution
from crewpair_plugins.colgen.primal.follow_ons import (
    WHOLE_COLUMN,
    Candidates,
    Support,
    fix,
    heaviest_follow_ons,
)
from crewpair_plugins.colgen.relaxation import Relaxation
from crewpair_plugins.columns.parameters import DiveParameters


def dive(
    relaxation: Relaxation,
    parameters: DiveParameters,
    random: np.random.Generator,
    seconds: float = math.inf,
) -> Iterator[Columns]:
    """Yield the rotations taken at each step. The relaxation is used up."""
    restrictions, first_temperature = relaxation.restrictions, relaxation.temperature
    master, (narrow, usual) = relaxation.master, parameters.radii
    master.parameters = evolve(master.parameters, narrow_radius=narrow, usual_radius=usual)
    rate = FixingRate(parameters, seconds, relaxation.round_seconds)
    required, first_rows = relaxation.pricer.network.required, int(restrictions.is_row.sum())
    last_heat = min(1.0, parameters.last_temperature * relaxation.scale / first_temperature)
    steps = 0  # Since the last pricing.
    while (restrictions.operable & required).any():
        rows = int(restrictions.is_row.sum())
        risk = rate.next_risk(rows, first_rows)
        # A dive in a hurry also acts on rougher weights.
        error = parameters.error * math.sqrt(risk / parameters.risk)
        target = first_temperature * last_heat ** (1 - rows / first_rows)
        solution = relaxation.reweigh() if steps % parameters.pricing_every else None
        if solution is None or solution.error >= error:
            solution, steps = _reoptimise(relaxation, target, error, rate, parameters), 0
        if parameters.cuts and relaxation.cuts.size and not steps:
            solution = relaxation.cut_off(solution, parameters.cuts, random)
        steps += 1
        support = _support(solution, required, parameters.least_weight)
        candidates = _candidates(support, restrictions, random, parameters)
        step_risk = max(parameters.least_step_risk, risk * math.sqrt(rows * first_rows))
        if not fix(
            support, candidates, restrictions, parameters.sure, step_risk, parameters.intact
        ):
            return
        relaxation.drop_forbidden()
        taken = support.columns.select(support.taken)
        relaxation.ranges = relaxation.ranges.after(taken)
        yield taken


class FixingRate:
    """Fixes more at each step while the dive, at its recent speed, would end too late."""

    def __init__(self, parameters: DiveParameters, seconds: float, round_seconds: float) -> None:
        self.deadline = time.perf_counter() + seconds
        spare = seconds - parameters.fewest_steps * round_seconds
        affordable = parameters.rounds_by_risk * round_seconds / max(spare, 1e-9)
        self._parameters = parameters
        self._risk = float(np.clip(affordable, parameters.risk, parameters.most_risk))
        self.step_deadline = self.deadline
        # The time and the open rows at each of the latest steps.
        self._marks: list[tuple[float, int]] = []

    @property
    def is_hurried(self) -> bool:
        return self._risk > self._parameters.risk

    def next_risk(self, rows: int, first_rows: int) -> float:
        """Begin a step. Return the weight that it may rule out, for each of the rows still open."""
        now, parameters = time.perf_counter(), self._parameters
        steps_left = max(1.0, parameters.fewest_steps * math.sqrt(rows / first_rows))
        self.step_deadline = now + (self.deadline - now) / steps_left
        self._marks = [*self._marks[-parameters.steps_timed :], (now, rows)]
        then, rows_then = self._marks[0]
        needed = parameters.rest_share * (now - then) * rows / max(rows_then - rows, 1)
        if (behind := needed / max(self.deadline - now, 1e-9)) > 1:
            factor = float(np.clip(behind, *parameters.speed_up))
            self._risk = min(parameters.most_risk, self._risk * factor)
        else:
            self._risk = max(parameters.risk, self._risk / parameters.slow_down)
        return self._risk


def _reoptimise(
    relaxation: Relaxation,
    target: float,
    error: float,
    rate: FixingRate,
    parameters: DiveParameters,
) -> MasterSolution:
    """Price again: a decision can make rotations worthwhile that the pool lacks."""
    factor = parameters.longer_if_sparse if relaxation.pricer.is_sparse else 1
    full_every, tolerated = int(factor * parameters.full_pricing_every), error
    for done in range(1, parameters.most_rounds):
        if done == parameters.few_rounds:
            full_every, tolerated = min(full_every, done), max(error, parameters.late_error)
        solution = relaxation.step(full_every, rate.deadline - time.perf_counter())
        relaxation.adjust_temperature(solution, target, parameters.cooling)
        is_cool = not solution.box_limited and relaxation.temperature <= target
        if is_cool and solution.error < tolerated:
            break
        if rate.is_hurried and done > 1 and solution.error < parameters.late_error:
            break
        is_overdue = time.perf_counter() > rate.step_deadline
        if is_overdue and solution.weights.max(initial=0) > parameters.overdue_weight:
            break
    return solution


def _support(solution: MasterSolution, required: Flags, least_weight: float) -> Support:
    """A column with no required flight owes its weight to the temperature, and is left out."""
    matter = solution.weights > least_weight
    matter &= sum_over_operated(solution.columns, required.astype(np.float64)) > 0
    columns = solution.columns.select(matter)
    by_leg, leg_start = group_by(columns.legs, leg_count(len(required)))
    untaken = np.zeros(columns.size, np.bool_)
    return Support(columns, solution.weights[matter], columns.owner, by_leg, leg_start, untaken)


def _candidates(
    support: Support,
    restrictions: Restrictions,
    random: np.random.Generator,
    parameters: DiveParameters,
) -> Candidates:
    """Heaviest first. The heaviest column is always among them, so that the dive can go on."""
    onward, onward_weight = heaviest_follow_ons(support, len(restrictions.operable))
    is_open = restrictions.following == NO_FOLLOW_ON
    flights = np.flatnonzero((onward_weight > parameters.least_follow_on_weight) & is_open)
    least = min(parameters.least_column_weight, support.weights.max(initial=0))
    columns = np.flatnonzero(support.weights >= least)
    first = np.concatenate([columns, flights])
    second = np.concatenate([np.full(len(columns), WHOLE_COLUMN), onward[flights]])
    weight = np.concatenate([support.weights[columns], onward_weight[flights]])
    merit = np.minimum(weight, 1) + parameters.column_bonus * (second == WHOLE_COLUMN)
    order = np.argsort(-merit - parameters.noise * random.random(len(merit)), kind="stable")
    return Candidates(first[order], second[order], weight[order])
