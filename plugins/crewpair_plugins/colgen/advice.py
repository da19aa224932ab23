"""What to tell a user whose plan is far from its bound."""

import math

from crewpair import Budget

# A good plan and bound take about so many times the work of the relaxation.
NEEDED_OVER_RELAXING = 6


def advice(budget: Budget, relaxing: float, was_cut_short: bool) -> str:
    """`relaxing` is the work that the relaxation took, or would have taken without a limit."""
    needed = NEEDED_OVER_RELAXING * relaxing
    if not was_cut_short and budget.spent >= needed:
        return (
            "No close bound was proved, and more time is unlikely to change that much. The plan "
            "may be nearer to the optimum than can be proved."
        )
    needed = max(needed, 2 * budget.spent)
    limit = f"--time-limit {_round_up(needed / budget.speed)}"
    if budget.work_left < budget.seconds_left * budget.speed:
        limit = f"--work-limit {_round_up(needed)}"
    return f"No close bound was proved, for want of time. This problem needs about {limit}."


def _round_up(estimate: float) -> int:
    """To one significant figure: the estimate is good to no more."""
    unit = 10 ** math.floor(math.log10(max(estimate, 1)))
    return int(math.ceil(estimate / unit) * unit)
