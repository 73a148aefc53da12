"""Every form of table gives the same graph, and a bad one names its row."""

import ast
import contextlib
import datetime
import decimal
import enum
import gzip
import re
import warnings
from pathlib import Path

import duckdb
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fixpoint


def typed(edges):
    return [(type(u), u, type(v), v, weight) for u, v, weight in edges]


def columns(rows):
    return dict(zip(["source", "target", "weight"], map(list, zip(*rows, strict=True)), strict=True))


def of_duckdb(rows):
    table = pa.table(columns(rows))  # noqa: F841
    return duckdb.sql('select * from "table"')


def of_networkx(rows, kind=nx.DiGraph):
    graph = kind()
    graph.add_weighted_edges_from(rows)
    return graph


FORMS = {
    "tuples": list,
    "lists": lambda rows: tuple(map(list, rows)),
    "generator": lambda rows: (row for row in rows),
    "dicts": lambda rows: [(u, v, {"weight": weight, "other": None}) for u, v, weight in rows],
    "columns": columns,
    "arrays": lambda rows: tuple(map(np.array, columns(rows).values())),
    "objects": lambda rows: np.array(rows, dtype=object),
    "records": lambda rows: pd.DataFrame(columns(rows)).to_records(index=False),
    "series": lambda rows: tuple(map(pd.Series, columns(rows).values())),
    "pandas": lambda rows: pd.DataFrame(columns(rows), index=[5] * len(rows)).assign(other=[{}, 1, "a"]),
    "pandas unnamed": pd.DataFrame,
    "pandas nullable": lambda rows: pd.DataFrame(columns(rows)).convert_dtypes(),
    "pandas categories": lambda rows: pd.DataFrame(columns(rows)).astype("category"),
    "polars": lambda rows: pl.DataFrame(columns(rows)).with_columns(other=None),
    "polars series": lambda rows: tuple(map(pl.Series, columns(rows).values())),
    "arrow": lambda rows: pa.table(columns(rows)).select(["weight", "target", "source"]),
    "arrow chunks": lambda rows: pa.concat_tables(pa.table(columns(rows)).slice(at, 1) for at in range(3)),
    "arrow arrays": lambda rows: {name: pa.array(column) for name, column in columns(rows).items()},
    "arrow dictionaries": lambda rows: pa.table(
        {name: pa.array(column).dictionary_encode() for name, column in columns(rows).items()}
    ),
    "duckdb": of_duckdb,
    "networkx": of_networkx,
    "multigraph's edges": lambda rows: of_networkx(rows, nx.MultiDiGraph).edges,
    "our own": lambda rows: fixpoint.Graph(rows, directed=True).edges(),
}
NAMES = [[0, 1, 2], [-(2**63), 2**63 - 1, 10**18], ["0", "-1", "007"], [" a", 'b"\t\n', "\u20601"]]


@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("form", FORMS)
def test_every_form_keeps_names_and_weights(form, names):
    a, b, c = names
    rows = [(a, b, 1.5), (b, c, -2.0), (c, a, 0.0)]
    graph = fixpoint.Graph(FORMS[form](rows), directed=True)
    assert typed(graph.edges()) == typed(rows)
    assert graph.apply(remove=FORMS[form](rows)).absent == 0
    assert graph.edges() == []
    graph.apply(add=FORMS[form](rows))
    assert typed(graph.edges()) == typed(rows)
    for table in graph.edges().to_arrow(), graph.edges().to_pandas(), graph.edges().to_polars():
        assert typed(zip(*(pa.table(table).to_pydict().values()), strict=True)) == typed(rows)


@pytest.mark.parametrize("dtype", ["i1", "u2", "i4", "u4", "i8", "u8", ">i8", "f2", "f4", "f8", ">f8", "g"])
@pytest.mark.parametrize("order", "CF")
def test_arrays_of_any_numbers(dtype, order):
    array = np.array([[9, 9, 9], [1, 2, 5], [2, 3, 6]], dtype, order=order)[:0:-1]
    assert typed(fixpoint.Graph(array, directed=True).edges()) == typed([(2, 3, 6), (1, 2, 5)])


@pytest.mark.parametrize(
    "kind", [pa.int8(), pa.uint16(), pa.uint64(), pa.float32(), pa.decimal128(21, 0), pa.decimal128(25, 2)]
)
def test_arrow_columns_of_any_numbers(kind):
    table = pa.table(
        {name: pa.array([value]).cast(kind) for name, value in [("u", 1), ("v", 2), ("weight", 3)]}
    )
    assert typed(fixpoint.Graph(table).edges()) == typed([(1, 2, 3)])


