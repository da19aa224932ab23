"""Tables with typed columns, which become data frames or HTML."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from importlib.util import find_spec
from numbers import Integral, Real
from typing import Any, get_args

import numpy as np
from attrs import frozen

from crewpair.core.errors import InputError, suggest
from crewpair.core.views import Library

LIBRARIES = get_args(Library)


@frozen
class Table:
    """`types` holds int, float, bool, str or datetime for each column, so that a table with no
    rows has them too. A datetime's cells are minutes since 1970, and a gap is None."""

    types: Mapping[str, type]
    columns: Mapping[str, Sequence[Any]]

    @classmethod
    def of_rows(cls, types: Mapping[str, type], rows: Iterable[Mapping[str, Any]]) -> "Table":
        listed = list(rows)
        return cls(types, {name: [row.get(name) for row in listed] for name in types})

    @classmethod
    def inferred(cls, rows: Sequence[Mapping[str, Any]], first: Iterable[str] = ()) -> "Table":
        """The columns `first`, then all others, each with the type that its values have."""
        names = dict.fromkeys([*first, *(name for row in rows for name in row)])
        return cls.of_rows(
            {name: _type_of([row.get(name) for row in rows]) for name in names}, rows
        )

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def only(self, *names: str) -> "Table":
        kept = [name for name in names if name in self.types]
        return Table({name: self.types[name] for name in kept}, {n: self.columns[n] for n in kept})

    def to_frame(self, library: Library | None = None) -> Any:
        backend = _installed(library)
        import narwhals as nw

        dtypes = {int: nw.Int64(), float: nw.Float64(), bool: nw.Boolean(), str: nw.String()}
        series = {}
        for name, kind in self.types.items():
            cells = self.columns[name]
            if kind is datetime:
                times = np.array(cells, np.int64).astype("datetime64[m]").astype("datetime64[us]")
                naive = nw.new_series(name, times, backend=backend)
                series[name] = naive.dt.replace_time_zone("UTC")
            else:
                values = [None if cell is None else kind(cell) for cell in cells]
                # Before version 3, pandas would make text of a gap when it is told the type.
                has_both = kind is str and backend == "pandas" and None in values
                dtype = None if has_both else dtypes[kind]
                series[name] = nw.new_series(name, values, dtype, backend=backend)
        # pandas would copy narwhals' own series through NumPy, and lose the time zone.
        native = {name: each.to_native() for name, each in series.items()}
        return nw.from_dict(native, backend=backend).to_native()


def _type_of(values: Sequence[object]) -> type:
    """Whole numbers with gaps are floats, which is how pandas can hold them."""
    known = [value for value in values if value is not None]
    if not all(isinstance(value, Real) for value in known):
        return str
    if not known or len(known) < len(values):
        return float
    if all(isinstance(value, bool) for value in known):
        return bool
    return int if all(isinstance(value, Integral) for value in known) else float


def _installed(library: Library | None) -> Any:
    if library is not None and library not in LIBRARIES:
        raise InputError(f"Unknown library {library!r}. {suggest(str(library), LIBRARIES)}")
    wanted = [library] if library else ["pandas", "polars"]
    if found := next(filter(find_spec, wanted), None):
        return found
    raise InputError(
        f"This data frame needs {' or '.join(wanted)}, which crewpair does not install. Run: "
        f"pip install {wanted[0]}"
    )
