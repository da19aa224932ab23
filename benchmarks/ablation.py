"""What each tuning value of `columns` is worth: python benchmarks/ablation.py SCHEDULE RULES WORK

Each trial changes one thing, and solves on one thread under a work limit. So its figures do not
depend on the machine or its load. By default a trial switches a mechanism off. With --values it
doubles a constant or an option, or halves one that is below 1.
"""

import argparse
import multiprocessing
import re
import sys
from functools import partial

import attrs

import crewpair
from crewpair_plugins.columns import ColumnsSolver
from crewpair_plugins.columns.warm_up import load_kernels

HUGE = 10**9
# A constant is named by its module's last word, and an option by itself.
MECHANISMS = {
    "softened weights": {"mean_field.SOFTENED_SHARE": 1.0},
    "memory of a dual's rise": {"mean_field.RISE_MEMORY": 0.0},
    "narrowing after an overshoot": {"mean_field.OVERSHOOT": HUGE},
    "over-relaxation": {"scaling.OVER_RELAXATION": 1.0},
    "reheating": {"relaxation.REHEATING": 1.0},
    "hasty searches": {"relaxation.MOST_SEARCHING_SHARE": HUGE},
    "sparse networks": {"pricer.SPARSE_BELOW": 0.0},
    "the shortlist": {"search_every": 1},
    "banks": {"bank_minutes": 0},
    "bases in turn": {"pricer.BASES_RECALLED": HUGE, "pricer.BASES_SEARCHED": HUGE},
    "sampled departures": {"network.DEPARTURES_SAMPLED": HUGE},
    "sifting": {"chain_search.SIFT_ABOVE": HUGE},
    "overdue steps": {"dive.OVERDUE_WEIGHT": HUGE},
    "reheating the bound": {"proof.MOST_REHEATS": 0},
    "cuts": {"cut_rows": 0},
    "the MIP": {"mip_columns": 0},
    "windows at dear columns": {"neighbourhoods.FOCUS_ANYWHERE": 1.0},
    "windows of linked columns": {"neighbourhoods.LEAST_SPANS": (1e-9, 1e-9)},
}
# These count work, bound the memory or allow for rounding. Kernels' constants are compiled in.
NOT_TUNING = re.compile(
    r"WORK|ROUNDING|SECONDS|NO_|LEAST_GAIN$|EXCESS|EXPONENT|PARTS|AT_A_TIME|^LEG$"
)
TUNED = re.compile(r"colgen\.|pricing\.(pricer|\w+_search|shortlist)|network\.network")


def tuned_modules():
    return [each for name, each in sys.modules.items() if TUNED.search(name)]


def changed(value):
    if type(value) is tuple:
        return tuple(map(changed, value))
    if type(value) not in (int, float):
        raise TypeError
    return value / 2 if 0 < value < 1 else value * 2


def values():
    """A change to each option and constant."""
    found = {each.name: each.default for each in attrs.fields(ColumnsSolver) if each.default}
    for module in tuned_modules():
        kernels = [each.py_func for each in vars(module).values() if hasattr(each, "py_func")]
        compiled_in = {name for each in kernels for name in each.__code__.co_names}
        for name, value in vars(module).items():
            if name.isupper() and name not in compiled_in and not NOT_TUNING.search(name):
                found[f"{module.__name__.split('.')[-1]}.{name}"] = value
    for name, value in found.items():
        try:
            yield f"{name} = {changed(value)}", {name: changed(value)}
        except TypeError:
            continue


def solve(arguments, trial):
    """In a process of its own, so that the changes end with it."""
    (label, changes, seed), options = trial, {"threads": 1}
    modules = {each.__name__.split(".")[-1]: each for each in tuned_modules()}
    for name, value in changes.items():
        if "." in name:
            module, constant = name.split(".")
            getattr(modules[module], constant)
            setattr(modules[module], constant, value)
        else:
            options[name] = value
    problem = crewpair.read_problem(arguments.schedule, arguments.rules)
    result = crewpair.solve(
        problem, "columns", options=options, seed=seed, work_limit=arguments.work
    )
    gap = "–" if result.gap is None else f"{result.gap:.3%}"
    figures = result.evaluation.shortfall, f"{result.cost:,.0f}", f"{result.lower_bound or 0:,.0f}"
    return "| " + " | ".join(map(str, (label, *figures, gap))) + " |"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("schedule")
    parser.add_argument("rules")
    parser.add_argument("work", type=float)
    parser.add_argument("--values", action="store_true")
    parser.add_argument("--only", default="", help="a pattern for the trials' names")
    parser.add_argument("--seeds", type=int, default=3, help="unchanged runs, to show the noise")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    load_kernels(crewpair.Run(), for_rows=True)
    listed = values() if arguments.values else ((f"without {k}", v) for k, v in MECHANISMS.items())
    trials = [(f"seed {seed}", {}, seed) for seed in range(arguments.seeds)]
    trials += [(label, each, 0) for label, each in listed if re.search(arguments.only, label)]
    print("| Trial | Uncovered | Cost | Bound | Gap |\n|---|--:|--:|--:|--:|", flush=True)
    with multiprocessing.get_context("fork").Pool(arguments.jobs, maxtasksperchild=1) as pool:
        for line in pool.imap(partial(solve, arguments), trials):
            print(line, flush=True)


if __name__ == "__main__":
    main()
