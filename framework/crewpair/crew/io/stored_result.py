"""A plan from a file as a result, with what is proved kept apart from what the file claims."""

from attrs import evolve

from crewpair.core.registry import Registry
from crewpair.core.result import Evaluation, Result, exceeds, figure, states_cost
from crewpair.core.verification import evaluate
from crewpair.crew.io.formats import StoredPlan
from crewpair.crew.model.plan import Finding, Plan, Reason
from crewpair.crew.model.problem import CrewProblem

CLAIM = "claimed_lower_bound"


def judge_stored_plan(
    problem: CrewProblem, stored: StoredPlan, registry: Registry
) -> Result[CrewProblem, Plan]:
    """The plan may be illegal. `lower_bound` is the evaluator's own; a better one from the file
    goes in `stats["claimed_lower_bound"]`, if nothing contradicts it."""
    verdict = evaluate(problem, stored.plan, registry=registry)
    same_problem = stored.fingerprint == problem.fingerprint
    reasons = {
        name: Reason(f"The plan’s file says: {reason.text}")
        for name, reason in stored.plan.reasons.items()
        if same_problem
    }
    plan = Plan(stored.plan.rotations, reasons)
    proved = verdict.lower_bound if verdict.legal else None
    result = Result(problem, plan, verdict, stored.solver or "unknown", lower_bound=proved)
    notes = list(stored.notes)
    edited = stored.cost is not None and not states_cost(stored.cost, verdict.cost)
    if stored.cost is not None and edited:
        notes.append(
            f"The file states a cost of {figure(stored.cost)}; it is {figure(verdict.cost)}."
        )
    doubt = _doubt(problem, stored, verdict)
    if doubt:
        if stored.lower_bound is not None or stored.history:
            notes.append(f"The file’s bound and the record of its run are left out: {doubt}.")
        return evolve(result, notes=tuple(notes))
    stats = {}
    if not edited:
        # A dual is only an estimate, but a proof in a file is only a claim.
        findings = {name: Finding(each.saving) for name, each in stored.plan.findings.items()}
        result = evolve(
            result,
            solution=evolve(plan, findings=findings),
            seed=stored.seed,
            seconds=stored.seconds,
            work=stored.work,
            cpu_seconds=stored.cpu_seconds,
            trace=stored.trace,
            history=stored.history,
        )
        stats = {key: value for key, value in stored.stats.items() if key != CLAIM}
    claim = stored.lower_bound
    if claim is not None and (proved is None or exceeds(claim, proved)):
        stats[CLAIM] = claim
    return evolve(result, stats=stats, notes=tuple(notes))


def _doubt(problem: CrewProblem, stored: StoredPlan, verdict: Evaluation) -> str | None:
    """Why the file's bound cannot be about this plan, if there is a reason."""
    if stored.fingerprint is None:
        return "it does not say which schedule and rules it was made for"
    if stored.fingerprint != problem.fingerprint:
        if stored.fingerprint == evolve(problem, locked=stored.locked).fingerprint:
            made = "with locks" if stored.locked else "without these locks"
            return f"it was made {made}, which is another problem"
        return "it was made for another schedule or other rules"
    if not verdict.legal:
        return "the plan is illegal"
    if verdict.shortfall > len(stored.plan.reasons):
        return "the plan covers fewer flights than the file says"
    if stored.lower_bound is not None and exceeds(stored.lower_bound, verdict.cost):
        return "the plan costs less than that bound"
    return None
