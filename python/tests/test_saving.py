"""Saving, loading, pickling and copying."""

import copy
import pickle
from pathlib import Path
from xml.etree import ElementTree

import pytest

import fixpoint

STORED = Path(__file__).parent / "stored"


def example():
    """What the files in `stored` hold."""
    edges = {"a": [1, "1", "x", -3], "b": ["1", "x", 2**70, 1], "km": [2, 0.5, 4, 1]}
    graph = fixpoint.Graph(
        edges, directed=True, source="a", target="b", weight="km", labels={1: "u", "1": "v"}
    )
    graph.note = "offset 17"
    for keep in graph.shortest_paths, graph.bfs, graph.widest_paths, graph.longest_paths:
        keep([1, "x"])
    graph.connected_components(stable=True)
    graph.pagerank(0.5, ["1"], tol=1e-9)
    graph.pagerank(tol=1e-9, weighted=False)
    graph.simulation([(0, "0")], {0: "u", "0": "v"})
    for keep in (
        graph.connected_components,
        graph.strongly_connected_components,
        graph.core_number,
        graph.clustering,
        graph.triangles,
        graph.dfs,
        graph.reachability,
        graph.all_pairs_shortest_paths,
    ):
        keep()
    return graph


def through_file(graph, folder):
    graph.save(folder / "graph")
    return fixpoint.load(folder / "graph")


@pytest.mark.parametrize(
    "restore",
    [
        through_file,
        lambda graph, _: pickle.loads(pickle.dumps(graph)),
        lambda graph, _: copy.copy(graph),
        lambda graph, _: copy.deepcopy(graph),
        lambda *_: fixpoint.load(STORED / "0.1.1.checkpoint"),
        lambda *_: pickle.loads((STORED / "0.1.1.pickle").read_bytes())[0],
    ],
)
def test_a_restored_graph_is_whole_and_goes_on_by_itself(restore, tmp_path):
    graph = example()
    restored = restore(graph, tmp_path)
    assert (repr(restored), restored.note, restored.label("1")) == (repr(graph), "offset 17", "v")
    assert [query.work().evaluated for query in restored.queries()] == [0] * 16
    for each in restored, graph:
        assert graph.has_edge("1", "x")
        each.apply(remove=[("1", "x")], add={"a": [1], "b": ["y"], "km": [3]})
    for query, expected in zip(restored.queries(), graph.queries(), strict=True):
        assert query.to_dict() == (
            pytest.approx(expected.to_dict()) if "pagerank" in repr(query) else expected
        )


def test_a_query_that_is_pickled_with_its_graph_still_follows_it():
    original = example()
    for data in pickle.dumps((original, original.bfs([1, "x"]))), (STORED / "0.1.1.pickle").read_bytes():
        graph, hops = pickle.loads(data)
        graph.add_edge(1, 5)
        assert (hops.changes(), hops.path(5)) == ([(5, None, 1)], [1, 5])


def test_every_query_explains_and_draws_itself():
    graph = example()
    html = graph.apply(remove=[("1", "x")], remove_nodes=[-3], add=[(1, "y", 3)])._repr_html_()
    assert len(ElementTree.fromstring(html).findall("{http://www.w3.org/2000/svg}svg")) == 16
    for query in graph.queries():
        assert query.why("1").startswith('"1" ')
        assert query.why(1).startswith("1 ")
        assert len(query.to_pandas()) >= 2


def test_bad_files_are_refused(tmp_path):
    path = tmp_path / "graph"
    with pytest.raises(FileNotFoundError):
        fixpoint.load(path)
    with pytest.raises(FileNotFoundError):
        example().save(path / "deeper")
    example().save(path)
    whole = path.read_bytes()
    for damaged, fault in (
        (whole[:-9], "truncated"),
        (whole[:-9] + b"?" * 9, "damaged"),
        (b"1 2\n", "not a Fixpoint"),
    ):
        path.write_bytes(damaged)
        with pytest.raises(ValueError, match=fault):
            fixpoint.load(path)
    with pytest.raises(ValueError, match="the pickle: the checkpoint is damaged"):
        pickle.loads(pickle.dumps(example()).replace(b"offset", b"onset!"))
