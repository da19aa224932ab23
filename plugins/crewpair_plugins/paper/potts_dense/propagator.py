"""The propagator P = (1 − v)⁻¹ of eq. 15, kept exact as rows of v change."""

import numpy as np

from crewpair_plugins.paper.potts_dense.encoding import Floats, Integers

# Eq. 26 adds a column times a row to P. Adding many such terms in one matrix product is several
# times faster than adding each alone, so they wait, and whatever reads P includes them.
BATCH = 32


class Propagator:
    """Starts from v = 0. Change `v` through `set_row` only."""

    def __init__(self, size: int) -> None:
        self.v = np.zeros((size, size))
        self._settled = np.eye(size)
        self._columns = np.zeros((BATCH, size))
        self._rows = np.zeros((BATCH, size))
        self._pending = 0

    def rows(self, k: Integers | int) -> Floats:
        """P[k, :]."""
        terms = slice(self._pending)
        return self._settled[k] + self._columns[terms, k].T @ self._rows[terms]

    def column(self, m: int) -> Floats:
        """P[:, m]."""
        terms = slice(self._pending)
        return self._settled[:, m] + self._rows[terms, m] @ self._columns[terms]

    def set_row(self, i: int, j: Integers, values: Floats | float) -> None:
        """Set v[i, j], and update P by the Sherman-Morrison formula."""
        delta = values - self.v[i, j]
        self.v[i, j] = values
        z = delta @ self.rows(j)  # eq. 27
        self._add(self.column(i), z / (1 - z[i]))  # eq. 26

    def _add(self, column: Floats, row: Floats) -> None:
        self._columns[self._pending], self._rows[self._pending] = column, row
        self._pending += 1
        if self._pending == BATCH:
            self._settled += self._columns.T @ self._rows
            self._pending = 0
