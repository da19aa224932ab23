"""The engine finds duals, a bound and a first solution. MIPs then go on from those."""

import math
from functools import cache

import numpy as np
from attrs import evolve

from crewpair import Outcome, Run, shorten
from crewpair_plugins.colgen import search as engine
from crewpair_plugins.colgen.arrays import Floats, Integers
from crewpair_plugins.colgen.bound.dual_repair import repair_duals
from crewpair_plugins.colgen.options import Options
from crewpair_plugins.colgen.warm_up import load_kernels as load_engine
from crewpair_plugins.compiled import announcing_compilation
from crewpair_plugins.set_partition.finish.mip import Mip
from crewpair_plugins.set_partition.finish.search import Finish, widest
from crewpair_plugins.set_partition.finish.tree import MOST_ROWS
from crewpair_plugins.set_partition.listing import Listing, on_rows
from crewpair_plugins.set_partition.pricer import ListPricer
from crewpair_plugins.set_partition.problem import PARTITION, Selection, SetProblem

# The tree proves a better bound than the engine's coldest, so the engine stops at this temperature.
BOUND_TEMPERATURE = 4e-3
WORK_AN_ENTRY = 5e-8


def load_kernels(run: Run) -> None:
    with announcing_compilation(run):
        load_engine()
        _solve_once()


@cache
def _solve_once() -> None:
    """An odd cycle needs a branch."""
    columns = [[0, 1], [1, 2], [0, 2], [2]]
    solve(SetProblem.from_columns(PARTITION, 3, [1, 1, 1, 9], columns), Run(), Options())


def solve(problem: SetProblem, run: Run, options: Options) -> Outcome[Selection]:
    listing, size = Listing(problem), problem.row_count
    run.budget.spend(WORK_AN_ENTRY * len(problem.rows))
    if bare := (np.flatnonzero(listing.is_bare) + 1).tolist():
        run.note(f"Proved infeasible: no column covers these rows: {shorten(bare)}.")
    if len(bare) == size:
        return Outcome((), 0.0, stats={"infeasible": int(bool(bare))})
    # Only a plugin's rounding may run if one is named, as on the engine itself.
    has_mips = bool(options.mip_columns) and options.rounding in (None, "dive")
    own = evolve(options, mip_columns=0)
    # Without a tree, a partition may need the engine's windows to become whole.
    if has_mips and (size <= MOST_ROWS or not problem.is_partition):
        heat = max(options.bound_temperature, BOUND_TEMPERATURE)
        own = evolve(own, patience=0, cut_rows=0, bound_temperature=heat, threads=1)
    pricer, start = ListPricer(listing.columns, size), listing.plan(run.start or ())
    first = engine.solve(
        listing.model(), pricer, run, listing.selection, own, domain=listing, start=start
    )
    first = evolve(first, stats={**first.stats, "infeasible": int(bool(bare))})
    if not has_mips or run.should_stop():
        return first
    with engine.on_one_blas_thread():
        return _finished(listing, _mip(listing, pricer.bounding_duals), first, run, options)


def _mip(listing: Listing, duals: Floats | None) -> Mip:
    """The problem without the rows that no column covers."""
    rows, is_cover = ~listing.is_bare, not listing.problem.is_partition
    columns = on_rows(listing.columns, rows)
    duals = np.zeros(rows.sum()) if duals is None else duals[rows]
    repair_duals(columns, duals, np.full(len(duals), is_cover))
    return Mip(columns, np.arange(columns.size), duals, is_cover, listing.cost_step)


def _finished(
    listing: Listing, mip: Mip, first: Outcome[Selection], run: Run, options: Options
) -> Outcome[Selection]:
    begun, bare = listing.plan(first.solution), int(listing.is_bare.sum())
    places = np.flatnonzero(np.isin(listing.columns.keys(), begun.keys()))
    lacking = np.flatnonzero(~mip.columns.select(places).covered(len(mip.duals)))
    finish = Finish(mip, None if len(lacking) else places, first.lower_bound or 0.0, run)
    before = finish.cost, finish.bound

    def selection(plan: Integers) -> Selection:
        return listing.selection(listing.columns.select(plan))

    def outcome() -> Outcome[Selection]:
        stats = {**first.stats, **finish.stats}
        if finish.plan is None:
            return evolve(first, stats=stats, advice=None)
        return Outcome(selection(finish.plan), finish.bound, stats=stats)

    def on_step(is_better: bool) -> None:
        if finish.plan is None:
            run.report("solving a MIP", first.cost, first.lower_bound, bare + len(lacking))
        else:
            run.report("solving a MIP", finish.cost, finish.bound, bare)
        if is_better:
            run.keep(outcome)
        run.should_stop()  # This saves a solution that is due.

    finish.search(options.mip_columns, options.gap, on_step)
    if (finish.cost, finish.bound) != before:
        run.note(
            "Branch and bound improved the solution or its bound, by solving MIPs over the columns "
            "with low reduced costs."
        )
    if finish.bound < math.inf:
        if finish.plan is None:
            run.note("`columns` stopped before it covered every row. Give it a longer limit.")
        return outcome()
    run.note("Proved infeasible: no selection of columns covers every row exactly once.")
    wide = Finish(widest(mip), np.append(places, mip.columns.size + lacking), 0.0, run)
    wide.search(options.mip_columns, 0.0, lambda _: on_step(False))
    if wide.plan is not None and wide.cost < len(lacking):
        first = Outcome(selection(wide.plan[wide.plan < mip.columns.size]))
    return evolve(first, stats={**outcome().stats, "infeasible": 1}, advice=None)