@pytest.mark.parametrize(
    "empty",
    [[], pd.DataFrame([]), pl.DataFrame(), np.array([]), np.empty((0, 2))]
    + [make({"source": [], "target": []}) for make in (dict, pd.DataFrame, pl.DataFrame, pa.table)],
)
def test_an_empty_table_is_an_empty_batch(empty):
    assert fixpoint.Graph(empty).apply(add=empty, remove=empty).size == 0


@settings(max_examples=200)
@given(st.lists(st.integers(-(10**30), 10**30) | st.text() | st.text("\u2060-019", max_size=4), unique=True))
def test_any_names_stay_apart_and_come_back(names):
    graph = fixpoint.Graph(nodes=names)
    assert graph.nodes() == names
    assert graph.connected_components().to_pandas()["component"].tolist() == names


def test_scalars_of_other_classes_count_as_what_they_equal():
    level = enum.IntEnum("Level", ["LOW"])
    graph = fixpoint.Graph(
        [(np.int16(5), np.str_("a"), decimal.Decimal("0.5")), (level.LOW, 2.0, np.float32(2))]
    )
    assert typed(graph.edges()) == typed([(5, "a", 0.5), (1, 2, 2)])
    assert [5.0 in graph, np.uint64(5) in graph, "5" in graph, None in graph, [] in graph] == [1, 1, 0, 0, 0]


def test_columns_are_named_once_for_all_tables():
    first = pd.DataFrame({"b": [2], "a": [1], "km": [7]})
    graph = fixpoint.Graph(first, directed=True, source="a", target="b", weight="km").copy()
    graph.apply(add=pl.DataFrame({"a": [2], "b": [3], "km": [8]}))
    assert graph.edges() == [(1, 2, 7), (2, 3, 8)]
    graph.apply(remove={"a": [1], "b": [2]})
    graph.apply(add=graph.edges().to_pandas())
    assert graph.edges() == [(2, 3, 8)]
    assert fixpoint.Graph(np.array([[7, 1, 2]]), source=1, target=2, weight=0).edges() == [(1, 2, 7)]
    with pytest.raises(KeyError, match="no column 3 for the weight"):
        fixpoint.Graph(np.array([[7, 1, 2]]), source=1, target=2, weight=3)
    with pytest.raises(KeyError, match="add: no edge has the attribute 'km'"):
        graph.apply(add=[(1, 2, {"weight": 9})])
    with pytest.raises(KeyError, match="add: there is no column 'km' for the weight"):
        graph.apply(add={"a": [1], "b": [2]})
    assert fixpoint.Graph({"dst": [1], "src": [2], "weight": ["x"]}, directed=True, weight=None).edges() == [
        (2, 1, 1)
    ]
    with pytest.warns(UserWarning, match="weight='Cost' reads that column") as caught:
        fixpoint.Graph({"source": [1], "target": [2], "Cost": [3]})
    assert caught[0].filename == __file__


def test_networkx_gives_direction_lone_nodes_and_labels():
    plain = nx.Graph([("b", "a", {"km": 3})])
    plain.add_node("c", job="cook", label=0.5)
    graph = fixpoint.Graph(plain, weight="km", labels="job")
    assert (graph.is_directed(), graph.edges()) == (False, [("b", "a", 3)])
    assert {node: graph.label(node) for node in graph} == {"b": None, "a": None, "c": "cook"}
    assert fixpoint.Graph(plain, directed=True).edges() == [("b", "a", 1), ("a", "b", 1)]


@pytest.mark.parametrize(
    "form", [list, set, iter, np.array, pd.Series, pd.Index, pl.Series, pa.array, pa.chunked_array]
)
def test_nodes_in_any_form(form):
    graph = fixpoint.Graph(nodes=form([[4, 5]] if form is pa.chunked_array else [4, 5]))
    assert graph.nodes() == [4, 5]


@pytest.mark.parametrize(
    "labels",
    [
        {1: "x", 2: 3},
        [(1, "x"), (2, 3)],
        pd.Series(["x", "3"], [1, 2]),
        pl.DataFrame({"node": [1, 2], "label": ["x", "3"]}),
    ],
)
def test_labels_in_any_form(labels):
    graph = fixpoint.Graph([(1, 9)], labels=labels)
    assert {node: graph.label(node) for node in graph} == {1: "x", 9: None, 2: "3"}


def test_parallel_edges():
    edges = [(1, 2, 5), (2, 1, 3), (1, 2, 9), (1, 2, 4)]
    kept = [fixpoint.Graph(edges, parallel=parallel).weight(1, 2) for parallel in ("min", "max", "last")]
    assert kept == [3, 9, 4]
    with pytest.warns(UserWarning, match="3 edges came again with another weight"):
        assert fixpoint.Graph(edges).weight(1, 2) == 3


def broken_text():
    offsets, text = pa.py_buffer(np.array([0, 1], np.int32)), pa.py_buffer(b"\xff")
    return pa.table({"source": pa.Array.from_buffers(pa.string(), 1, [None, offsets, text]), "target": [1]})


