"""Set-partitioning and set-covering problems, and their answers by brute force."""

import random
from itertools import combinations

from crewpair_plugins.set_partition import SetProblem

KINDS = ("set-partition", "set-cover")
# Columns 2 and 3 partition the four rows for 9. Columns 3 and 4 cover them for 7, with row 2 twice.
SMALL_FILE = "4 5\n7 1 1\n5 2 3 4\n4 2 1 2\n3 3 2 3 4\n11 4 1 2 3 4\n"


def random_problem(kind, seed, rows=6, columns=11, longest=3, unit=1):
    """Some of these have no solution."""
    rng = random.Random(seed)
    lists = [rng.sample(range(rows), rng.randint(1, longest)) for _ in range(columns)]
    return SetProblem.from_columns(kind, rows, [unit * rng.randint(0, 20) for _ in lists], lists)


def hard_problem(kind, rows=120, columns=1200):
    """Hard to prove. A column for each row alone makes solutions easy to find."""
    rng = random.Random(0)
    lists = [rng.sample(range(rows), 6) for _ in range(columns)] + [[row] for row in range(rows)]
    costs = [rng.randint(100, 110) for _ in lists]
    return SetProblem.from_columns(kind, rows, costs, lists)


def column_lists(problem):
    return [problem.rows_of(column).tolist() for column in range(problem.size)]


def cheapest_by_shortfall(problem):
    """For each number of uncovered rows that a legal selection leaves: the least cost, and one."""
    lists, costs, best = column_lists(problem), problem.costs.tolist(), {}
    for count in range(problem.size + 1):
        for chosen in combinations(range(problem.size), count):
            rows = [row for column in chosen for row in lists[column]]
            if problem.kind == "set-cover" or len(rows) == len(set(rows)):
                found = sum(costs[column] for column in chosen), chosen
                shortfall = problem.row_count - len(set(rows))
                best[shortfall] = min(best.get(shortfall, found), found)
    return best
