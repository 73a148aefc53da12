"""A batch applies whole or not at all; what-if; and windows over events."""

import datetime as dt
import math

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fixpoint


@pytest.fixture
def graph():
    return fixpoint.Graph([("a", "b", 1), ("b", "c", 2)], directed=True)


def test_a_block_that_raises_applies_nothing(graph):
    def fail():
        with graph.batch() as batch:
            batch.add_edge("x", "y")
            raise LookupError

    with pytest.raises(LookupError):
        fail()
    assert graph.nodes() == ["a", "b", "c"]
    assert graph.add_edge("x", "y").size == 1


def test_a_block_goes_on_after_a_bad_update_without_it(graph):
    with graph.batch() as batch:
        with pytest.raises(ValueError, match="edges, row 1: the weight is missing"):
            batch.add_edges_from([("x", "y", 1), ("y", "z", None)])
        with pytest.raises(ValueError, match=r'the weight of \("x", 1\) is missing \(NaN\)'):
            batch.add_edge("x", 1, math.nan)
        batch.remove_edges_from([("a", "b"), ("b", "a")])
        batch.add_nodes_from([("d", {"label": "new"}), "e"])
        batch.remove_nodes_from(["c", "e"])
        assert graph.has_edge("a", "b")
    assert (graph.nodes(), graph.edges(), graph.label("d")) == (["a", "b", "d"], [], "new")
    assert (batch.outcome.size, batch.outcome.absent) == (6, 1)


def test_updates_that_would_miss_their_batch_are_refused(graph):
    with pytest.raises(RuntimeError, match="only inside"):
        graph.batch().add_edge(1, 2)
    with graph.batch() as batch:
        with pytest.raises(RuntimeError, match="change the batch and not the graph"):
            graph.add_edge(1, 2)
        with pytest.raises(RuntimeError, match="open already"):
            graph.batch().__enter__()
    with pytest.raises(RuntimeError, match="only inside"):
        batch.add_edge(1, 2)


def test_a_refusal_names_the_row_and_leaves_every_query(graph):
    parts, distance = graph.connected_components(), graph.shortest_paths("a")
    with pytest.raises(ValueError, match=r'add, row 1, adding \("c", "a"\): .*negative cycle "[abc]" -> '):
        graph.apply(remove=[("q", "r")], add=[(1, 2, 1), ("c", "a", -4), (3, 4, 1)])
    with pytest.raises(OverflowError, match=r"adding .*the distance of node 2"):
        graph.apply(add=[("c", 1, 1e308), (1, 2, 1e308)])
    graph.widest_paths("a")
    with pytest.raises(ValueError, match=r"^adding \(1, 2\): .*negative"):
        graph.add_edge(1, 2, -1)
    assert (parts, distance) == (dict.fromkeys("abc", "a"), {"a": 0, "b": 1, "c": 3})


def test_a_refused_query_is_not_kept(graph):
    with pytest.raises(MemoryError, match=r"memory_limit=\d+ allows it"):
        graph.all_pairs_shortest_paths(memory_limit=10)
    for arguments in (
        {"alpha": 1},
        {"tol": math.nan},
        {"personalization": {"a": 1, "b": 2}},
        {"personalization": []},
    ):
        with pytest.raises(ValueError, match=next(iter(arguments))):
            graph.pagerank(**arguments)
    with pytest.raises(TypeError, match="ambiguous as a Series"):
        graph.pagerank(personalization=pd.Series({"a": 1}))
    with pytest.raises(KeyError, match="the pattern's node 'q' has no label"):
        graph.simulation([("p", "q")], {"p": "x"})
    graph.add_edge("c", "a")
    with pytest.raises(ValueError, match="must be acyclic"):
        graph.longest_paths("a")
    assert graph.queries() == []


def test_what_if_is_read_only_and_is_taken_back_after_an_exception(graph, tmp_path):
    distance = graph.shortest_paths("a")

    def suppose():
        with graph.what_if(remove_nodes=["b"], add=[("a", "z", 7)]):
            assert distance.changes() == [("b", 1, None), ("c", 3, math.inf), ("z", None, 7)]
            for change in (
                lambda: graph.add_edge(1, 2),
                graph.batch().__enter__,
                graph.what_if().__enter__,
                graph.dfs,
                graph.copy,
                lambda: graph.save(tmp_path / "graph"),
            ):
                with pytest.raises(RuntimeError, match="inside what_if"):
                    change()
            raise LookupError

    with pytest.raises(LookupError):
        suppose()
    assert (distance, distance.changes()) == ({"a": 0, "b": 1, "c": 3}, [])


event = st.tuples(
    st.integers(0, 4), st.sampled_from([0, 1, "0"]), st.integers(-9, 30), st.integers(1, 3), st.booleans()
)


