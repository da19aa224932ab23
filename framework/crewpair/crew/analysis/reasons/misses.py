"""Proving that a range which a plan misses cannot be met at all."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from attrs import evolve

from crewpair.core.errors import DeclinedError
from crewpair.core.result import Outcome
from crewpair.core.run import Run
from crewpair.crew.model.plan import Finding, Plan
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rule_protocol import has
from crewpair.crew.model.rule_tables import Costs
from crewpair.crew.model.rulebook import HOUSE, Rules
from crewpair.crew.model.timing import lay_out
from crewpair.crew.rules.house.things import tally

# A smaller bound on the miss may be only rounding.
LEAST_PROOF = 1e-5
NO_RANGE = dict.fromkeys(("min", "max", "min_share", "max_share"))


def prove_misses(
    problem: CrewProblem,
    outcome: Outcome[Plan],
    solve: Callable[[CrewProblem, Run], Outcome[Plan]],
    run: Run,
    is_worth_trying: Callable[[str], bool] = lambda name: True,
) -> Outcome[Plan]:
    """The outcome, with a finding for each missed range that is proved to be out of reach.

    Each is solved for by itself, with nothing to pay but its miss. A bound above zero is the proof.

    Args:
        problem: The schedule and its rules.
        outcome: What a solver found.
        solve: Solves such a problem. It may stop as soon as its bound is above zero.
        run: What is left of it is shared among the ranges.
        is_worth_trying: Is given each range's name, such as "house.crews".
    """
    plan, quiet = outcome.solution, evolve(run.for_part(), on_note=None)
    missed = list(_missed(problem, plan, is_worth_trying))
    findings, uncovered = (
        dict(plan.findings),
        len(plan.uncovered(problem.schedule) if missed else ()),
    )
    for done, (name, rules) in enumerate(missed):
        if run.should_stop():
            break
        with suppress(DeclinedError):
            found = solve(evolve(problem, rules=rules), quiet.share(1 / (len(missed) - done)))
            # Its bound is for the plans that cover as many flights as its own.
            holds = len(found.solution.uncovered(problem.schedule)) >= uncovered
            if holds and (found.lower_bound or 0) > LEAST_PROOF:
                findings[name] = evolve(findings.get(name, Finding()), unmeetable=True)
    return evolve(outcome, solution=evolve(plan, findings=findings))


def _missed(
    problem: CrewProblem, plan: Plan, is_tried: Callable[[str], bool]
) -> Iterator[tuple[str, Rules]]:
    """Each with the rules under which only its miss costs anything. A base can always be given
    more credit, by wasting it, so a `min_credit` is not among them."""
    rules = problem.rules
    ranged = {
        name: rule for name, rule in rules.house.items() if rule.miss and is_tried(HOUSE + name)
    }
    capped = [name for name in rules.staffing if is_tried(f"staffing.{name}")]
    if not (ranged or capped):
        return
    timed, free = [lay_out(problem, each) for each in plan.rotations], _free_of_charge(rules)
    for name, rule in ranged.items():
        if tally(rule, timed).missed:
            alone = {**free.house, name: evolve(rule, price=0, miss=1)}
            yield HOUSE + name, evolve(free, house=alone)
    for level in rules.staffing_levels(timed):
        if level.range and level.name in capped and level.excess > 0:
            cap = {level.name: evolve(level.range, min_credit=0)}
            yield f"staffing.{level.name}", evolve(free, staffing=cap, cost=_costs(staffing=1))


def _free_of_charge(rules: Rules) -> Rules:
    """A plugin's rule that has a price is left out, which can only allow more plans."""
    return evolve(
        rules,
        cost=_costs(),
        staffing={},
        airports={code: evolve(each, layover=None) for code, each in rules.airports.items()},
        house={
            name: evolve(each, price=0, **NO_RANGE)  # type: ignore[arg-type]
            for name, each in rules.house.items()
            if each.forbid
        },
        custom=[
            each for each in rules.custom if not (has(each, "price") or has(each, "price_plan"))
        ],
    )


def _costs(staffing: float | None = None) -> Costs:
    return Costs(waiting=0, staffing=staffing)
