"""Disturb a schedule at random, and set a mended plan beside a fresh one, as a Markdown table.

python benchmarks/replanning.py SCHEDULE RULES PLAN

PLAN is a plan for the schedule as it was.
"""

import argparse
import random
from pathlib import Path

from attrs import evolve

import crewpair
from crewpair.crew import CrewProblem, Schedule, review_start

SHARE_CANCELLED, SHARE_MOVED, MOST_MINUTES_MOVED = 0.005, 0.005, 120
CHANGE_PRICE, SECONDS = 100, 30


def disturbed(problem: CrewProblem) -> CrewProblem:
    draw, flights = random.Random(0), []
    for flight in problem.schedule:
        if (chance := draw.random()) < SHARE_CANCELLED:
            continue
        shift = draw.randint(-MOST_MINUTES_MOVED, MOST_MINUTES_MOVED) * (chance > 1 - SHARE_MOVED)
        flights.append(
            evolve(flight, departure=flight.departure + shift, arrival=flight.arrival + shift)
        )
    schedule = Schedule.from_flights(flights, has_dates=problem.schedule.has_dates)
    return evolve(problem, schedule=schedule)


def main() -> None:
    parser = argparse.ArgumentParser(description="Set a mended plan beside a fresh one.")
    for name in ("schedule", "rules", "plan"):
        parser.add_argument(name, type=Path)
    given = parser.parse_args()
    try:
        before = crewpair.read_problem(given.schedule, given.rules)
        plan = crewpair.read_plan(given.plan).plan
    except crewpair.CrewpairError as error:
        parser.error(str(error))
    problem = disturbed(before)
    legal = set(review_start(problem, plan).kept.rotations)
    print(f"| Plan | Rotations kept, of {len(legal):,} still legal | Uncovered | Cost |")
    print("|---|--:|--:|--:|")
    starts = {"Mended": {"start": plan, "change_price": CHANGE_PRICE}, "Fresh": {}}
    for label, start in starts.items():
        result = crewpair.solve(problem, time_limit=SECONDS, **start)
        kept, verdict = len(legal.intersection(result.solution.rotations)), result.evaluation
        print(f"| {label} | {kept:,} | {verdict.shortfall:,} | {verdict.cost:,.0f} |")


if __name__ == "__main__":
    main()
