"""Every algorithm against NetworkX, after each batch of mixed streams."""

import math
import pickle

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fixpoint
import oracles

NODES = [0, 1, "1", "a", -5, 2**70, "", 7, "Zürich", 9]
SOURCES = [0, "a"]
PATTERN, PATTERN_LABELS = [("p", "q"), ("q", "p"), ("q", 3)], {"p": "x", "q": "y", 3: "x"}

nodes = st.sampled_from(NODES)


def streams(least_weight):
    insertion = st.tuples(
        st.just("add_edge"), nodes, nodes, st.integers(least_weight, 8).map(lambda it: it / 2)
    )
    update = st.one_of(
        insertion,
        insertion,
        insertion,
        st.tuples(st.just("remove_edge"), nodes, nodes),
        st.tuples(st.just("remove_any"), st.integers(0, 99)),
        st.tuples(st.just("add_node"), nodes, st.sampled_from(["x", "y", None])),
        st.tuples(st.just("remove_node"), nodes),
    )
    step = st.tuples(
        st.sampled_from(["block"] * 4 + ["tables"] * 3 + ["what_if", "pickle"]), st.lists(update, max_size=8)
    )
    return st.lists(step, min_size=15, max_size=30)


def edit(plain, updates):
    """Edits a NetworkX graph, and returns the updates as the methods of a batch take them."""
    done = []
    for method, *arguments in updates:
        if method == "remove_any":
            edges = list(plain.edges) or [(0, 0)]
            method, arguments = "remove_edge", edges[arguments[0] % len(edges)]
        if method == "add_edge":
            plain.add_edge(*arguments[:2], weight=arguments[2])
        elif method == "add_node":
            plain.add_node(arguments[0], **({"label": arguments[1]} if arguments[1] else {}))
        elif method == "remove_edge":
            plain.remove_edges_from([arguments])
        else:
            plain.remove_nodes_from(arguments)
        done.append((method, arguments))
    return done


def difference(old, new):
    """The tables that lead from one NetworkX graph to another."""
    unlabelled = [node for node in new if node in old and old.nodes[node] and not new.nodes[node]]
    return {
        "remove": [edge for edge in old.edges if edge not in new.edges],
        "remove_nodes": [*(node for node in old if node not in new), *unlabelled],
        "add_nodes": list(new),
        "add": [
            (u, v, weight)
            for u, v, weight in new.edges(data="weight")
            if old.get_edge_data(u, v) != {"weight": weight} or u in unlabelled or v in unlabelled
        ],
        "labels": dict(new.nodes(data="label")),
    }


def flat(query):
    """A query's values under the keys of its changes."""
    if isinstance(query, fixpoint.AllPairs):
        return {(node, other): value for node in query for other, value in query[node].items()}
    if isinstance(query, fixpoint.Relation):
        return {(node, other): True for node in query for other in query[node]}
    return dict(query)


def assert_changes(query, before):
    after, absent = flat(query), False if isinstance(query, fixpoint.Relation) else None
    differ = [key for key in before | after if before.get(key, ...) != after.get(key, ...)]
    expected = [(key, before.get(key, absent), after.get(key, absent)) for key in differ]
    assert len(query.changes()) == len(expected)
    assert set(query.changes()) == set(expected)


def assert_same_graph(graph, plain):
    assert {node: graph.label(node) for node in graph} == dict(plain.nodes(data="label"))
    assert graph.number_of_edges() == len(graph.edges()) == plain.number_of_edges()
    assert all(plain[u][v]["weight"] == weight for u, v, weight in graph.edges())


def run(stream, directed, check, is_refused=lambda plain: False):
    """`check` asks for its queries each time, which must give the same ones."""
    plain = nx.DiGraph() if directed else nx.Graph()
    plain.add_nodes_from(SOURCES)
    graph = fixpoint.Graph(plain)
    check(graph, plain)
    count = len(graph.queries())
    for way, updates in stream:
        if way == "pickle":
            graph = pickle.loads(pickle.dumps(graph))
        before, edited = [flat(query) for query in graph.queries()], plain.copy()
        updates = edit(edited, updates)

        def apply(graph=graph, way=way, updates=updates, tables=difference(plain, edited)):  # noqa: B008
            if way != "block":
                return graph.apply(**tables)
            with graph.batch() as batch:
                for method, arguments in updates:
                    getattr(batch, method)(*arguments)

        def check_all(graph=graph, edited=edited, before=before):
            assert_same_graph(graph, edited)
            check(graph, edited)
            for query, old in zip(graph.queries(), before, strict=True):
                assert_changes(query, old)

        if is_refused(edited):
            with pytest.raises(ValueError, match="cycle"):
                apply()
        elif way == "what_if":
            with graph.what_if(**difference(plain, edited)):
                check_all()
        else:
            apply()
            check_all()
            plain = edited
            continue
        assert_same_graph(graph, plain)
        assert [flat(query) for query in graph.queries()] == before
    assert len(graph.queries()) == count


