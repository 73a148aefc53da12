"""Reading a table in any form, by handing its rows or its columns to the native part whole.

NumPy, pandas, polars and NetworkX are never imported here: an object can only be theirs if they are loaded already.
"""

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from . import _native
from ._types import Column, Data

Picks = list[tuple[str, int]]
"""Each role, such as "source", with the index of its column."""

_CLASSES = [
    "pandas.DataFrame",
    "pandas.Series",
    "pandas.Index",
    "pandas.api.extensions.ExtensionArray",
    "polars.DataFrame",
    "polars.Series",
    "numpy.ma.MaskedArray",
    "numpy.ndarray",
    "networkx.Graph",
    "networkx.classes.reportviews.OutEdgeView",
    "fixpoint.Edges",
]

# polars exports these types in ways of its own.
_NOT_IN_ARROW = {"Null", "Object", "Int128", "UInt128"}


class Layout(NamedTuple):
    """Where a kind of table has its roles."""

    roles: tuple[str, ...]
    """Those of the columns in order, where they have no names."""
    least: int
    """How many of those must be there."""
    pick: Callable[[str, list[Any]], Picks]
    """Finds them among names, given the table's title."""
    key: Column | None = None
    """Where a row's dict has the weight or the label."""
    is_numbered: bool = False
    """Whether the caller has given columns by number."""

    def by_name(self, title: str, names: list[Any]) -> Picks:
        """Finds the roles. A table without columns has no rows either."""
        return self.pick(title, names) if names else []

    def by_number(self, title: str, count: int) -> Picks:
        """Finds them among columns without names: by the numbers that were given, or else in order."""
        if self.is_numbered:
            return self.pick(title, list(range(count)))
        if not self.least <= count <= len(self.roles):
            wanted = ", ".join(self.roles[: self.least]) + "".join(
                f"[, {it}]" for it in self.roles[self.least :]
            )
            raise ValueError(f"{title}: expected the columns {wanted}, but there are {count}")
        return [(role, index) for index, role in enumerate(self.roles[:count]) if role != "data"]


def _family(kind: type) -> str:
    for path in _CLASSES:
        module, _, name = path.rpartition(".")
        if issubclass(kind, getattr(sys.modules.get(module), name, ())):
            return path
    return ""


family: Callable[[type], str] = lru_cache(_family)
"""The first of the libraries' classes that a class is a subclass of, or nothing."""


def read(title: str, data: Data, layout: Layout) -> _native.Frame:
    """Reads and checks a table. Errors call it `title`."""
    match family(type(data)):
        case "pandas.DataFrame":
            return _data_frame(title, data, layout)
        case "polars.DataFrame":
            # Column by column, since one of a type that Arrow lacks would spoil the stream of all.
            return _columns(title, data.to_series, layout.by_name(title, data.columns))
        case "polars.Series":
            return _columns(title, lambda _: data, layout.by_number(title, 1))
        case "numpy.ndarray" | "numpy.ma.MaskedArray":
            return _array(title, data, layout)
        case "pandas.Series" | "pandas.Index" | "pandas.api.extensions.ExtensionArray":
            return _array(title, data.to_numpy(), layout)
        case "networkx.classes.reportviews.OutEdgeView":
            # A multigraph's own rows end with a key, which would pass for a weight.
            data = data(data=True)
        case "fixpoint.Edges":
            # Arrow could not hold nodes of both types.
            data = iter(data)
    if hasattr(data, "__arrow_c_stream__"):
        stream = _native.Stream(title, data)
        names = stream.names()
        return stream.read(layout.by_number(title, 1) if names is None else layout.by_name(title, names))
    if isinstance(data, dict):
        return _columns(title, list(data.values()).__getitem__, layout.by_name(title, list(data)))
    if hasattr(data, "to_pylist"):
        return read(title, data.to_pylist(), layout)
    if isinstance(data, tuple) and data and all(map(_is_array, data)):
        return _columns(title, data.__getitem__, layout.by_number(title, len(data)))
    if isinstance(data, str | bytes | os.PathLike) or not isinstance(data, Iterable):
        is_path = isinstance(data, str | os.PathLike) and layout.least > 1
        advice = "; fixpoint.read() reads a file" if is_path else ""
        raise TypeError(f"{title}: expected a list or a table, not {type(data).__name__}{advice}")
    return _native.from_rows(title, data, layout.roles, layout.least, layout.key)


def _is_array(column: object) -> bool:
    return hasattr(column, "__array__") and getattr(column, "ndim", 1) == 1


def _is_in_arrow(array: Any) -> bool:
    """Whether pyarrow holds an array of pandas."""
    return getattr(array.dtype, "storage", None) == "pyarrow"


def _data_frame(title: str, table: Any, layout: Layout) -> _native.Frame:
    # pandas' own Arrow stream needs pyarrow and converts every column. That takes longer than a small batch, and so
    # does making a Series of each column, which a private method of pandas 1.3 to 3 avoids.
    names = table.columns.values
    names = names.__arrow_array__().to_pylist() if _is_in_arrow(names) else names.tolist()
    column = getattr(table, "_get_column_array", None) or (lambda index: table.iloc[:, index])
    is_unnamed = names and names == list(range(len(names)))
    picks = layout.by_number(title, len(names)) if is_unnamed else layout.by_name(title, names)
    return _columns(title, column, picks)


def _array(title: str, array: Any, layout: Layout) -> _native.Frame:
    if array.dtype.names:
        names = list(array.dtype.names)
        return _columns(title, lambda index: array[names[index]], layout.by_name(title, names))
    if array.ndim == 1 and layout.least > 1 and (array.dtype.kind == "O" or array.size == 0):
        return _native.from_rows(title, array.tolist(), layout.roles, layout.least, layout.key)
    if array.ndim == 1:
        return _columns(title, lambda _: array, layout.by_number(title, 1))
    if array.ndim != 2:
        raise ValueError(f"{title}: expected an array of 2 dimensions, not {array.ndim}")
    return _columns(title, lambda index: array[:, index], layout.by_number(title, array.shape[1]))


def _columns(title: str, column: Callable[[int], Any], picks: Picks) -> _native.Frame:
    return _native.from_columns(title, [(role, _plain(title, role, column(at))) for role, at in picks])


def _plain(title: str, role: str, column: Any) -> object:
    """A column as a buffer, a stream or a list."""
    match family(type(column)):
        case "numpy.ndarray":
            kind = column.dtype.kind
            if kind == "M" and role == "time":
                return sys.modules["numpy"].datetime_as_string(column).tolist()
            # A list would have plain ints for some dates and spans.
            return column if (kind in "iuf" and column.itemsize >= 4) or kind in "mM" else column.tolist()
        case "numpy.ma.MaskedArray":
            return column.tolist()
        case "pandas.Series" | "pandas.Index":
            return _plain(title, role, column.array)
        case "pandas.api.extensions.ExtensionArray":
            if not _is_in_arrow(column):
                return _plain(title, role, column.to_numpy())
            column = column.__arrow_array__()
        case "polars.Series" if type(column.dtype).__name__ in _NOT_IN_ARROW:
            return column.to_list()
    if hasattr(column, "__arrow_c_stream__"):
        stream = _native.Stream(title, column)
        if stream.names() is None:
            return stream
    elif hasattr(column, "to_pylist"):
        return column.to_pylist()
    elif isinstance(column, Sequence) and not isinstance(column, str | bytes):
        return column
    raise TypeError(f"{title}: the {role} column must be a list or an array, not {type(column).__name__}")
