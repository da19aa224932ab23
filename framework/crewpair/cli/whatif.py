"""`crewpair whatif`."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from crewpair.cli.console import aligned, note, say
from crewpair.cli.help import output_flag, problem_flag
from crewpair.cli.many_runs import Cluster, Jobs, RetryFailed, TimeLimit, telling_of_runs
from crewpair.cli.reading import SchedulePath, Source, read_noted_plan, reads_schedules
from crewpair.cli.replanning import LockPath, StartPath, with_locks
from crewpair.cli.solver_flags import Seed, SolverName, SolverOptions, WorkLimit
from crewpair.core.options import split_pairs
from crewpair.core.registry import Registry
from crewpair.core.result import figure

if TYPE_CHECKING:
    from crewpair.compare import Change


@reads_schedules
def whatif(
    schedule: SchedulePath,
    source: Source,
    vary: Annotated[
        list[str],
        problem_flag(
            metavar="KEY=VALUE,VALUE...",
            help="Values to try, one at a time: limits.min_rest=11h,12h or bases=ORD,ORD+DEN.",
        ),
    ],
    out: Annotated[Path, output_flag(metavar="FOLDER", help="Where the results are kept.")],
    solver: SolverName = "auto",
    option: SolverOptions = None,
    seed: Seed = 0,
    time_limit: TimeLimit = None,
    work_limit: WorkLimit = None,
    start: StartPath = None,
    lock: LockPath = None,
    jobs: Jobs = None,
    cluster: Cluster = None,
    retry_failed: RetryFailed = False,
) -> None:
    """Find what a change of the rules would cost, and how much of that is proved."""
    from crewpair import compare as comparing
    from crewpair.compare.scenarios.variations import split_values

    values: dict[str, list[str]] = defaultdict(list)
    for text in vary:
        for key, listed in split_pairs([text], "--vary").items():
            values[key] += split_values(listed)
    registry = Registry.discover()
    problem = source.read(schedule, registry)
    if lock:
        problem = with_locks(problem, lock, registry)
    earlier = read_noted_plan(start, registry).plan if start else None
    with telling_of_runs("solving each scenario") as tell:
        study = comparing.whatif(
            problem,
            values,
            out=out,
            solver=solver,
            options=split_pairs(option or (), "--option"),
            seed=seed,
            time_limit=time_limit,
            work_limit=work_limit,
            start=earlier,
            jobs=jobs,
            cluster=cluster,
            retry_failed=retry_failed,
            registry=registry,
            reread=lambda changed: source.read_quietly(schedule, registry, changed),
            on_row=tell,
            on_note=note,
        )
    _print_table(study.changes)
    for each in study.changes:
        if each.message:
            note(f"{each.scenario}: {each.message}")
    if any(each.verdict == "not proved" and each.range_text for each in study.changes):
        note("A range that holds 0 proves no direction. A longer --time-limit may narrow it.")
    whole = not problem.rules.period and problem.schedule.required.all()
    if whole and any(each.verdict.startswith("covers") for each in study.changes):
        note("If the flights are lost at the schedule's edges, add --cover-from and --cover-to.")
    note(f"The chart is in {out / 'report.html'}, and the plans are in {out / 'plans'}.")


def _print_table(changes: Sequence["Change"]) -> None:
    table = [
        {
            "scenario": each.scenario,
            "cost": "" if each.cost is None else figure(each.cost),
            "uncovered": f"{each.uncovered:,}" if each.uncovered else "",
            "change": each.change_text,
            "proved range": each.range_text,
            "verdict": each.verdict if number or each.cost is None else "",
        }
        for number, each in enumerate(changes)
    ]
    headings = [name for name in table[0] if any(line[name] for line in table)]
    left = [at for at, name in enumerate(headings) if name in ("scenario", "verdict")]
    say(
        "\n".join(aligned([headings, *([line[name] for name in headings] for line in table)], left))
    )