@settings(max_examples=100)
@given(
    st.lists(event, min_size=1, max_size=40), st.integers(1, 7), st.none() | st.integers(1, 12), st.booleans()
)
def test_a_window_has_the_latest_event_of_each_edge(events, every, window, drop_nodes):
    table = dict(zip(["source", "target", "time", "weight", "op"], zip(*events, strict=True), strict=True))
    table["op"] = ["add" if adds else -1 for adds in table["op"]]
    graph = fixpoint.Graph(directed=True)
    replay, ends = graph.replay(table, every=every, window=window, drop_nodes=drop_nodes), []
    count = len(replay)
    for step in replay:
        past = sorted((event for event in events if event[2] < step.end), key=lambda event: event[2])
        latest = {(u, v): rest for u, v, *rest in past}.items()
        start = step.end - (window or math.inf)
        edges = {(u, v, weight) for (u, v), (time, weight, adds) in latest if adds and time >= start}
        assert set(graph.edges()) == edges
        assert set(graph) == {
            end for edge in (edges if drop_nodes else [it for it in past if it[4]]) for end in edge[:2]
        }
        ends.append(step.end)
    assert ends == list(range(min(table["time"]) + every, max(table["time"]) + every + 1, every))
    assert (count, len(replay)) == (len(ends), 0)


DAYS = [dt.datetime(2024, 3, 1), dt.datetime(2024, 3, 2)]
ZONED = [day.replace(hour=2, tzinfo=dt.timezone(dt.timedelta(hours=2))) for day in DAYS]


@pytest.mark.parametrize("form", [dict, pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize(
    ("times", "zone"),
    [
        (DAYS, None),
        ([day.date() for day in DAYS], None),
        (["2024-03-01", "2024-03-02"], None),
        (ZONED, dt.UTC),
    ],
)
def test_dates_in_any_form(form, times, zone):
    graph = fixpoint.Graph()
    steps = graph.replay(
        form({"u": [1, 2], "v": [2, 3], "at": times}), time="at", every=dt.timedelta(1), window="1d"
    )
    assert [(step.end, graph.edges()) for step in steps] == [
        (dt.datetime(2024, 3, 2, tzinfo=zone), [(1, 2, 1)]),
        (dt.datetime(2024, 3, 3, tzinfo=zone), [(2, 3, 1)]),
    ]


def test_a_replay_makes_up_for_a_refused_batch(graph):
    graph.longest_paths("a")
    replay = graph.replay([("x", "y", 0), ("c", "a", 0), ("y", "z", 1), ("z", "w", 2.5)], every=1, window=2)
    for _ in range(2):
        with pytest.raises(ValueError, match=r'events, row 1, adding \("c", "a"\): .*cycle'):
            next(replay)
    assert [step.end for step in replay] == [3]
    assert [edge[:2] for edge in graph.edges()][2:] == [("y", "z"), ("z", "w")]


def test_bad_events_name_their_row(graph):
    with pytest.raises(ValueError, match=r'events, row 1: the time "soon" .*; time_format gives'):
        graph.replay([(1, 2, "2024-01-01"), (1, 2, "soon")], every="1d")
    with pytest.raises(ValueError, match='events, row 0: "maybe" is neither add nor delete'):
        graph.replay({"u": [1], "v": [2], "time": [0], "op": ["maybe"]}, every=1)
    with pytest.raises(ValueError, match=r"earliest time \(row 1\) to the latest \(row 0\)"):
        graph.replay([(1, 2, 10**12), (1, 2, 0)], every=1)
    with pytest.raises(ValueError, match='every="0"'):
        graph.replay([], every=0)
    with pytest.warns(UserWarning, match="look like milliseconds.*time_format='ms'"):
        graph.replay([(1, 2, 1_700_000_000_000)], every="1d")


def test_only_a_deletion_does_without_a_weight():
    events = pd.DataFrame({"u": 1, "v": 2, "time": [0, 1], "weight": [3, None], "Action": ["add", "delete"]})
    graph = fixpoint.Graph()
    assert [graph.edges() for _ in graph.replay(events, every=1, op="Action")] == [[(1, 2, 3)], []]
    with pytest.raises(ValueError, match="events, row 1: the weight is missing"):
        graph.replay(events.assign(op="add"), every=1)
    with pytest.warns(UserWarning, match="every event adds its edge; op='Action' reads that column"):
        graph.replay(events.fillna(1), every=1)
    with pytest.warns(UserWarning, match="an earlier replay never leave"):
        graph.replay([(5, 6, 10)], every=1, window=2)


@pytest.mark.parametrize("every", ["1d", "1D", "1440min", 86400, pd.Timedelta("1D"), np.timedelta64(1, "D")])
def test_spans_in_any_form(every):
    assert next(fixpoint.Graph().replay([(1, 2, DAYS[0])], every=every)).end == DAYS[1]


def test_a_refused_what_if_does_not_take_back_the_batch_before_it(graph):
    graph.add_edge("c", "d")
    graph.longest_paths("a")
    graph.add_edge("d", "e")
    with pytest.raises(ValueError, match="cycle"), graph.what_if(add=[("e", "a")]):
        pass
    assert graph.longest_paths("a")["e"] == 5