def failing_stream():
    def batches():
        yield pa.record_batch({"source": [1], "target": [2]})
        raise OSError("the disk is gone")

    return pa.RecordBatchReader.from_batches(
        pa.schema({"source": pa.int64(), "target": pa.int64()}), batches()
    )


BAD = [
    ([(1, 2), (None, 2)], ValueError, "row 1: the source is missing"),
    ([(1, 2), (1, 2.5)], TypeError, "row 1: the target is the float 2.5, and must be an int or a str"),
    ([(1, True)], TypeError, "row 0: the target is of type bool"),
    ([((0, 0), (0, 1))], TypeError, "row 0: the source is of type tuple"),
    ([(b"a", 1)], TypeError, "row 0: the source is of type bytes"),
    ([("\ud800", 1)], ValueError, "row 0: the source has a lone surrogate"),
    ([(10**200, 1)], ValueError, "row 0: the source has more than 100 digits"),
    ([(1, 2, 10**5000)], ValueError, "row 0: the weight has too many digits"),
    ([(1, 2, "3")], TypeError, 'row 0: the weight is the str "3", and must be a number'),
    ([(1, 2, 1j)], TypeError, "row 0: the weight is of type complex"),
    ([(1, 2, float("inf"))], ValueError, "row 0: the weight is inf"),
    ([(1, 2, 2**53 + 1)], ValueError, "row 0: the weight is 9007199254740993, which a float cannot hold"),
    ([(1, 2, datetime.date.min)], TypeError, "row 0: the weight is a date"),
    ([(1, 2), (1,)], ValueError, "row 1: expected 2 or 3 items, not 1"),
    (["ab"], TypeError, r"row 0: expected \(source, target\), not str"),
    ([{"source": 1, "target": 2}], TypeError, "row 0: expected .* not dict"),
    (pd.DataFrame({"a": [1], "b": [2]}).itertuples(), TypeError, r"not \(Index, a, b\)"),
    (pd.DataFrame({"target": [1], "source": [2]}).itertuples(False), TypeError, r"not \(target, source\)"),
    (np.broadcast_to(0, (2**58, 2)), MemoryError, "there is no room for"),
    ({"source": range(2**62), "target": []}, MemoryError, "there is no room for"),
    ("edges.csv", TypeError, "fixpoint.read"),
    (5, TypeError, "expected a list or a table, not int"),
    ({1: [2, 3], 2: [3, 4]}, KeyError, "no column 'source'"),
    ({"source": [1], "target": [1, 2]}, ValueError, "differ in length: 1 for the source, 2 for the target"),
    ({"source": "ab", "target": "cd"}, TypeError, "the source column must be a list or an array"),
    (np.zeros((2, 4)), ValueError, "but there are 4"),
    (np.zeros((2, 2, 2)), ValueError, "2 dimensions, not 3"),
    (np.array([[1, 2.0**60]]), ValueError, "row 0: the target is the float .* rounded integer"),
    (np.ma.array([[1, 2], [3, 4]], mask=[[0, 0], [0, 1]]), ValueError, "row 1: the target is missing"),
    (np.array([[1, 2]], "m8[ns]"), TypeError, "row 0: the source is of type timedelta64"),
    (np.array([[1, 2]], "M8[ns]"), TypeError, "row 0: the source is a date"),
    (pd.DataFrame({"source": ["a", None], "target": "b"}), ValueError, "row 1: the source is missing"),
    (pd.DataFrame({"u": [1, 2], "v": 3, "weight": [1, None]}), ValueError, "row 1: the weight is missing"),
    (pd.DataFrame([[1, 2, 3]], columns=["source", "source", "target"]), KeyError, "two columns 'source'"),
    (pl.DataFrame({"source": [1, None], "target": 2}), ValueError, "row 1: the source is missing"),
    (pa.table({"source": [[1]], "target": [2]}), TypeError, "row 0: the source is of type List"),
    (
        pa.table({"source": pa.array([None], pa.string()).dictionary_encode(), "target": [2]}),
        ValueError,
        "missing",
    ),
    (
        pa.concat_tables([pa.table({"u": [1], "v": pa.array([v], "int8")}) for v in (1, None)]),
        ValueError,
        "row 1",
    ),
    (broken_text, ValueError, "the table cannot be read.*UTF8"),
    (failing_stream, ValueError, "the table cannot be read.*the disk is gone"),
    (type("Liar", (), {"__arrow_c_stream__": lambda _: 5})(), TypeError, "int"),
    (
        type("Liar", (), {"__arrow_c_stream__": lambda _: pa.int8().__arrow_c_schema__()})(),
        ValueError,
        "name",
    ),
]


