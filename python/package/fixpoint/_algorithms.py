"""The algorithms, as methods of a graph."""

import operator
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from . import _native
from ._layouts import Columns, EdgeReader
from ._pairs import AllPairs, Relation
from ._queries import Components, NodeQuery, Paths, Query
from ._sources import family
from ._state import DEFAULT_MEMORY_LIMIT, Question, State
from ._types import Data, Node, NodeLike

Q = TypeVar("Q", bound=Query[Any])

_CLASSES: dict[str, type[Query[Any]]] = {
    **dict.fromkeys(["shortest_paths", "bfs", "widest_paths", "longest_paths"], Paths),
    **dict.fromkeys(
        ["connected_components", "stable_components", "strongly_connected_components"], Components
    ),
    **dict.fromkeys(["reachability", "simulation"], Relation),
    "all_pairs_shortest_paths": AllPairs,
}


def _nodes(argument: str, nodes: NodeLike | Iterable[NodeLike]) -> tuple[Node, ...]:
    """One node or several, in an order that does not depend on how they were given."""
    several = nodes if isinstance(nodes, Iterable) and not isinstance(nodes, str | bytes) else [nodes]
    plain = set(map(_native.as_node, several))
    if not plain:
        raise ValueError(f"{argument} must have a node")
    return tuple(sorted(plain, key=lambda node: (isinstance(node, str), node)))


def _size(memory_limit: int) -> int:
    if not 0 <= operator.index(memory_limit) < 1 << 64:
        raise ValueError(f"memory_limit must be a number of bytes, not {memory_limit}")
    return operator.index(memory_limit)


