"""What to tell a user whose plan is far from its bound."""

import math

from crewpair_plugins.columns.parameters import SearchParameters


def far_from_bound(
    gap: float | None,
    seconds: float,
    relaxing: float,
    was_cut_short: bool,
    tuning: SearchParameters,
) -> str | None:
    """`relaxing` is how long the relaxation took, or would have taken without a time limit."""
    if gap is not None and gap <= tuning.far_from_bound:
        return None
    state = "No close bound was proved" if gap is None else f"The plan is {gap:.1%} above its bound"
    needed = tuning.needed_over_relaxing * relaxing
    if not was_cut_short and seconds >= needed:
        return (
            f"{state}, and more time is unlikely to change that much. The plan may be nearer to "
            "the optimum than can be proved."
        )
    limit = _round_up(max(needed, 2 * seconds))
    return f"{state}, for want of time. This schedule needs about --time-limit {limit}."


def _round_up(seconds: float) -> int:
    """To one significant figure: the estimate is good to no more."""
    unit = 10 ** math.floor(math.log10(max(seconds, 1)))
    return int(math.ceil(seconds / unit) * unit)
