//! Each check accepts the right rows and finds the node of each kind of wrong ones.

use fixpoint_algorithms::Pattern;
use fixpoint_core::{Builder, Graph, Kind, NodeId, Place};

use super::verify::Verdict;
use super::{apsp, components, dfs, kcore, lcc, page_rank, paths, reach, sim};
use crate::data::{EdgeData, Label};
use crate::report::node_of;

const INF: f64 = f64::INFINITY;

fn plain(edges: &[(u32, u32)]) -> Graph {
    Graph::from_edges(Kind::Directed, edges.iter().map(|&(tail, head)| (tail, head, ()))).unwrap()
}

fn culprit(verdict: Verdict) -> Option<u32> {
    verdict.err().map(|wrong| node_of(wrong.place.unwrap()).0)
}

fn path_culprit<W: EdgeData>(
    graph: &Graph<(), W>,
    rules: &paths::Rules,
    values: &[f64],
    parents: Option<[Option<u32>; 4]>,
) -> Option<u32> {
    let row = |(node, &value): (u32, _)| {
        let parent = parents.and_then(|parents| parents[node as usize]).map(NodeId);
        paths::Row { node: NodeId(node), value, parent }
    };
    let rows: Vec<_> = (0..).zip(values).map(row).collect();
    culprit(paths::check(
        graph.view(),
        |data| data.weight().unwrap_or(1.0),
        rules,
        &[NodeId(0)],
        parents.is_some(),
        &rows,
    ))
}

#[test]
fn hops() {
    let graph = plain(&[(0, 1), (1, 2), (0, 2), (3, 0)]);
    let check = |hops: [f64; 4]| path_culprit(&graph, &paths::Rules::SHORTEST, &hops, None);
    assert_eq!(check([0.0, 1.0, 1.0, INF]), None);
    assert_eq!(check([0.0, 1.0, 2.0, INF]), Some(2));
    assert_eq!(check([0.0, 1.0, 1.0, 1.0]), Some(3));
    assert_eq!(check([0.0, f64::NAN, 1.0, INF]), Some(1));
}

#[test]
fn widths() {
    let edges = [(0, 1, 2.0), (1, 2, 9.0), (2, 1, 9.0), (0, 2, 1.0), (2, 3, 0.0)];
    let graph = Graph::from_edges(Kind::Directed, edges).unwrap();
    let check = |widths: [f64; 4], parents| path_culprit(&graph, &paths::Rules::WIDEST, &widths, parents);
    let right = [INF, 2.0, 2.0, 0.0];
    assert_eq!(check(right, Some([None, Some(0), Some(1), None])), None);
    assert_eq!(check(right, Some([None, Some(0), Some(0), None])), Some(2));
    assert_eq!(check([INF, 2.0, 1.0, 0.0], None), Some(2));
    assert_eq!(check([INF, 9.0, 9.0, 0.0], None), Some(1));
    assert_eq!(check([2.0, 2.0, 2.0, 0.0], None), Some(0));
}

#[test]
fn cores() {
    let graph = plain(&[(0, 1), (1, 2), (2, 0), (2, 3), (3, 2), (3, 3)]);
    let check = |cores: [u32; 4]| {
        let row = |(node, core)| kcore::Row { node: NodeId(node), core };
        culprit(kcore::check(graph.view(), &(0..).zip(cores).map(row).collect::<Vec<_>>()))
    };
    let cases = [[2, 2, 2, 1], [2, 2, 2, 2], [1, 1, 1, 1], [2, 2, 3, 1]];
    assert_eq!(cases.map(check), [None, Some(3), Some(0), Some(2)]);
}

#[test]
fn distances_and_parents() {
    let edges = [(0, 1, 2.0), (1, 2, 0.0), (2, 1, 0.0), (3, 0, 1.0)];
    let graph = Graph::from_edges(Kind::Directed, edges).unwrap();
    let check =
        |distances: &[f64], parents| path_culprit(&graph, &paths::Rules::SHORTEST, distances, parents);
    let right = [0.0, 2.0, 2.0, INF];
    assert_eq!(check(&right, None), None);
    assert_eq!(check(&right[..3], None), Some(3));
    assert_eq!(check(&[0.0, 3.0, 3.0, INF], None), Some(1));
    assert_eq!(check(&[0.0, 1.0, 1.0, INF], None), Some(1));
    assert_eq!(check(&[1.0, 3.0, 3.0, INF], None), Some(0));
    assert_eq!(check(&right, Some([None, Some(0), Some(1), None])), None);
    assert_eq!(check(&right, Some([None, Some(2), Some(1), None])), Some(1));
    assert_eq!(check(&right, Some([None, Some(0), Some(1), Some(0)])), Some(3));
}

