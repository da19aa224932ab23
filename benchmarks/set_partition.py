"""The CPU time until a solver first has the optimum, beside HiGHS and CP-SAT.

    python benchmarks/set_partition.py FOLDER --target rail507=175

FOLDER holds OR-Library's files as NAME.txt, and optima.csv with the columns `instance`, `kind` and
`optimum`. Runs go one at a time, each in a new process. Reading the file, and loading or compiling
code, are left out. Building a model is counted.
"""

import argparse
import csv
import multiprocessing
import statistics
import sys
import threading
from pathlib import Path
from typing import NamedTuple

import crewpair
from crewpair_plugins.set_partition import read_or_library

BASELINES = {"HiGHS": "exact:backend=highs", "CP-SAT": "exact:backend=cp-sat"}
# HiGHS may overrun its time limit while it presolves, and is killed this long after the cap.
OVERRUN_SECONDS = 5.0


class Timing(NamedTuple):
    """If the optimum was not reached, `seconds` is the CPU time that was spent without it."""

    seconds: float
    reached: bool

    def __str__(self):
        return f"{'' if self.reached else '> '}{self.seconds:.3f}"


class Timed:
    """A solver that delegates to another, and so can read the run's own CPU clock."""

    name = "timed"

    def __init__(self, problem, setting):
        self.problem_kind = problem.kind
        self.solver, _, pairs = setting.partition(":")
        self.options = dict(pair.split("=", 1) for pair in pairs.split(",") if pair)
        self.blank = crewpair.Result(problem, (), crewpair.Evaluation(0), self.name)

    def decline(self, problem):
        return None

    def solve(self, problem, run):
        self.run = run
        found = run.delegate(problem, self.solver, self.options)
        return crewpair.Outcome(found.solution, found.lower_bound, solver=found.solver)

    def cpu_seconds(self):
        return self.run.stamp(self.blank).cpu_seconds


def run_once(path, kind, optimum, setting, cap, seed, pipe):
    """Send the time at which the optimum is first reported, and then the verified result's."""
    problem = read_or_library(path, kind)
    solver, stop = Timed(problem, setting), threading.Event()

    def is_optimum(cost, shortfall):
        return cost is not None and not shortfall and cost <= optimum + 1e-6

    def listen(moment):
        if is_optimum(moment.cost, moment.shortfall) and not stop.is_set():
            pipe.send(Timing(solver.cpu_seconds(), True))
            stop.set()

    pipe.send("started")
    result = crewpair.solve(
        problem, solver, seed=seed, time_limit=cap, stop=stop, on_progress=listen
    )
    pipe.send(Timing(result.cpu_seconds, is_optimum(result.cost, result.evaluation.shortfall)))


def measure(path, kind, optimum, setting, cap, seed):
    """A baseline is taken at its word, since HiGHS cannot be stopped to hand over its solution.
    Any other solver's time counts only if its verified solution is optimal."""
    context = multiprocessing.get_context("spawn")
    pipe, childs_end = context.Pipe(duplex=False)
    arguments = path, kind, optimum, setting, cap, seed, childs_end
    child = context.Process(target=run_once, args=arguments)
    child.start()
    childs_end.close()
    timings = []
    try:
        pipe.recv()
        if setting in BASELINES.values():
            timings = [pipe.recv() if pipe.poll(cap + OVERRUN_SECONDS) else Timing(cap, False)]
        while setting not in BASELINES.values():
            timings.append(pipe.recv())
    except EOFError:
        child.join()
        if child.exitcode:
            sys.exit(f"{setting} failed on {path}.")
    finally:
        child.kill()
        child.join()
    timing = timings[0] if timings[-1].reached else timings[-1]
    return timing if timing.seconds <= cap else Timing(cap, False)


def table(timings, solvers):
    """`timings` has a list for each instance: the baselines' timings, and then the solvers'."""
    names = [*BASELINES, *(f"`{solver}`" for solver in solvers)]
    rows = [["Instance", *names], ["---", *["---:"] * len(names)]]
    rows += [[instance, *map(str, row)] for instance, row in timings.items()]
    better = [min(each.seconds for each in row[: len(BASELINES)]) for row in timings.values()]
    reached, means = ["Optima reached"], ["Ratio to the better baseline, geometric mean"]
    for column in zip(*timings.values(), strict=True):
        ratios = [each.seconds / best for each, best in zip(column, better, strict=True)]
        reached.append(f"{sum(each.reached for each in column)} of {len(column)}")
        means.append(f"{statistics.geometric_mean(ratios):.3f}")
    lines = [f"| {' | '.join(row)} |" for row in (*rows, reached, means)]
    legend = "CPU seconds. A run marked > missed the optimum, and counts at the time that it spent."
    return "\n".join([*lines, "", legend])


def target(text):
    name, _, cost = text.partition("=")
    return name, float(cost)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--optima", type=Path, help="Default: optima.csv in the folder.")
    parser.add_argument("--solver", action="append", help="NAME[:KEY=VALUE,...]. Default: auto.")
    parser.add_argument("--only", nargs="+", metavar="INSTANCE", help="Default: all of them.")
    parser.add_argument("--cap", type=float, default=30.0, help="Seconds for each run.")
    parser.add_argument(
        "--target",
        action="append",
        default=[],
        type=target,
        metavar="INSTANCE=COST",
        help="A cost that counts as that instance's optimum.",
    )
    parser.add_argument("--seed", type=int, default=0)
    flags = parser.parse_args()
    optima, solvers = flags.optima or flags.folder / "optima.csv", flags.solver or ["auto"]
    if not optima.is_file():
        parser.error(f"there is no {optima}. List each instance's kind and optimum there.")
    known = {row["instance"]: row for row in csv.DictReader(optima.read_text().splitlines())}
    if unknown := {*(flags.only or ()), *dict(flags.target)} - set(known):
        parser.error(f"{optima} does not list {', '.join(sorted(unknown))}.")
    timings = {}
    for name in flags.only or known:
        optimum = dict(flags.target).get(name, float(known[name]["optimum"]))
        instance = flags.folder / f"{name}.txt", known[name]["kind"], optimum
        settings = [*BASELINES.values(), *solvers]
        timings[name] = [measure(*instance, each, flags.cap, flags.seed) for each in settings]
        print(name, *timings[name], sep="  ", file=sys.stderr)
    print(table(timings, solvers))
    for name, cost in flags.target:
        print(f"On {name}, a cost of {cost:g} counts as the optimum.")


if __name__ == "__main__":
    main()