class Algorithms:
    """The part of `Graph` that starts queries.

    Each method runs its algorithm once, and from then on every batch updates the answer. Asking the same again
    gives the answer that is kept already. A source must be in the graph at first, or there is a KeyError; if it is
    removed later, it counts again when it returns.
    """

    __slots__ = ("_state",)
    _state: State

    def _keep(self, kind: type[Q], question: Question) -> Q:
        with self._state.lock:
            for source in () if question in self._state.answers else question.sources:
                if not self._state.live.has_node(source):
                    raise KeyError(f"the source {source!r} is not in the graph")
            return kind(self._state, question)

    def queries(self) -> list[Query[Any]]:
        """The queries that are kept, from the oldest on."""
        with self._state.lock:
            return [
                _CLASSES.get(asked.algorithm, NodeQuery)(self._state, asked) for asked in self._state.answers
            ]

    def shortest_paths(self, source: NodeLike | Iterable[NodeLike]) -> Paths:
        """Each node's distance from the nearest source, or `inf`.

        Weights may be negative. A negative cycle that a source reaches is refused with ValueError.
        """
        return self._keep(Paths, Question("shortest_paths", _nodes("source", source)))

    def bfs(self, source: NodeLike | Iterable[NodeLike]) -> Paths:
        """The fewest edges from a source to each node, as an int, or `inf`."""
        return self._keep(Paths, Question("bfs", _nodes("source", source)))

    def widest_paths(self, source: NodeLike | Iterable[NodeLike]) -> Paths:
        """The best bottleneck from a source to each node: `inf` at a source, and 0 without a path.

        A negative weight is refused with ValueError.
        """
        return self._keep(Paths, Question("widest_paths", _nodes("source", source)))

    def longest_paths(self, source: NodeLike | Iterable[NodeLike]) -> Paths:
        """The length of a longest path from a source to each node, or `-inf`.

        The graph must be directed, and any cycle is refused with ValueError.
        """
        if not self._state.is_directed:
            raise ValueError("longest paths need a directed graph, since an undirected edge is a cycle")
        return self._keep(Paths, Question("longest_paths", _nodes("source", source)))

    def all_pairs_shortest_paths(self, *, memory_limit: int = DEFAULT_MEMORY_LIMIT) -> AllPairs:
        """The distances between all pairs, in 24 bytes a pair.

        A negative cycle is refused with ValueError, and a table above `memory_limit` bytes with MemoryError.
        """
        return self._keep(AllPairs, Question("all_pairs_shortest_paths", memory_limit=_size(memory_limit)))

    def reachability(self, *, memory_limit: int = DEFAULT_MEMORY_LIMIT) -> Relation:
        """The nodes that each node reaches, itself included, in one bit a pair.

        A table above `memory_limit` bytes is refused with MemoryError.
        """
        return self._keep(Relation, Question("reachability", memory_limit=_size(memory_limit)))

    def connected_components(self, *, stable: bool = False) -> Components:
        """Each node's component, with directions ignored, named after the member that was added first.

        With `stable`, it is named after a member drawn by lot. Such names change less where the oldest nodes go
        first, as in a sliding window.
        """
        return self._keep(Components, Question("stable_components" if stable else "connected_components"))

    def strongly_connected_components(self) -> Components:
        """Each node's strong component, named after one of its members."""
        return self._keep(Components, Question("strongly_connected_components"))

    def core_number(self) -> NodeQuery[int]:
        """Each node's core number, with directions and self-loops ignored."""
        return self._keep(NodeQuery, Question("core_number"))

    def clustering(self) -> NodeQuery[float]:
        """Each node's clustering coefficient, with directions, weights and self-loops ignored."""
        return self._keep(NodeQuery, Question("clustering"))

    def triangles(self) -> NodeQuery[int]:
        """The number of triangles at each node, with directions and self-loops ignored."""
        return self._keep(NodeQuery, Question("triangles"))

    def dfs(self) -> NodeQuery[Node | None]:
        """Each node's parent in a depth-first forest, or `None` for a root.

        As a table it also has the times at which the search enters and leaves each node.
        """
        return self._keep(NodeQuery, Question("dfs"))

    def pagerank(
        self,
        alpha: float = 0.85,
        personalization: NodeLike | Iterable[NodeLike] | None = None,
        *,
        tol: float = 1e-4,
        weighted: bool = True,
    ) -> NodeQuery[float]:
        """Each node's PageRank. The errors of all ranks add up to at most `tol`, from 1e-10 to 0.1.

        The walk follows an edge with the probability `alpha`, at most 0.999, and otherwise starts again: at any node,
        or at one of `personalization`, all equally likely. It picks edges in proportion to their weights, which must
        not be negative, unless `weighted` is false.
        """
        if family(type(personalization)) == "pandas.Series":
            raise TypeError("personalization is ambiguous as a Series: pass its to_dict() or its tolist()")
        if isinstance(personalization, Mapping):
            shares = {node: share for node, share in personalization.items() if share != 0}
            if len(set(shares.values())) > 1 or any(not share > 0 for share in shares.values()):
                raise ValueError("personalization must give the same positive share to each of its nodes")
            personalization = shares.keys()
        if not (0 <= alpha <= 0.999 and 1e-10 <= tol <= 0.1):
            raise ValueError(
                f"alpha must be from 0 to 0.999 and tol from 1e-10 to 0.1, not {alpha} and {tol}"
            )
        sources = () if personalization is None else _nodes("personalization", personalization)
        algorithm = "weighted_pagerank" if weighted else "pagerank"
        return self._keep(NodeQuery, Question(algorithm, sources, float(alpha), float(tol)))

    def simulation(
        self, pattern: Data, labels: Mapping[Any, Node], *, memory_limit: int = DEFAULT_MEMORY_LIMIT
    ) -> Relation:
        """The nodes of a pattern that each node matches, by graph simulation.

        `pattern` has the directed edges, and `labels` gives each of its nodes a label. A node matches one with the same
        label if, for each edge out of that, one of its successors matches the edge's target.
        """
        if not isinstance(labels, Mapping) or not labels:
            raise TypeError("labels must be a dict with a label for each node of the pattern")
        named = {_native.as_node(node): _native.as_label(label) for node, label in labels.items()}
        arcs = EdgeReader(Columns(), is_directed=True).read("pattern", pattern, has_weights=False)
        shape, _ = _native.build(True, [], arcs, "last")
        for node in shape.nodes().column(0):
            if node not in named:
                raise KeyError(f"the pattern's node {node!r} has no label")
        index = {node: position for position, node in enumerate(named)}
        edges = sorted((index[tail], index[head]) for tail, head, _ in shape.edges().triples())
        question = Question("simulation", pattern_labels=tuple(named.items()), pattern_edges=tuple(edges))
        return self._keep(Relation, question._replace(memory_limit=_size(memory_limit)))
