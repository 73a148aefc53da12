"""What a user could do instead. Each gives its answer as a list by node number."""

from collections.abc import Callable, Sequence
from typing import Any

import igraph
import numpy as np
import rustworkx
import velographx

from workload import ENDS, Workload

Run = Callable[[], Any]
Answer = Callable[[Any], Sequence[Any]]


def with_igraph(algorithm: str, workload: Workload, source: int) -> tuple[Run, Answer]:
    """A run from scratch on a graph that is built already, and what reads its result."""
    edges = workload.edges()
    graph = igraph.Graph(workload.nodes, edges[ENDS].to_numpy(), workload.directed)
    weights = edges.weight.astype(float).tolist()
    runs: dict[str, Run] = {
        "shortest_paths": lambda: graph.distances(source, weights=weights, algorithm="dijkstra")[0],
        "bfs": lambda: graph.distances(source)[0],
        "connected_components": lambda: igraph.GraphBase.connected_components(graph, "weak"),
        "strongly_connected_components": lambda: igraph.GraphBase.connected_components(graph, "strong"),
        "core_number": graph.coreness,
        "clustering": lambda: graph.transitivity_local_undirected(mode="zero"),
        "pagerank": graph.pagerank,
    }
    return runs[algorithm], list


def with_rustworkx(algorithm: str, workload: Workload, source: int) -> tuple[Run, Answer] | None:
    """The same, where it has the algorithm."""
    edges, nodes = workload.edges(), range(workload.nodes)
    graph = rustworkx.PyDiGraph() if workload.directed else rustworkx.PyGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(list(zip(edges.source, edges.target, edges.weight.astype(float), strict=True)))

    if algorithm == "pagerank" and not workload.directed:
        graph = graph.to_directed()

    def by_node(values: Any, default: float = np.inf) -> list[Any]:
        values = dict(values)
        return [values.get(node, 0 if node == source else default) for node in nodes]

    def by_group(groups: Any) -> list[Any]:
        return by_node((node, index) for index, group in enumerate(groups) for node in group)

    runs: dict[str, tuple[Run, Answer]] = {
        "shortest_paths": (lambda: rustworkx.dijkstra_shortest_path_lengths(graph, source, float), by_node),
        "bfs": (lambda: rustworkx.bfs_layers(graph, [source]), by_group),
        "connected_components": (lambda: rustworkx.connected_components(graph), by_group),
        "strongly_connected_components": (lambda: rustworkx.strongly_connected_components(graph), by_group),
        "core_number": (lambda: rustworkx.core_number(graph), by_node),
        # It stops when a round moves the ranks by less than `tol` for each node. This ensures Fixpoint's bound.
        "pagerank": (lambda: rustworkx.pagerank(graph, tol=1e-4 * 0.15 / 0.85 / len(nodes)), by_node),
    }
    return runs.get(algorithm)


class Velographx:
    """Its incremental algorithms. For clustering it keeps only the number of all triangles."""

    ALGORITHMS = ("shortest_paths", "bfs", "connected_components", "core_number", "clustering", "pagerank")

    def __init__(self, algorithm: str, workload: Workload, source: int) -> None:
        self.algorithm, self.nodes, edges = algorithm, workload.nodes, workload.edges()
        if algorithm == "shortest_paths":
            self.graph = velographx.WeightedGraph(workload.nodes, workload.directed)
            self.graph.apply(self.batch(edges.to_numpy().tolist()))
        else:
            self.graph = velographx.from_numpy_edges(edges[ENDS].to_numpy(np.uint32), workload.directed)
            self.graph.compact()
        self.query = {
            "shortest_paths": lambda: velographx.IncrementalWeightedSSSP(self.graph, source),
            "bfs": lambda: velographx.IncrementalBFS(self.graph, source),
            "connected_components": lambda: velographx.IncrementalComponents(self.graph),
            "core_number": lambda: velographx.IncrementalKCore(self.graph),
            "clustering": lambda: velographx.IncrementalTriangleCount(self.graph),
            "pagerank": lambda: velographx.IncrementalPageRank(self.graph),
        }[algorithm]()

    def batch(self, updates: Sequence[Sequence[int]]) -> Any:
        is_weighted = self.algorithm == "shortest_paths"
        batch = velographx.WeightedUpdateBatch() if is_weighted else velographx.UpdateBatch()
        for update in updates:
            (batch.add if len(update) == 3 else batch.remove)(*update[: 2 + is_weighted])
        return batch

    def answer(self) -> Sequence[Any]:
        if self.algorithm in ("shortest_paths", "bfs"):
            return [np.inf if value == self.query.unreachable else value for value in self.query.distances]
        if self.algorithm == "connected_components":
            return [self.query.component(node) for node in range(self.graph.vertex_count)]
        if self.algorithm == "clustering":
            return [self.query.value()]
        return list(self.query.core if self.algorithm == "core_number" else self.query.values)
