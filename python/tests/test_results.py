"""Reading answers: as mappings, as tables, in words and as pictures."""

import math
import pickle
from collections.abc import Mapping
from xml.etree import ElementTree

import duckdb
import pandas as pd
import pyarrow as pa
import pytest

import fixpoint


@pytest.fixture
def roads():
    return fixpoint.Graph([(1, 2, 4), (2, 3, 1.5), (4, 3, 2)], directed=True)


def test_a_query_is_a_mapping(roads):
    distance, hops = roads.shortest_paths(1), roads.bfs(1)
    assert isinstance(distance, Mapping)
    assert dict(distance) == distance.to_dict() == {1: 0, 2: 4, 3: 5.5, 4: math.inf}
    assert [type(value) for value in hops.values()] == [int, int, int, float]
    assert (len(distance), 4 in distance, "4" in distance, distance.get(9, "none")) == (
        4,
        True,
        False,
        "none",
    )
    for read in distance.__getitem__, distance.path, distance.why, roads.neighbors, roads.label:
        for node in 9, "1", (1, 2), None:
            with pytest.raises(KeyError) as caught:
                read(node)
            assert caught.value.args == (node,)
    with pytest.raises(KeyError, match="the source '1' is not in the graph"):
        roads.shortest_paths("1")
    with pytest.raises(TypeError, match="has_edge"):
        assert (1, 2) in roads.edges()
    assert (roads.neighbors(3), roads.predecessors(3), roads.has_edge(2, 1)) == ([], [2, 4], False)


def test_pairs_are_nested(roads):
    distance, reach = roads.all_pairs_shortest_paths(), roads.reachability()
    from_one, targets = distance[1], reach[1]
    assert (from_one[3], 4 in from_one, 3 in targets, 4 in targets, targets - {1}) == (
        5.5,
        False,
        True,
        False,
        {2, 3},
    )
    roads.remove_edge(2, 3)
    assert (dict(from_one), set(targets)) == ({1: 0, 2: 4}, {1, 2})
    assert distance.changes() == [((1, 3), 5.5, None), ((2, 3), 1.5, None)]
    assert reach.changes() == [((1, 3), True, False), ((2, 3), True, False)]
    with pytest.raises(TypeError, match=r"b in query\[a\]"):
        assert (1, 2) in reach
    with pytest.raises(KeyError):
        reach[9]


def test_why_quotes_strings_and_not_ints():
    graph = fixpoint.Graph([(1, "2", 4), ("2", 'say "3"', 1), (5, 1)], directed=True)
    assert graph.shortest_paths(1).why('say "3"').splitlines() == [
        r'"say \"3\"" (distance: 5) is reached from "2" (distance: 4) by an edge of weight 1',
        '"2" (distance: 4) is reached from 1 (distance: 0) by an edge of weight 4',
        "1 (distance: 0) is the source",
    ]
    assert graph.all_pairs_shortest_paths().why(5, source="2") == "5 has no path from '2'"


def test_tables_keep_integers_beside_gaps():
    big = 2**62 + 1
    graph = fixpoint.Graph([(big, 2, 4)], nodes=[big, 2, 3])
    distance = graph.shortest_paths(big)
    expected = {"node": [big, 2, 3], "distance": [0, 4, math.inf], "parent": [None, big, None]}
    assert distance.to_arrow().to_pydict() == pa.table(distance).to_pydict() == expected
    assert distance.to_polars().to_dict(as_series=False) == expected
    assert distance.to_pandas()["parent"].tolist() == [pd.NA, big, pd.NA]
    assert duckdb.sql("select parent from distance where node = 2").fetchall() == [(big,)]
    assert list(graph.clustering().to_pandas()) == ["node", "degree", "triangles", "coefficient"]


@pytest.mark.parametrize("names", [(1, 2), ("a", "b"), (2**63, 2**64 - 1)])
def test_changes_are_a_table_that_later_batches_leave_alone(names):
    a, b = names
    graph = fixpoint.Graph(nodes=[a])
    parts = graph.connected_components()
    graph.add_edge(a, b)
    changes = parts.changes()
    graph.add_edge(a, a)
    assert changes == pickle.loads(pickle.dumps(changes)) == [(b, None, a)]
    assert changes.to_arrow().to_pylist() == [{"node": b, "old": None, "new": a}]
    assert not parts.changes()
    assert parts.changes().to_arrow().schema == changes.to_arrow().schema
    assert parts.changes().to_pandas()["new"].dtype == changes.to_pandas()["new"].dtype


def test_mixed_names_convert_to_pandas_only():
    parts = fixpoint.Graph([(1, "1")]).connected_components()
    assert parts.to_pandas()["node"].tolist() == [1, "1"]
    with pytest.raises(TypeError, match="both ints and strs"):
        parts.to_arrow()


def test_a_query_is_kept_once_until_it_is_closed(roads):
    distance = roads.shortest_paths([2, 1])
    roads.shortest_paths({1, 2})
    assert roads.queries() == [distance]
    distance.close()
    distance.close()
    assert (roads.queries(), repr(distance)) == ([], "<shortest_paths(1, 2): closed>")
    for read in len, dict, pickle.dumps, lambda it: it[1], lambda it: it.changes(), lambda it: it.to_pandas():
        with pytest.raises(ValueError, match="closed"):
            read(distance)
    roads.add_edge(1, 1, -1)
    assert roads.weight(1, 1) == -1


def test_reprs_are_short():
    graph = fixpoint.Graph([(node, node + 1) for node in range(1500)])
    hops = graph.bfs(0)
    assert (
        repr(graph.apply(remove=[(1499, 1500), (0, 9)])) == "<batch of 2 updates, 1 with nothing to remove>"
    )
    assert repr(graph) == "<undirected fixpoint.Graph: 1,501 nodes, 1,499 edges; keeps bfs(0)>"
    assert repr(hops) == "<bfs(0): 1,501 nodes, {0: 0, 1: 1, 2: 2, 3: 3, 4: 4, ...}>"
    assert repr(hops.changes()) == "<1 change: 1500: 1500 -> inf>"


def texts(html):
    return [text.text for text in ElementTree.fromstring(html).iter("{http://www.w3.org/2000/svg}text")]


def test_a_batch_draws_its_area_with_names_as_text():
    evil = "<script>&\0"
    graph = fixpoint.Graph([(evil, "7", 2), ("7", 8, 3), ("far", "away")])
    distance, _ = graph.shortest_paths(evil), graph.connected_components()
    with graph.batch() as batch:
        batch.add_edge(evil, 8, 1)
        batch.add_edge(8, 8)
        batch.remove_edge("7", 8)
    drawn = texts(distance.changes()._repr_html_())
    assert {r"<script>&\x00", "7", "8", "5 → 1", "new 1", "was 3"} <= set(drawn)
    assert "far" not in drawn
    assert batch._repr_html_().count("<svg") == 2
    assert texts(batch._repr_html_())[: len(drawn)] == drawn
    graph.add_edge(1, 2)
    assert batch._repr_html_() is None


def test_a_large_area_is_cut_and_says_so():
    graph = fixpoint.Graph([(0, 1), *((1, node) for node in range(2, 500))])
    graph.bfs(0)
    html = graph.remove_edge(0, 1)._repr_html_()
    assert html.count("<rect") == 30
    assert "Left out: 470 affected nodes" in html