def check_shortest(graph, plain):
    query = graph.shortest_paths(SOURCES)
    assert query == oracles.distances(plain, SOURCES)
    oracles.assert_paths(query, plain, SOURCES, sum, math.inf)


def check_all_pairs(graph, plain):
    query = graph.all_pairs_shortest_paths()
    assert query == dict(nx.all_pairs_bellman_ford_path_length(plain))
    for source in plain:
        for target in plain:
            path = query.path(source, target)
            assert (path and nx.path_weight(plain, path, "weight")) == query[source].get(target)


def check_most(graph, plain):
    check_shortest(graph, plain)
    check_all_pairs(graph, plain)
    assert graph.bfs(0) == oracles.distances(plain, [0], lambda *_: 1)
    oracles.assert_paths(graph.bfs(0), plain, [0], len, math.inf)
    assert graph.widest_paths("a") == oracles.widths(plain, ["a"])
    oracles.assert_paths(graph.widest_paths("a"), plain, ["a"], lambda it: min(it, default=math.inf), 0)
    assert graph.reachability() == {node: nx.descendants(plain, node) | {node} for node in plain}

    simple = oracles.simple(plain)
    oracles.assert_components(graph.connected_components(), nx.connected_components(simple))
    oracles.assert_components(graph.connected_components(stable=True), nx.connected_components(simple))
    strong = nx.strongly_connected_components(plain.to_directed())
    oracles.assert_components(graph.strongly_connected_components(), strong)
    assert graph.core_number() == nx.core_number(simple)
    assert graph.triangles() == nx.triangles(simple)
    assert graph.clustering().to_dict() == pytest.approx(nx.clustering(simple), abs=1e-15)
    oracles.assert_depth_first(graph.dfs(), plain)
    assert graph.simulation(PATTERN, PATTERN_LABELS) == oracles.matches(plain, PATTERN, PATTERN_LABELS)

    oracles.assert_ranks(graph.pagerank(), oracles.ranks(plain, 0.85, None, "weight"), 1e-4)
    personal = graph.pagerank(0.5, SOURCES, tol=1e-8, weighted=False)
    oracles.assert_ranks(personal, oracles.ranks(plain, 0.5, SOURCES, None), 1e-8)


@pytest.mark.parametrize("directed", [False, True])
@given(streams(0))
def test_all_that_take_any_graph_at_once(directed, stream):
    run(stream, directed, check_most)


@given(streams(-3))
def test_longest_paths_refuse_just_the_batches_that_close_a_cycle(stream):
    def check(graph, plain):
        query = graph.longest_paths(SOURCES)
        assert query == oracles.longest(plain, SOURCES)
        oracles.assert_paths(query, plain, SOURCES, sum, -math.inf)

    run(stream, True, check, lambda plain: not nx.is_directed_acyclic_graph(plain))


@given(streams(-3))
def test_negative_weights_refuse_just_the_batches_that_close_a_negative_cycle(stream):
    def check(graph, plain):
        check_shortest(graph, plain)
        check_all_pairs(graph, plain)

    run(stream, True, check, lambda plain: nx.negative_edge_cycle(plain.copy()))


@pytest.mark.parametrize(
    "ask",
    [
        lambda graph: graph.shortest_paths(0),
        lambda graph: graph.bfs(0),
        lambda graph: graph.widest_paths(0),
        lambda graph: graph.longest_paths(0),
        lambda graph: graph.all_pairs_shortest_paths(),
        lambda graph: graph.reachability(),
        lambda graph: graph.connected_components(),
        lambda graph: graph.connected_components(stable=True),
        lambda graph: graph.strongly_connected_components(),
        lambda graph: graph.core_number(),
        lambda graph: graph.clustering(),
        lambda graph: graph.dfs(),
        lambda graph: graph.pagerank(tol=0.01),
        lambda graph: graph.simulation([("p", "q")], {"p": "x", "q": "x"}),
    ],
)
def test_an_update_costs_a_small_share_of_a_run_even_after_pickling(ask):
    tree = [((node - 1) // 2, node) for node in range(1, 1023)]
    graph = fixpoint.Graph(tree, directed=True, labels=dict.fromkeys(range(1023), "x"))
    first = ask(graph).work()
    graph = pickle.loads(pickle.dumps(graph))
    query = ask(graph)
    assert query.work().evaluated == 0
    graph.remove_edge(510, 1022)
    work = query.work()
    assert not work.recomputed
    assert 0 < work.evaluated + work.edges_read < (first.evaluated + first.edges_read) / 5
