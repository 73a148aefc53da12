"""Which columns make a table of edges, of events, of nodes or of labels."""

import sys
import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

from . import _native
from ._sources import Layout, Picks, family, read
from ._types import Column, Data

_USUAL_ENDS = [("source", "target"), ("src", "dst"), ("from", "to"), ("u", "v"), ("tail", "head")]
_LIKE_WEIGHTS = {"weight", "weights", "cost", "distance", "length", "capacity"}


def warn(message: str) -> None:
    """Issues a warning at the line that called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def _index(title: str, names: list[Any], role: str, name: object) -> tuple[str, int]:
    if names.count(name) != 1:
        fault = "two columns" if name in names else "no column"
        raise KeyError(f"{title}: there is {fault} {name!r} for the {role}, among {names[:20]}")
    return role, names.index(name)


class Columns(NamedTuple):
    """What a graph's tables call their columns."""

    source: Column = "source"
    target: Column = "target"
    weight: Column | None = "weight"

    def ends(self, title: str, names: list[Any]) -> Picks:
        """Finds the source and the target, by their usual names if the given ones are absent."""
        ends = self.source, self.target
        if self.source not in names and self.target not in names:
            usual = _USUAL_ENDS if ends == _USUAL_ENDS[0] else []
            ends = next((pair for pair in usual if pair[0] in names and pair[1] in names), ends)
        return [_index(title, names, "source", ends[0]), _index(title, names, "target", ends[1])]

    def weighted(self, title: str, names: list[Any]) -> Picks:
        """Finds those and the weight, which may be absent unless it has a name of its own."""
        picks = self.ends(title, names)
        if self.weight is None:
            return picks
        if self.weight != "weight" or "weight" in names:
            return [*picks, _index(title, names, "weight", self.weight)]
        for name in names:
            if str(name).lower() in _LIKE_WEIGHTS:
                warn(
                    f"{title}: every weight is 1; weight={name!r} reads that column, and weight=None confirms it"
                )
        return picks


class EdgeReader:
    """Reads the tables of edges for one graph."""

    def __init__(self, columns: Columns, is_directed: bool) -> None:
        self.columns, self._is_directed = columns, is_directed
        self._last = "data" if columns.weight is None else "weight"
        self._weighted = Layout(("source", "target", self._last), 2, columns.weighted, columns.weight)
        self._bare = Layout(("source", "target", "data"), 2, columns.ends)

    def read(self, title: str, data: Data, has_weights: bool) -> _native.Frame:
        """Reads edges with their weights, or without."""
        if is_networkx(data):
            data = (data.to_directed(as_view=True) if self._is_directed else data).edges
        return read(title, data, self._weighted if has_weights else self._bare)

    def events(self, data: Data, time: Column, op: Column | None) -> _native.Frame:
        """Reads edges with their times, and with what happens to them."""

        def pick(title: str, names: list[Any]) -> Picks:
            picks = [*self.columns.weighted(title, names), _index(title, names, "time", time)]
            has_op = op is not None and (op != "op" or op in names)
            return [*picks, _index(title, names, "op", op)] if has_op else picks

        return read(
            "events", data, Layout(("source", "target", "time", self._last), 3, pick, self.columns.weight)
        )


def is_networkx(data: object) -> bool:
    """Whether this is a NetworkX graph."""
    return family(type(data)) == "networkx.Graph"


def nodes(title: str, data: Data, label: str | None = None) -> _native.Frame:
    """Reads nodes. Where a row is a node and a dict, that has its label under `label`."""
    layout = Layout(("node", "label"), 1, lambda title, names: [_index(title, names, "node", "node")], label)
    # An array of two columns is more likely one of edges than of labels.
    return read(title, data, layout._replace(roles=("node",)) if hasattr(data, "__array__") else layout)


def labels(title: str, data: Data) -> _native.Frame:
    """Reads nodes with their labels."""

    def pick(title: str, names: list[Any]) -> Picks:
        return [_index(title, names, "node", "node"), _index(title, names, "label", "label")]

    if family(type(data)) == "pandas.Series":
        data = (data.index, data)
    elif isinstance(data, Mapping):
        data = data.items()
    return read(title, data, Layout(("node", "label"), 2, pick, "label"))
