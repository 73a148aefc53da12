"""Threads, signals and forks. No test looks at a clock: the long work fails by itself unless it is stopped."""

import itertools
import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pytest

import fixpoint

posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals, pipes or fork")


def test_two_threads_see_whole_batches_only():
    graph = fixpoint.Graph([(node, node + 1, 1) for node in range(300)])
    distance = graph.shortest_paths(0)
    graph.connected_components()

    def work(weights):
        for weight in weights:
            graph.apply(add=[(node, node + 1, weight) for node in range(300)])
            seen = distance.to_dict()
            assert 0 < seen[1] == seen[300] / 300
            with graph.what_if(remove=[(0, 1)]):
                assert distance[300] == float("inf")
            with graph.lock:
                graph.add_edge(300, "end", weight)
                assert distance["end"] == distance[300] + weight

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(work, [range(1, 60), range(100, 160)]))


@contextmanager
def interrupted(graph=None):
    """Another thread keeps pressing Ctrl-C, which it can only do while the interpreter's lock is free.

    Presses that wait count as one. So the third, which raises the exception, arrives only if the work asks for them.
    """
    is_over, presses, main = threading.Event(), itertools.count(1), threading.get_ident()

    def is_busy():
        try:
            return len(graph) < 0
        except RuntimeError:
            return True

    def handle(*_):
        if (graph is None or is_busy()) and next(presses) == 3:
            raise KeyboardInterrupt

    def press():
        while not is_over.wait(0.05):
            signal.pthread_kill(main, signal.SIGINT)

    thread, previous = threading.Thread(target=press), signal.signal(signal.SIGINT, handle)
    try:
        with pytest.raises(KeyboardInterrupt):  # noqa: PT012
            thread.start()
            yield
    finally:
        is_over.set()
        thread.join()
        signal.signal(signal.SIGINT, previous)


# A walk round this ring would take 20,000 rounds to settle, which is far beyond the work limit.
SLOW = {"alpha": 0.999, "personalization": "start", "tol": 1e-10}


@pytest.fixture
def ring():
    nodes = np.arange(200_000)
    others = np.random.default_rng(1).permutation(nodes)
    return fixpoint.Graph(
        (np.r_[nodes, nodes], np.r_[np.roll(nodes, 1), others]), directed=True, nodes=["start"]
    )


@posix
def test_ctrl_c_stops_a_first_run(ring):
    ring.add_edge("start", 0)
    with interrupted(ring):
        ring.pagerank(**SLOW)
    assert ring.queries() == []
    assert ring.bfs("start")[0] == 1


@posix
@pytest.mark.parametrize("size", [1, 300])
def test_ctrl_c_stops_a_batch_with_nothing_changed(ring, size):
    hops, rank = ring.bfs("start"), ring.pagerank(**SLOW)
    with interrupted(ring):
        ring.apply(add=[("start", node) for node in range(size)])
    assert (ring.neighbors("start"), hops[0], rank["start"]) == ([], float("inf"), pytest.approx(1))
    ring.add_edge("start", "near")
    assert hops.changes() == [("near", None, 1)]


@posix
def test_ctrl_c_stops_reading(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with ThreadPoolExecutor(1) as pool:
        writer = pool.submit(open, tmp_path / "pipe", "w")
        with interrupted():
            fixpoint.read(tmp_path / "pipe")
        os.close(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK))
        writer.result().close()
    with interrupted():
        fixpoint.Graph(itertools.repeat((1, 2)))


def count_triangles(graph):
    graph.triangles()
    graph.apply(add=[(node, node + 2) for node in range(5000)])
    return graph.triangles()[9], fixpoint.Graph(graph.edges()).triangles()[9]


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_works_without_its_parents_threads():
    graph = fixpoint.Graph([(node, node + 1) for node in range(5001)])
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_triangles, [graph]).get(timeout=120) == (3, 3)


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_refuses_a_graph_that_another_thread_was_using():
    busy, idle = fixpoint.Graph([(1, 2)]), fixpoint.Graph([(1, 2)])

    def child():
        with pytest.raises(RuntimeError, match="forked"):
            len(busy)
        assert len(idle) == 2

    process = multiprocessing.get_context("fork").Process(target=child, daemon=True)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(busy.lock.acquire).result()
        process.start()
        process.join(120)
    assert process.exitcode == 0