#[test]
fn components() {
    let graph = plain(&[(1, 0), (2, 3)]);
    let check = |names: [u32; 4]| {
        let row = |(node, name)| components::Row { node: NodeId(node), component: NodeId(name) };
        culprit(components::check(graph.view(), &(0..).zip(names).map(row).collect::<Vec<_>>()))
    };
    assert_eq!(check([1, 1, 2, 2]), None);
    assert_eq!(check([0, 0, 0, 0]), Some(2));
    assert_eq!(check([0, 1, 2, 2]), Some(1));
    assert_eq!(check([2, 2, 0, 0]), Some(0));
}

#[test]
fn forests() {
    let graph = plain(&[(0, 1), (0, 2), (1, 2)]);
    let check = |rows: [(Option<u32>, usize, usize); 3]| {
        let row = |(node, (parent, first, last)): (u32, (Option<u32>, _, _))| dfs::Row {
            node: NodeId(node),
            parent: parent.map(NodeId),
            first,
            last,
        };
        culprit(dfs::check(graph.view(), &(0..).zip(rows).map(row).collect::<Vec<_>>()))
    };
    assert_eq!(check([(None, 0, 5), (Some(0), 3, 4), (Some(0), 1, 2)]), None);
    assert_eq!(check([(None, 0, 5), (Some(0), 1, 2), (Some(0), 3, 4)]), Some(1));
    assert_eq!(check([(None, 0, 5), (Some(2), 2, 3), (Some(0), 1, 4)]), Some(1));
    assert_eq!(check([(None, 0, 5), (Some(0), 1, 3), (Some(1), 2, 4)]), Some(1));
    assert_eq!(check([(None, 0, 6), (Some(0), 3, 4), (Some(0), 1, 2)]), Some(0));
}

#[test]
fn clustering() {
    let graph = plain(&[(0, 1), (1, 0), (1, 2), (2, 0), (2, 2), (2, 3)]);
    let check = |third: (u64, u64, f64)| {
        let row = |(node, (degree, triangles, coefficient))| lcc::Row {
            node: NodeId(node),
            degree,
            triangles,
            coefficient,
        };
        let rows: Vec<_> = (0..).zip([(2, 1, 1.0), (2, 1, 1.0), third, (1, 0, 0.0)]).map(row).collect();
        culprit(lcc::check(graph.view(), &rows))
    };
    assert_eq!(check((3, 1, 1.0 / 3.0)), None);
    assert_eq!([(4, 1, 1.0 / 6.0), (3, 0, 0.0), (3, 1, 0.5)].map(check), [Some(2); 3]);
}

#[test]
fn simulations() {
    let mut builder = Builder::new(Kind::Directed);
    for (node, successor) in [(0, 0), (1, 0), (2, 3), (3, 4)] {
        builder.set_node(node, Label(Some(0))).insert_edge(node, successor, ());
    }
    builder.insert_edge(4, 4, ());
    let (graph, pattern) = (builder.build().unwrap(), Pattern::new([Label(Some(0))], [(0, 0)]).unwrap());
    let check = |nodes: &[u32]| {
        let rows: Vec<_> =
            nodes.iter().map(|&node| sim::Row { node: NodeId(node), pattern: NodeId(0) }).collect();
        culprit(sim::check(graph.view(), &pattern, &rows))
    };
    assert_eq!(
        [check(&[0, 1]), check(&[0]), check(&[0, 1, 2]), check(&[0, 1, 4])],
        [None, Some(1), Some(2), Some(4)]
    );
}

