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
_LIKE_OPS = {"op", "operation", "action", "change", "diff"}


def warn(message: str) -> None:
    """Issues a warning at the line that called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def _index(title: str, names: list[Any], role: str, name: object) -> tuple[str, int]:
    if names.count(name) != 1:
        fault = "are two columns" if name in names else "is no column"
        raise KeyError(f"{title}: there {fault} {name!r} for the {role}, among {names[:20]}")
    return role, names.index(name)


def _doubt(assumption: str, argument: str, names: list[Any], likely: set[str]) -> None:
    for name in names:
        if str(name).lower() in likely:
            warn(f"{assumption}; {argument}={name!r} reads that column, and {argument}=None confirms it")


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
        _doubt(f"{title}: every weight is 1", "weight", names, _LIKE_WEIGHTS)
        return picks


class EdgeReader:
    """Reads the tables of edges for one graph. With `takes_own`, the graph's own `edges()` always fit."""

    def __init__(self, columns: Columns, is_directed: bool, takes_own: bool = False) -> None:
        self.columns, self._is_directed, self._takes_own = columns, is_directed, takes_own
        self._last = "data" if columns.weight is None else "weight"
        is_numbered = any(isinstance(name, int) for name in columns)
        roles = "source", "target", self._last
        self._weighted = Layout(roles, 2, self._pick_weighted, columns.weight, is_numbered)
        self._bare = Layout(("source", "target", "data"), 2, self._pick_ends, None, is_numbered)

    def _fit(self, names: list[Any]) -> Columns:
        source, target, weight = self.columns
        if self._takes_own and source not in names and target not in names and names == list(Columns()):
            return Columns(weight=None if weight is None else "weight")
        return self.columns

    def _pick_ends(self, title: str, names: list[Any]) -> Picks:
        return self._fit(names).ends(title, names)

    def _pick_weighted(self, title: str, names: list[Any]) -> Picks:
        return self._fit(names).weighted(title, names)

    def read(self, title: str, data: Data, has_weights: bool) -> _native.Frame:
        """Reads edges with their weights, or without."""
        if is_networkx(data):
            data = (data.to_directed(as_view=True) if self._is_directed else data).edges
        return read(title, data, self._weighted if has_weights else self._bare)

    def events(self, data: Data, time: Column, op: Column | None) -> _native.Frame:
        """Reads edges with their times, and with what happens to them."""

        def pick(title: str, names: list[Any]) -> Picks:
            picks = [*self.columns.weighted(title, names), _index(title, names, "time", time)]
            if op == "op" and op not in names:
                _doubt(f"{title}: every event adds its edge", "op", names, _LIKE_OPS)
                return picks
            # The operations go first, since they excuse a missing weight.
            return picks if op is None else [_index(title, names, "op", op), *picks]

        is_numbered = any(isinstance(name, int) for name in (*self.columns, time, op))
        layout = Layout(("source", "target", "time", self._last), 3, pick, self.columns.weight, is_numbered)
        return read("events", data, layout)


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
