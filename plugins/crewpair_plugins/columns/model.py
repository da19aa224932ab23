"""A crew problem in the engine's terms: a row for each flight, and a column for each rotation."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from crewpair.crew import CrewProblem, Plan, Rotation, judge_rotation, pieces
from crewpair_plugins.colgen.arrays import Floats
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.fixings import Fixings
from crewpair_plugins.colgen.model import Model, Sense, SideRows
from crewpair_plugins.colgen.protocols import Pricer
from crewpair_plugins.columns.legs import operated_leg
from crewpair_plugins.columns.network.compiler import compile_network
from crewpair_plugins.columns.pricing.charges import with_amounts
from crewpair_plugins.columns.pricing.groups import compiled_pricer
from crewpair_plugins.columns.pricing.pricer import Tuning
from crewpair_plugins.columns.pricing.screening import ScreenedPricer

# Far more, relative to the numbers summed, than floating point can lose.
ROUNDING = 1e-13
# A typical rotation lasts so many hours.
SPAN_HOURS = 40


class CrewModel:
    """Compiles a problem's rules. The rows are its flights in order of departure, and a deadhead is
    a passive entry. The side rows are the plan rows, in the order of the rules.

    Args:
        problem: It must have a flight.
    """

    def __init__(self, problem: CrewProblem) -> None:
        self.problem, self.network = problem, compile_network(problem)

    @cached_property
    def flights(self) -> list[str]:
        """The name of each row's flight."""
        return [self.problem.schedule.names[each] for each in self.network.flights.tolist()]

    @cached_property
    def model(self) -> Model:
        """The rows, less what the locked rotations take."""
        network, locked = self.network, self.columns_of(self.problem.locked)
        # Pricing counts time away from time zero, so its rounding grows with the schedule's length.
        side, departures = self._side_rows(), network.nodes["departure"]
        by_credit = network.pay.trip_rig + network.pay.daily_guarantee / 1440
        a_minute = network.time_price + (network.credit_price + side.price.sum()) * by_credit
        return Model(
            np.where(network.required, Sense.EXACTLY, Sense.AT_MOST),
            self._guess() * network.required,
            side=side.after(locked),
            floor=network.credit_price * network.minutes,
            urgent=np.isin(self.flights, list(self.problem.locked_rides)),
            closed=~network.widest_fixings().is_open,
            usable=self.problem.rules.deadheads,
            follow_ons=True,
            span=SPAN_HOURS * 60 * len(departures) / (1 + float(np.ptp(departures))),
            cyclic=self.problem.rules.period is not None,
            cost_step=network.quantum,
            pricing_error=ROUNDING * (1 + a_minute * float(network.nodes["arrival"].max())),
            fixed_cost=float(locked.cost.sum()),
        )

    def pricer(self, seed: int = 0, **tuning: int) -> Pricer:
        """The crew pricer. It keeps every rule, and is exact on request unless one is screened.

        Args:
            seed: For screening.
            tuning: The solver's options `duty_labels`, `chain_labels` and `bank_minutes`.
        """
        if self.network.screened:
            return ScreenedPricer(self.network, Tuning(**tuning), np.random.default_rng(seed))
        return compiled_pricer(self.network, Tuning(**tuning))

    def fixings(self) -> Fixings:
        """All that the schedule, the locks and the rule on deadheads allow."""
        return self.network.widest_fixings()

    def columns_of(self, rotations: Sequence[Rotation]) -> Columns:
        """Rotations as columns, with their costs and their amounts in the side rows.

        Args:
            rotations: They must be legal.
        """
        row = self._row_of
        legs = [
            np.array([operated_leg(row[leg.flight]) + leg.deadhead for leg in each.legs], np.int32)
            for each in rotations
        ]
        verdicts = [judge_rotation(self.problem, each) for each in rotations]
        credits = np.array([each.measures["credit"] for each in verdicts], np.float64)
        columns = Columns.listed(legs, [each.cost for each in verdicts])
        return with_amounts(self.network, columns, credits)

    def plan_of(self, columns: Columns) -> Plan:
        """The locked rotations, and those of some columns.

        Args:
            columns: Rotations of this model.
        """
        found = [self.network.rotation(columns.entries_of(each)) for each in range(columns.size)]
        return Plan([*self.problem.locked, *found])

    @cached_property
    def _row_of(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.flights)}

    def _side_rows(self) -> SideRows:
        """Pricing needs a price for credit that is not negative, so the rows that reward a base's
        credit must share that price."""
        rows, member = self.network.rows, self.network.counts.member
        rewards = np.array([row.may_reward or row.least > 0 for row in rows], np.bool_)
        credit = [sum(isinstance(each, pieces.CreditAmount) for each in row.amount) for row in rows]
        of_credit = member * (rewards * credit)
        overlap = ((of_credit > 0) * of_credit.sum(axis=1)[:, None]).max(axis=0, initial=0)
        most_reward = np.where(rewards, np.inf, 0.0)
        np.divide(self.network.credit_price, overlap, out=most_reward, where=overlap > 0)
        least, most = [row.least for row in rows], [row.most for row in rows]
        return SideRows([row.price for row in rows], least, most, most_reward)

    def _guess(self) -> Floats:
        network, pay = self.network, self.network.pay
        starts = network.gates[0]["fresh"] + network.time_price * network.legs["report"]
        guarantee = network.credit_price * max(pay.duty_guarantee, pay.daily_guarantee)
        # A guess at a duty: three flights, with twice as long on the ground as in the air, a fifth
        # of the flying paid again as slack, and half of the guarantee wasted.
        by_minute = (2 * network.time_price + network.credit_price / 5) * network.minutes.mean()
        by_duty = (_usual(network.gates[1]["rested"]) + _usual(starts) + guarantee / 2) / 3
        return np.asarray(network.credit_price * network.minutes + (by_minute + by_duty or 1.0))


def _usual(prices: Floats) -> float:
    allowed = prices[prices < np.inf]
    return max(0.0, float(np.median(allowed))) if len(allowed) else 0.0
