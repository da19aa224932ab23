"""Capped amounts packed side by side in 64-bit words.

Adding two words adds every amount. A spare guard bit above each lane stops a borrow, so that one
subtraction compares them all. Labels then carry any mix of amounts at the cost of a few.

The number of words is part of each record's type. The kernels are compiled anew for it, and their
loops over one word cost nothing.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crewpair_plugins.columns.network.records import Lane
from crewpair_plugins.compiled import inner_kernel

WORD_BITS = 64
# The numbers of words to try. They are few, since each takes a compilation.
WIDTHS = tuple(2**power for power in range(9))


class NoRoomError(Exception):
    """The rules ask for more than the kernels' tables can hold."""


class Lanes:
    """Hands out the lanes of so many words."""

    def __init__(self, words: int) -> None:
        self.guards, self._bits_used = np.zeros(words, np.uint64), [0] * words

    def add(self, cap: int) -> Lane:
        """A lane with room for a full amount plus one that is over the cap."""
        bits = (2 * max(cap, 0) + 1).bit_length()
        for word, shift in enumerate(self._bits_used):
            if shift + bits < WORD_BITS:
                self._bits_used[word] += bits + 1
                self.guards[word] |= np.uint64(1 << shift + bits)
                return Lane(word, shift, (1 << bits) - 1, cap)
        raise NoRoomError


def pack(words: Any, lane: Lane, amounts: ArrayLike) -> None:
    """Add amounts to their lane. All that are over the cap count as just over it."""
    clipped = np.clip(amounts, 0, lane.cap + 1).astype(np.uint64)
    words[..., lane.word] += clipped << np.uint64(lane.shift)


@inner_kernel
def fits(amounts: Any, caps: Any, guards: Any) -> bool:
    """Whether no lane of `amounts` exceeds the same lane of `caps`."""
    fit = True
    for word in range(len(guards)):
        fit &= fits_word(amounts[word], caps[word], guards[word])
    return fit


@inner_kernel
def fits_word(amounts: Any, caps: Any, guards: Any) -> bool:
    return bool(((caps | guards) - amounts) & guards == guards)