@pytest.mark.parametrize(("table", "kind", "message"), BAD, ids=range(len(BAD)))
def test_a_bad_table_names_its_fault_and_changes_nothing(table, kind, message):
    graph = fixpoint.Graph([(8, 9)])
    with pytest.raises(kind, match=message):
        graph.apply(add=table() if callable(table) else table, remove=[(8, 9)])
    assert (graph.nodes(), graph.edges()) == ([8, 9], [(8, 9, 1)])


anything = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(st.characters(), max_size=3)
    | st.binary(max_size=2),
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.lists(inner, max_size=4).map(tuple)
        | st.dictionaries(st.sampled_from(["source", "target", "weight", "node", "label", "time"]), inner)
    ),
)


@settings(max_examples=500)
@given(st.sampled_from(["add", "remove", "add_nodes", "remove_nodes", "labels", "events"]), anything)
def test_anything_is_taken_or_refused_whole(argument, value):
    graph = fixpoint.Graph([(0, 1)])
    distance = graph.bfs(0)
    try:
        next(graph.replay(value, every=1), None) if argument == "events" else graph.apply(**{argument: value})
    except (TypeError, ValueError, KeyError):
        assert distance == {0: 0, 1: 1}
    else:
        assert distance.keys() == set(graph)


def test_files_have_ints_if_all_names_are(tmp_path):
    path = tmp_path / "edges.txt.gz"
    path.write_bytes(gzip.compress(b"1 -2 0.5\n"))
    assert typed(fixpoint.read(path).edges()) == typed([(1, -2, 0.5)])
    assert typed(fixpoint.read(str(path), nodetype=str).edges()) == typed([("1", "-2", 0.5)])
    assert [fixpoint.read(path, directed=it).is_directed() for it in (None, True, False)] == [
        True,
        True,
        False,
    ]
    path.write_text("1 007\n")
    assert fixpoint.read(path).nodes() == ["1", "007"]
    with pytest.raises(ValueError, match='the node "007" is no int'):
        fixpoint.read(path, nodetype=int)


def test_files_with_options(tmp_path):
    edges, labels = tmp_path / "edges", tmp_path / "labels"
    pa.parquet.write_table(pa.table({"km": [4], "b": ["y"], "a": ["x"]}), edges)
    labels.write_text("z cook\n")
    graph = fixpoint.read(edges, columns=["a", "b", "km"], labels=labels)
    assert (graph.edges(), graph.label("z")) == ([("x", "y", 4)], "cook")
    graph.apply(add={"b": ["y"], "a": ["x"], "km": [5]})
    assert graph.weight("x", "y") == 5
    nx.write_graphml(nx.path_graph(2), edges)
    assert not fixpoint.read(edges).is_directed()
    with pytest.raises(ValueError, match="says that its graph is undirected"):
        fixpoint.read(edges, directed=True)


def test_bad_files(tmp_path):
    path = tmp_path / "edges.csv"
    with pytest.raises(FileNotFoundError) as caught:
        fixpoint.read(path)
    assert caught.value.filename == str(path)
    with pytest.raises(IsADirectoryError):
        fixpoint.read(tmp_path)
    path.write_text("source,target,weight\na,b,1\nb,c,NA\n")
    with pytest.raises(ValueError, match=r"edges.csv, line 3: .*skip_incomplete=True"):
        fixpoint.read(path)
    with pytest.raises(ValueError, match='format="nope"'):
        fixpoint.read(path, format="nope")


def test_advice_on_awkward_files_is_python_that_can_be_followed():
    folder, followed = Path(__file__).parents[2] / "fixpoint-cli/tests/awkward", 0
    for path in sorted(folder.iterdir()):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                fixpoint.read(path, parallel="min")
                messages = [str(warning.message) for warning in caught]
            except ValueError as error:
                messages = [str(error)]
            for message in messages:
                assert not re.search(r"\s--[a-z]", message)
                for name, value in re.findall(r"; (\w+)=(True|False|'[^']*')", message):
                    with contextlib.suppress(ValueError):
                        fixpoint.read(path, **{name: ast.literal_eval(value)})
                        followed += 1
    assert followed > 20


@pytest.mark.parametrize("write", [pl.DataFrame.write_parquet, pl.DataFrame.write_ipc])
@pytest.mark.parametrize("names", [[10115, 80331], ["10115", "80331"]])
def test_files_with_types_keep_them(write, names, tmp_path):
    write(pl.DataFrame({"source": names[:1], "target": names[1:], "remark": ["a"]}), tmp_path / "edges")
    assert fixpoint.read(tmp_path / "edges").nodes() == names


def test_a_graph_takes_its_own_edges_whatever_their_names():
    graph = fixpoint.Graph([(1, "1"), ("a", 2**70)])
    assert graph.apply(remove=graph.edges()).absent == graph.number_of_edges() == 0
