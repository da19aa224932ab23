"""Which decision to branch on: strong branching, among candidates that pseudocosts pick.

A partition branches on whether one column covers both of two rows (Ryan and Foster), which bans
many columns on each side. A cover branches on whether a column is chosen.
"""

import numpy as np

from crewpair_plugins.colgen.arrays import Floats, Integers
from crewpair_plugins.set_partition.finish.mip import pair_weights
from crewpair_plugins.set_partition.finish.node import Branch, Node

# A weight this near to 0 or 1 is whole, and a smaller gain is none.
WHOLE, LEAST_GAIN = 1e-6, 1e-9
# A node tries so many decisions that have been tried before, and at least so many new ones. The
# root tries a new one for so many rows, and that number is divided by the depth.
OLD_TRIALS, NEW_TRIALS, ROWS_A_TRIAL = 5, 8, 3
# A trial takes a step each way for so many rows, within a range, on so many columns for each row.
ROWS_A_STEP, TRIAL_STEPS, TRIAL_COLUMNS = 8, (8, 40), 3
WORK_A_CHOICE, WORK_A_CELL = 3e-4, 3e-9


class Brancher:
    """It remembers what each decision has added to the bound, for each unit of weight moved."""

    def __init__(self) -> None:
        self._rates: dict[int, Floats] = {}

    def branches(self, node: Node, cutoff: float, depth: int) -> tuple[Branch, Branch]:
        """The two sides of a decision: yes, and no."""
        keys, shares = _decisions(node)
        if not len(keys):
            # Only rounding errors leave whole weights in a node that is still open.
            return _on_column(node, int(np.where(node.is_free, node.weights, -1).argmax()))
        size, reduced, value = len(node.tableau.basis), node.tableau.reduced, node.value
        rank = min(len(reduced) - 1, TRIAL_COLUMNS * size)
        core = node.without(reduced > np.partition(reduced, rank)[rank] + LEAST_GAIN)
        steps, best, highest = int(np.clip(size // ROWS_A_STEP, *TRIAL_STEPS)), int(keys[0]), 0.0
        new_trials = max(NEW_TRIALS, size // ROWS_A_TRIAL // (1 + depth))
        for each in self._candidates(keys, shares, new_trials, node.matrix.is_cover).tolist():
            if node.budget.is_spent:
                break
            key, share = int(keys[each]), shares[each]
            values = [core.trial(side, cutoff, steps) - value for side in _sides(core, key)]
            gains = np.maximum(values, LEAST_GAIN)
            self._rates[key] = gains / (1 - share, share)
            # The tree's size depends more on the weaker side.
            if (merit := gains.min() ** 3 * gains.max() ** 2) > highest:
                best, highest = key, merit
        return _sides(node, best)

    def _candidates(self, keys: Integers, shares: Floats, new: int, is_cover: bool) -> Integers:
        """The known decisions that promise most, and then so many new ones, most evenly split."""
        is_new = np.array([key not in self._rates for key in keys.tolist()])
        merit = shares * (1 - shares)
        known = [self._rates[key] for key in keys[~is_new].tolist()]
        merit[~is_new] *= np.reshape(known, (-1, 2)).prod(axis=1)
        order = np.lexsort((-merit, is_new))
        if not is_cover:
            # Pairs of equal weight mostly lie in the same columns, so one stands for them all.
            order = order[np.sort(np.unique(shares[order].round(9), return_index=True)[1])]
        return np.append(order[~is_new[order]][:OLD_TRIALS], order[is_new[order]][:new])


def _decisions(node: Node) -> tuple[Integers, Floats]:
    """A number for each decision that the weights leave open, and the weight in favour of it."""
    weights, size = node.weights, len(node.tableau.basis)
    split = np.flatnonzero((weights > WHOLE) & (weights < 1 - WHOLE))
    node.budget.spend(WORK_A_CHOICE + WORK_A_CELL * size**2)
    if node.matrix.is_cover:
        return node.numbers[split], weights[split]
    together = pair_weights(node.columns.select(split), weights[split], size).ravel()
    keys = np.flatnonzero((together > WHOLE) & (together < 1 - WHOLE))
    keys = keys[keys // size < keys % size]
    # A side that banned nothing would be the node itself again.
    is_split = together[keys // size * (size + 1)] > together[keys] + WHOLE
    return keys[is_split], together[keys[is_split]]


def _sides(node: Node, key: int) -> tuple[Branch, Branch]:
    if node.matrix.is_cover:
        return _on_column(node, int(node.numbers.searchsorted(key)))
    marks = np.zeros(len(node.tableau.basis))
    marks[list(divmod(key, len(marks)))] = 1
    covered = node.columns.sums(marks)
    return Branch(covered == 1), Branch(covered == 2)


def _on_column(node: Node, column: int) -> tuple[Branch, Branch]:
    bans = np.arange(node.columns.size) == column
    return Branch(bans, take=column), Branch(bans)
