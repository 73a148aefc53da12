"""Results as tables."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from importlib import import_module
from itertools import islice
from typing import Any, Generic, TypeVar, overload

from . import _native
from ._drawing import draw
from ._state import Question, State
from ._types import Node

K = TypeVar("K")
V = TypeVar("V")
T = TypeVar("T")

SHOWN = 5
"""How many items a `repr` spells out."""


def listed(items: list[str], count: int) -> str:
    """The first of so many items."""
    return ", ".join(items[:SHOWN] + ["..."] * (count > SHOWN))


def counted(count: int, noun: str) -> str:
    """Such as `1 edge` and `1,000 edges`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


class Table(ABC):
    """Something that converts to a table. DuckDB, and whatever else takes an Arrow stream, reads it as it is."""

    __slots__ = ()

    @abstractmethod
    def _rows(self) -> _native.Rows: ...

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._rows().stream()

    def to_pandas(self) -> Any:
        """A pandas DataFrame. It needs no pyarrow."""
        numpy, pandas, rows = import_module("numpy"), import_module("pandas"), self._rows()

        def column(index: int) -> object:
            dtype, packed = rows.packed(index)
            if packed is not None:
                return numpy.frombuffer(packed, dtype)
            # pandas picks its own type for strings, and before version 3 would turn None into text.
            return pandas.Series(rows.column(index), dtype=None if dtype == "str" and len(rows) else dtype)

        return pandas.DataFrame({name: column(index) for index, name in enumerate(rows.names())}, copy=False)

    def to_polars(self) -> Any:
        """A polars DataFrame."""
        return import_module("polars").DataFrame(_Stream(self._rows()))

    def to_arrow(self) -> Any:
        """A pyarrow Table."""
        return import_module("pyarrow").table(_Stream(self._rows()))


class _Stream(Table):
    """A table that is no sequence or mapping, which a library might prefer to iterate."""

    def __init__(self, rows: _native.Rows) -> None:
        self._own = rows

    def _rows(self) -> _native.Rows:
        return self._own


class _Snapshot(Table, Sequence[T]):
    """Rows that later batches do not affect. They become Python's objects only as they are read."""

    __slots__ = ("_items", "_own")
    _own: _native.Rows
    _items: list[T] | None

    def _rows(self) -> _native.Rows:
        return self._own

    def _list(self) -> list[T]:
        if self._items is None:
            self._items = list(self._own.triples())
        return self._items

    def __len__(self) -> int:
        return len(self._own)

    def __iter__(self) -> Iterator[T]:
        return self._own.triples()

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: int | slice) -> T | list[T]:
        return self._list()[index]

    def __eq__(self, other: object) -> bool:
        return self._list() == list(other) if isinstance(other, list | _Snapshot) else NotImplemented

    def __reduce__(self) -> tuple[type[list[T]], tuple[list[T]]]:
        return list, (self._list(),)


class Edges(_Snapshot[tuple[Node, Node, float]]):
    """A graph's edges at one moment, each as `(source, target, weight)`."""

    __slots__ = ()

    def __init__(self, rows: _native.Rows) -> None:
        self._own, self._items = rows, None

    def __contains__(self, edge: object) -> bool:
        # A plain "no" would read as an answer about the graph.
        if isinstance(edge, tuple) and len(edge) == 2:
            raise TypeError("the items are (source, target, weight): for a pair, ask graph.has_edge(u, v)")
        return super().__contains__(edge)

    def __repr__(self) -> str:
        first = [repr(edge) for edge in islice(self, SHOWN)]
        return f"<{counted(len(self), 'edge')}: [{listed(first, len(self))}]>"


class Changes(_Snapshot[tuple[K, V | None, V | None]], Generic[K, V]):
    """What one batch did to one query: `(key, old, new)` for each key whose value changed.

    A key that came or went has `None` for its value before or after. As a table it has the key's columns, `old`
    and `new`. In a notebook it draws the affected area, until the next batch or query.
    """

    __slots__ = ("_question", "_revision", "_state")

    def __init__(self, rows: _native.Rows, state: State, question: Question) -> None:
        self._own, self._items = rows, None
        self._state, self._question, self._revision = state, question, state.revision

    def __repr__(self) -> str:
        first = [f"{key!r}: {old!r} -> {new!r}" for key, old, new in islice(self, SHOWN)]
        return f"<{counted(len(self), 'change')}{': ' * bool(first)}{listed(first, len(self))}>"

    def _repr_html_(self) -> str | None:
        return draw(self._state, self._revision, [self._question])
