"""Set plans for one schedule side by side, as a Markdown table.

python benchmarks/beside_airline.py SCHEDULE PLAN PLAN... [--rules FILE] [--label TEXT]...

A PLAN may be a comparison's results.jsonl, which gives its first plan for this problem.
"""

import argparse
import json
import sys
from pathlib import Path

import crewpair
from crewpair.crew import CrewProblem, Plan, evaluate_plan, measure_plan, read_plan


def column(problem: CrewProblem, plan: Plan) -> dict[str, str]:
    """A plan's figures, by the heading of their row."""
    verdict = evaluate_plan(problem, plan)
    if not verdict.legal:
        raise crewpair.InputError(f"it is illegal, so not comparable: {verdict.violations[0]}")
    measures = measure_plan(problem, plan)
    total = measures.total
    figures = {
        "Cost": f"{verdict.cost:,.0f}",
        "Uncovered flights": f"{verdict.shortfall:,}",
        "Rotations": f"{total.rotations:,}",
        "Block, hours": _hours(total.block),
        "Credit, hours": _hours(total.credit),
        "Credit over block": f"{total.credit_over_block:.2%}" if total.block else "",
        "Time away, hours": _hours(total.time_away),
        "Hotel nights (rests)": f"{total.hotel_nights:,}",
        "Deadheads": f"{total.deadheads:,}",
        "Aircraft changes": f"{total.aircraft_changes:,}"
        if problem.schedule.aircraft
        else "unknown",
    }
    for level in measures.staffing:
        heading = f"Credit at {level.name}, hours"
        if level.range:
            least, most = _hours(level.range.min_credit), level.range.max_credit
            heading += f" ({least} or more)" if most is None else f" ({least} to {_hours(most)})"
        side = "above" if level.excess > 0 else "below"
        outside = f" ({abs(level.excess) / 60:,.1f} {side})" if level.excess else ""
        figures[heading] = _hours(level.credit) + outside
    return figures


def plan_in_results(path: Path, problem: CrewProblem) -> Plan:
    try:
        rows = [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
    except (OSError, ValueError) as error:
        raise crewpair.InputError(f"{path}: cannot be read: {error}. Check the path.") from error
    for row in rows:
        if row["problem_hash"] == problem.fingerprint and row["cost"] is not None:
            return crewpair.Registry.discover().create("problem", "crew").decode(row["plan"])
    raise crewpair.InputError(f"{path}: no run has a plan for this problem. Check --rules.")


def table(labels: list[str], columns: list[dict[str, str]]) -> str:
    rows = [["", *labels], ["---", *["---:"] * len(labels)]]
    rows += [[heading, *(each[heading] for each in columns)] for heading in columns[0]]
    return "\n".join(f"| {' | '.join(map(_escaped, row))} |" for row in rows)


def _hours(minutes: float) -> str:
    return f"{minutes / 60:,.0f}"


def _escaped(cell: str) -> str:
    return cell.replace("|", "\\|")


def main() -> None:
    parser = argparse.ArgumentParser(description="Set plans for one schedule side by side.")
    parser.add_argument("schedule", type=Path)
    parser.add_argument("plans", type=Path, nargs="+", metavar="plan")
    parser.add_argument("--rules", type=Path, help="default: rules.toml beside the schedule")
    parser.add_argument("--label", action="append", help="a heading for each plan, in order")
    given = parser.parse_args()
    labels = given.label or [path.stem for path in given.plans]
    if len(given.plans) < 2 or len(labels) != len(given.plans):
        parser.error("give two plans or more, and a --label for each or for none")
    problem = crewpair.read_problem(given.schedule, given.rules)
    columns = []
    for path in given.plans:
        plan = plan_in_results(path, problem) if path.suffix == ".jsonl" else read_plan(path).plan
        try:
            columns.append(column(problem, plan))
        except crewpair.InputError as error:
            raise crewpair.InputError(f"{path}: {error}") from error
    print(table(labels, columns))


if __name__ == "__main__":
    try:
        main()
    except crewpair.CrewpairError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
