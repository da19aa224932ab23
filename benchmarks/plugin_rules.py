"""Plugins' rules beside built-in ones: python benchmarks/plugin_rules.py SCHEDULE

It needs the tutorial's plugin installed. The schedule's rules must set `max_duty_flying`.
"""

import argparse
import statistics

from attrs import evolve, frozen
from crewpair_tutorial import MaxSit

import crewpair
from crewpair.crew import Breach, pieces

TURNS = 7


@frozen
class FlyingCopy:
    """`max_duty_flying`, as an outsider would write it."""

    name = "flying-copy"
    minutes: int

    def judge(self, rotation):
        return [Breach("too long") for duty in rotation.duties if duty.flying > self.minutes]

    def compile(self, legs):
        return [pieces.DutyCap(legs.flying, self.minutes)]


def main():
    parser = argparse.ArgumentParser(description="Time plugins' rules beside built-in ones.")
    parser.add_argument("schedule", help="with a rules.toml beside it")
    try:
        problem = crewpair.read_problem(parser.parse_args().schedule)
    except crewpair.CrewpairError as error:
        parser.error(str(error))
    rules = problem.rules
    if rules.limits.max_duty_flying is None:
        parser.error("the schedule's rules must set limits.max_duty_flying")
    with_sit = evolve(problem, rules=evolve(rules, custom=[MaxSit(150)]))
    print("max-sit at 150 minutes, 30 s:", crewpair.solve(with_sit, time_limit=30))
    lifted = evolve(rules, limits=evolve(rules.limits, max_duty_flying=None))
    copied = evolve(
        problem, rules=evolve(lifted, custom=[FlyingCopy(rules.limits.max_duty_flying)])
    )
    results = {"built in": [], "as a plugin": []}
    for _ in range(TURNS):
        for runs, each in zip(results.values(), (problem, copied), strict=True):
            runs.append(crewpair.solve(each, "columns", options={"patience": 1}))
    for label, runs in results.items():
        print(f"{label}: {runs[0]}, median {statistics.median(r.seconds for r in runs):.2f} s")


if __name__ == "__main__":
    main()