#[test]
fn negative_weights_and_longest_paths() {
    let edges = [(0, 1, 2.0), (1, 2, -5.0), (0, 2, -1.0), (3, 2, -9.0)];
    let graph = Graph::from_edges(Kind::Directed, edges).unwrap();
    let shortest = |values: [f64; 4]| path_culprit(&graph, &paths::Rules::SHORTEST, &values, None);
    let cases = [[0.0, 2.0, -3.0, INF], [0.0, 2.0, -1.0, INF], [0.0, 2.0, -4.0, INF]];
    assert_eq!(cases.map(shortest), [None, Some(2), Some(2)]);
    let longest = |values: [f64; 4]| path_culprit(&graph, &paths::Rules::LONGEST, &values, None);
    let cases =
        [[0.0, 2.0, -1.0, -INF], [0.0, 2.0, -3.0, -INF], [0.0, 3.0, -1.0, -INF], [0.0, 2.0, -1.0, 0.0]];
    assert_eq!(cases.map(longest), [None, Some(2), Some(1), Some(3)]);
}

#[test]
fn all_distances() {
    let graph = Graph::from_edges(Kind::Directed, [(0, 1, -2.0)]).unwrap();
    let check = |rows: &[(u32, u32, f64)]| {
        let row = |&(source, target, distance): &_| apsp::Row {
            source: NodeId(source),
            target: NodeId(target),
            distance,
        };
        let wrong = apsp::check(graph.view(), &rows.iter().map(row).collect::<Vec<_>>()).err();
        wrong.map(|wrong| match wrong.place {
            Some(Place::Pair(source, node)) => (source.0, node.0),
            other => panic!("{other:?}"),
        })
    };
    assert_eq!(check(&[(0, 0, 0.0), (0, 1, -2.0), (1, 1, 0.0)]), None);
    assert_eq!(check(&[(0, 0, 0.0), (0, 1, -3.0), (1, 1, 0.0)]), Some((0, 1)));
    assert_eq!(check(&[(0, 0, 0.0), (1, 1, 0.0)]), Some((0, 1)));
    assert_eq!(check(&[(0, 0, 0.0), (0, 1, -2.0)]), Some((1, 1)));
    for extra in [2.0, INF] {
        assert_eq!(check(&[(0, 0, 0.0), (0, 1, -2.0), (1, 0, extra), (1, 1, 0.0)]), Some((1, 0)));
    }
}

#[test]
fn closures() {
    let graph = plain(&[(0, 1)]);
    let check = |rows: &[(u32, u32)]| {
        let row = |&(source, target): &_| reach::Row { source: NodeId(source), target: NodeId(target) };
        culprit(reach::check(graph.view(), &rows.iter().map(row).collect::<Vec<_>>()))
    };
    assert_eq!(check(&[(0, 0), (0, 1), (1, 1)]), None);
    assert_eq!(check(&[(0, 0), (1, 1)]), Some(0));
    assert_eq!(check(&[(0, 0), (0, 0), (1, 1)]), Some(0));
    assert_eq!(check(&[(0, 0), (0, 1), (1, 0)]), Some(1));
    assert_eq!(check(&[(0, 0), (0, 1), (1, 1), (1, 7)]), Some(7));
}

#[test]
fn strong_components() {
    let graph = plain(&[(0, 1), (1, 0), (1, 2), (2, 3), (3, 2)]);
    let check = |names: [u32; 4]| {
        let row = |(node, name)| components::Row { node: NodeId(node), component: NodeId(name) };
        culprit(components::check_strong(graph.view(), &Vec::from_iter((0..).zip(names).map(row))))
    };
    assert_eq!(check([1, 1, 2, 2]), None);
    assert_eq!(check([0, 0, 0, 0]), Some(2));
    assert_eq!(check([0, 0, 2, 3]), Some(2));
    assert_eq!(check([2, 2, 0, 0]), Some(0));
}

#[test]
fn ranks() {
    let graph = plain(&[(0, 1), (2, 1)]);
    let check = |ranks: [f64; 3]| {
        let rows =
            Vec::from_iter((0..).zip(ranks).map(|(node, rank)| page_rank::Row { node: NodeId(node), rank }));
        culprit(page_rank::check(
            graph.view(),
            |_| 1.0,
            &fixpoint_algorithms::Walk::new().damping(0.5),
            &rows,
        ))
    };
    assert_eq!(check([0.25, 0.50005, 0.25]), None);
    assert_eq!(check([0.25, 0.50005, 0.25006]), Some(2));
    assert_eq!(check([0.25, f64::NAN, 0.25]), Some(1));
}
