"""What NetworkX says of a graph, in the shape of each query's answer."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest


def simple(graph):
    plain = nx.Graph(graph)
    plain.remove_edges_from(list(nx.selfloop_edges(plain)))
    return plain


def distances(graph, sources, weight="weight"):
    found = dict.fromkeys(graph, math.inf)
    for source in filter(graph.has_node, sources):
        for node, distance in nx.single_source_bellman_ford_path_length(graph, source, weight).items():
            found[node] = min(found[node], distance)
    return found


def longest(graph, sources):
    negated = distances(graph, sources, lambda u, v, data: -data["weight"])
    return {node: -distance for node, distance in negated.items()}


def widths(graph, sources):
    found = dict.fromkeys(graph, 0)
    for least in [*sorted({weight for *_, weight in graph.edges(data="weight")}), math.inf]:
        wide = nx.subgraph_view(graph, filter_edge=lambda u, v, least=least: graph[u][v]["weight"] >= least)
        for source in filter(graph.has_node, sources):
            found |= dict.fromkeys(nx.descendants(wide, source) | {source}, least)
    return found


def ranks(graph, alpha, starts, weight):
    if not len(graph) or (starts and not any(map(graph.has_node, starts))):
        return dict.fromkeys(graph, 0)
    shares = starts and dict.fromkeys(filter(graph.has_node, starts), 1)
    steps = nx.google_matrix(graph, alpha, shares, weight=weight)
    exact = np.linalg.solve((np.eye(len(graph)) - steps + 1).T, np.ones(len(graph)))
    return dict(zip(graph, exact, strict=True))


def matches(graph, pattern, labels):
    found = {
        node: {key for key in labels if labels[key] == label} for node, label in graph.nodes(data="label")
    }
    while lost := [
        (node, key)
        for node in graph
        for key, wanted in pattern
        if key in found[node] and not any(wanted in found[other] for other in graph[node])
    ]:
        for node, key in lost:
            found[node].discard(key)
    return found


def assert_components(query, components):
    groups = query.groups()
    assert all(name in members for name, members in groups.items())
    assert set(map(frozenset, groups.values())) == set(map(frozenset, components))


def assert_depth_first(query, graph):
    """A search that tries edges in the order of the query's times finds the query's forest."""
    entered = {row["node"]: row["first"] for row in query.to_pandas().to_dict("records")}
    ordered = nx.DiGraph()
    ordered.add_nodes_from(sorted(graph, key=entered.get))
    ordered.add_edges_from(sorted(graph.to_directed().edges, key=lambda edge: entered[edge[1]]))
    assert query == dict.fromkeys(graph) | nx.dfs_predecessors(ordered)


def assert_paths(query, graph, sources, measure, unreached):
    for node, value in query.items():
        path = query.path(node)
        assert (path is None) == (value == unreached)
        if path is not None:
            assert path[0] in sources
            assert path[-1] == node
            assert measure([graph[u][v]["weight"] for u, v in itertools.pairwise(path)]) == value


def assert_ranks(query, exact, tol):
    assert query.keys() == exact.keys()
    assert sum(abs(query[node] - exact[node]) for node in exact) == pytest.approx(0, abs=tol)
