"""The graph: making it, reading it, changing it and saving it."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from copy import deepcopy
from typing import Any, Self

from . import _layouts, _native
from ._algorithms import Algorithms
from ._batch import Batch, Outcome, gather
from ._layouts import Columns, EdgeReader
from ._replay import Replay, Span
from ._state import State
from ._tables import Edges, counted
from ._types import Column, Data, FilePath, Node, NodeLike, Parallel


class Graph(Algorithms):
    """A graph that changes by batches, and keeps the answers of any number of algorithms exact.

    Nodes are ints or strs. There is at most one edge for each pair, and its weight is 1 unless it is given.

    Wherever a table of edges is wanted, it may be:

    - tuples `(u, v)`, `(u, v, weight)` or `(u, v, {"weight": weight})`;
    - a NumPy array with two or three columns, or a tuple of two or three arrays;
    - a table from pandas, polars, pyarrow or DuckDB, any other with `__arrow_c_stream__`, or a dict of columns;
    - a NetworkX graph.

    Args:
        edges: The table of edges.
        directed: Whether edges have a direction. The default is that of a NetworkX graph, and otherwise no.
        source: The column of sources, here and in later tables. By default `src`, `from`, `u` and `tail` do too.
        target: The same for targets, with `dst`, `to`, `v` and `head`.
        weight: The column or the attribute with the weights, here and in later tables, or `None` for none.
        nodes: Nodes that may have no edge.
        labels: Labels for `simulation`: a dict by node, a table with the columns `node` and `label`, or the name of
            a NetworkX graph's attribute. Labels are compared as text.
        parallel: Which weight an edge keeps that is listed again: "min", "max" or "last". By default it keeps the
            least, with a warning if they differ. This is for `edges` alone: in a batch, the last counts.

    Raises:
        TypeError: A value has the wrong type. The message names the row, counted from 0.
        ValueError: A value is missing, or a weight is not finite.
        KeyError: A column is missing.
    """

    __slots__ = ("__weakref__",)

    def __init__(
        self,
        edges: Data = (),
        *,
        directed: bool | None = None,
        source: Column = "source",
        target: Column = "target",
        weight: Column | None = "weight",
        nodes: Data = None,
        labels: Data = None,
        parallel: Parallel = None,
    ) -> None:
        columns, listed = Columns(source, target, weight), []
        if not all(
            isinstance(name, str | int) for name in (source, target, "" if weight is None else weight)
        ):
            raise TypeError("source, target and weight must be the names of columns")
        if nodes is not None:
            listed.append(_layouts.nodes("nodes", nodes, "label"))
        if _layouts.is_networkx(edges):
            attribute, labels = (labels, None) if isinstance(labels, str) else (None, labels)
            listed.append(_layouts.nodes("nodes", edges.nodes(data=True), attribute))
            directed = edges.is_directed() if directed is None else directed
        table = EdgeReader(columns, bool(directed)).read("edges", edges, has_weights=True)
        live, differing = _native.build(bool(directed), listed, table, parallel or "min")
        self._state = State(live, columns)
        if labels is not None:
            self.apply(labels=labels)
        warn_of_parallel(differing, parallel)

    def is_directed(self) -> bool:
        """Whether edges have a direction."""
        return self._state.is_directed

    def number_of_nodes(self) -> int:
        """The same as `len(graph)`."""
        return len(self)

    def number_of_edges(self) -> int:
        """How many edges there are. An undirected one counts once."""
        with self._state.lock:
            return self._state.live.edge_count()

    def nodes(self) -> list[Node]:
        """The nodes as they are now."""
        with self._state.lock:
            return self._state.live.nodes().column(0)

    def edges(self) -> Edges:
        """The edges as they are now, with their weights."""
        with self._state.lock:
            return Edges(self._state.live.edges())

    def has_edge(self, u: NodeLike, v: NodeLike) -> bool:
        """Whether there is an edge from `u` to `v`."""
        with self._state.lock:
            return self._state.live.weight(u, v) is not None

    def weight(self, u: NodeLike, v: NodeLike) -> float:
        """An edge's weight. Raises KeyError if there is no such edge."""
        with self._state.lock:
            weight = self._state.live.weight(u, v)
        if weight is None:
            raise KeyError((u, v))
        return weight

    def label(self, n: NodeLike) -> str | None:
        """A node's label as text, if it has one. Raises KeyError if there is no such node."""
        with self._state.lock:
            return self._state.live.label(n)

    def neighbors(self, n: NodeLike) -> list[Node]:
        """The nodes that an edge leads to from `n`. Raises KeyError if there is no such node."""
        with self._state.lock:
            return self._state.live.adjacent(n, False)

    def predecessors(self, n: NodeLike) -> list[Node]:
        """The nodes with an edge that leads to `n`. Raises KeyError if there is no such node."""
        with self._state.lock:
            return self._state.live.adjacent(n, True)

    def __len__(self) -> int:
        with self._state.lock:
            return self._state.live.node_count()

    def __contains__(self, n: object) -> bool:
        with self._state.lock:
            return self._state.live.has_node(n)

    def __iter__(self) -> Iterator[Node]:
        return iter(self.nodes())

    def batch(self) -> Batch:
        """A batch for a `with` block, whose updates apply when it ends: all of them, or none."""
        return Batch(self._state)

    def apply(
        self,
        *,
        add: Data = None,
        remove: Data = None,
        add_nodes: Data = None,
        remove_nodes: Data = None,
        labels: Data = None,
    ) -> Outcome:
        """Applies tables of edges to add and to remove as one batch: all of it, or nothing.

        Removals come first. Adding an edge that is there changes its weight, to 1 if the table has none. Removing what
        is absent does nothing. Besides the errors of `Graph`, it raises those of any query that refuses the result.
        """
        return Outcome(self._state, gather(self._state, add, remove, add_nodes, remove_nodes, labels))

    def add_edge(self, u: NodeLike, v: NodeLike, weight: float = 1) -> Outcome:
        """Adds an edge and any end that is absent, or changes its weight, as a batch of its own."""
        edits = _native.Edits()
        edits.add_edge(u, v, weight)
        return Outcome(self._state, edits)

    def remove_edge(self, u: NodeLike, v: NodeLike) -> Outcome:
        """Removes an edge if it is there, as a batch of its own. Its ends stay."""
        edits = _native.Edits()
        edits.remove_edge(u, v)
        return Outcome(self._state, edits)

    def add_node(self, n: NodeLike, label: NodeLike | None = None) -> Outcome:
        """Adds a node unless it is there, and sets its label if one is given, as a batch of its own."""
        edits = _native.Edits()
        edits.add_node(n, label)
        return Outcome(self._state, edits)

    def remove_node(self, n: NodeLike) -> Outcome:
        """Removes a node with its edges and its label if it is there, as a batch of its own."""
        edits = _native.Edits()
        edits.remove_node(n)
        return Outcome(self._state, edits)

    @contextmanager
    def what_if(
        self,
        *,
        add: Data = None,
        remove: Data = None,
        add_nodes: Data = None,
        remove_nodes: Data = None,
        labels: Data = None,
    ) -> Iterator[Outcome]:
        """Applies a batch as `apply` does, for the length of a `with` block, and then takes it back.

        Inside the block the graph and its queries can only be read. Other threads wait, and never see the batch.
        """
        state = self._state
        edits = gather(state, add, remove, add_nodes, remove_nodes, labels)
        with state.lock:
            state.refuse_if_busy()
            try:
                outcome = Outcome(state, edits, is_supposed=True)
                state.is_supposing = True
                yield outcome
            finally:
                state.is_supposing, state.revision = False, state.revision + 1
                state.live.take_back()

    def replay(
        self,
        events: Data,
        *,
        every: Span,
        window: Span | None = None,
        time: Column = "time",
        op: Column | None = "op",
        time_format: str | None = None,
        drop_nodes: bool = False,
    ) -> Replay:
        """Cuts a table of events into batches by time. Iterating applies them one by one.

        The first batch begins at the earliest time, and the last has the latest event. After each, the graph has every
        edge seen so far with its latest weight, but for those that have been deleted or have left the window.
        Edges that the graph had before stay, unless an event names them.

        Args:
            events: A table of edges with a column of times, in any order. Tuples are `(u, v, time[, weight])`.
            every: The length of a batch: a timedelta, a number in the unit of the times, or a text such as "90s",
                "15m", "6h", "1d" or "2w".
            window: How long an edge stays after its latest event. By default it stays for ever.
            time: The column of times, which are numbers, dates or dates as text.
            op: The column that says "add" or "delete", or 1 or -1. Without one, every event adds its edge.
            time_format: What numbers count ("s", "ms", "us", "ns" or "days"), the order of a date's numbers
                ("mdy", "dmy" or "ymd"), or a pattern of `strptime`.
            drop_nodes: Whether a node goes with the last edge that the events gave it.
        """
        table = self._state.edges.events(events, time, op)
        return Replay(self._state, table, (every, window), time_format, bool(drop_nodes))

    @property
    def lock(self) -> AbstractContextManager[bool]:
        """`with graph.lock:` keeps other threads out, such as between a batch and reading its changes.

        Single calls are safe without it.
        """
        lock: AbstractContextManager[bool] = self._state.lock
        return lock

    @property
    def note(self) -> str:
        """A text of your own that is saved with the graph, such as your place in a queue of batches."""
        return self._state.note

    @note.setter
    def note(self, note: str) -> None:
        if not isinstance(note, str):
            raise TypeError(f"the note must be a str, not {type(note).__name__}")
        self._state.note = note

    def save(self, path: FilePath) -> None:
        """Writes the graph and its queries' answers to a file, for `fixpoint.load`.

        Even after a crash, the file holds all of what it held before or all of this. Raises OSError if it cannot be
        written.
        """
        with self._state.lock:
            self._state.live.save(path, self._state.describe())

    def copy(self) -> Self:
        """A graph of its own with the same nodes, edges and queries."""
        return deepcopy(self)

    __copy__ = copy

    def __reduce__(self) -> tuple[Any, ...]:
        return of_state, (self._state, type(self)), getattr(self, "__dict__", None)

    def __repr__(self) -> str:
        with self._state.lock:
            sizes = f"{counted(len(self), 'node')}, {counted(self.number_of_edges(), 'edge')}"
            kept = f"; keeps {', '.join(map(str, self._state.answers))}" if self._state.answers else ""
        return f"<{'directed' if self.is_directed() else 'undirected'} fixpoint.Graph: {sizes}{kept}>"


def of_state(state: State, kind: type[Graph] = Graph) -> Graph:
    """Pickles hold this function's name and module."""
    graph = kind.__new__(kind)
    graph._state = state
    return graph


def warn_of_parallel(differing: int, parallel: Parallel) -> None:
    """Tells of weights that were dropped, unless the caller has said which to keep."""
    if differing and parallel is None:
        _layouts.warn(
            f"{counted(differing, 'edge')} came again with another weight, and the least is kept; "
            'parallel="min" confirms it, and "max" or "last" keeps another'
        )
