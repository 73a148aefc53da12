//! The graph store against a map that is edited one line at a time.

use std::collections::{BTreeMap, BTreeSet};

use fixpoint_core::{Batch, Builder, Direction, Effect, Error, Graph, Kind, NodeId};
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

#[derive(Clone, Default, PartialEq, Debug)]
struct Model {
    nodes: BTreeMap<u32, u8>,
    edges: BTreeMap<(u32, u32), String>,
}

fn key(kind: Kind, a: u32, b: u32) -> (u32, u32) {
    if kind == Kind::Undirected { (a.min(b), a.max(b)) } else { (a, b) }
}

fn assert_same(graph: &Graph<u8, String>, model: &Model) {
    let view = graph.view();
    let nodes = view.nodes().map(|node| (node.0, *view.node(node).unwrap())).collect();
    let edges: Vec<_> = view.edges().map(|(tail, head, data)| ((tail.0, head.0), data.clone())).collect();
    assert!(edges.is_sorted());
    assert_eq!(&Model { nodes, edges: edges.into_iter().collect() }, model);
    assert_eq!((view.node_count(), view.edge_count()), (model.nodes.len(), model.edges.len()));
    let mut incoming = BTreeMap::<u32, BTreeMap<u32, &String>>::new();
    let mut neighbors = BTreeMap::<u32, BTreeSet<u32>>::new();
    for (&(tail, head), data) in &model.edges {
        assert_eq!(view.edge(tail, head), Some(data));
        incoming.entry(head).or_default().insert(tail, data);
        if view.kind() == Kind::Undirected {
            incoming.entry(tail).or_default().insert(head, data);
        }
        if tail != head {
            neighbors.entry(tail).or_default().insert(head);
            neighbors.entry(head).or_default().insert(tail);
        }
    }
    for &node in model.nodes.keys() {
        let expected: Vec<_> = incoming.remove(&node).unwrap_or_default().into_iter().collect();
        let found: Vec<_> = view.adjacent(node, Direction::Incoming).map(|(id, data)| (id.0, data)).collect();
        assert_eq!(found, expected);
        assert_eq!(view.degree(node, Direction::Incoming), expected.len());
        assert!(view.neighbors(node).map(|id| id.0).eq(neighbors.remove(&node).unwrap_or_default()));
    }
}

fn difference<K: Ord + Copy, V: PartialEq>(old: &BTreeMap<K, V>, new: &BTreeMap<K, V>) -> Vec<(K, Effect)> {
    let keys: BTreeSet<_> = old.keys().chain(new.keys()).collect();
    let effect = |key: &K| match (old.get(key), new.get(key)) {
        (None, _) => Some((*key, Effect::Inserted)),
        (_, None) => Some((*key, Effect::Removed)),
        (old, new) => (old != new).then_some((*key, Effect::Changed)),
    };
    keys.into_iter().filter_map(effect).collect()
}

#[test]
fn batches_act_as_their_lines_and_undo_restores() {
    for seed in 0..24u8 {
        let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        let kind = if seed % 2 == 0 { Kind::Directed } else { Kind::Undirected };
        let size = [5, 90, 400][usize::from(seed) % 3];
        // Most edges touch one of two hubs, which grow past a block and shrink again.
        let pair = |rng: &mut TestRng| {
            let (hub, other) = (rng.random_range(0..2) * (size / 2), rng.random_range(0..size));
            [(hub, other), (other, hub), (other, rng.random_range(0..size))][rng.random_range(0..3)]
        };
        let (mut model, mut builder) = (Model::default(), Builder::new(kind));
        for index in 0..u32::from(seed) * size / 4 {
            let (tail, head) = pair(&mut rng);
            builder.insert_edge(tail, head, index.to_string());
            model.edges.insert(key(kind, tail, head), index.to_string());
            model.nodes.extend([(tail, 0), (head, 0)]);
        }
        let mut graph = builder.build().unwrap();
        assert_same(&graph, &model);

        for round in 0..60 {
            let (before, mut batch, mut absent) = (model.clone(), Batch::new(), 0);
            let insertions = if round / 15 % 2 == 0 { 0.8 } else { 0.05 };
            for _ in 0..[1, 3, size, 3 * size][rng.random_range(0..4)] {
                let (tail, head) = pair(&mut rng);
                if round % 4 == 0 && rng.random_range(0..size) < 2 {
                    batch.remove_node(tail);
                    absent += usize::from(model.nodes.remove(&tail).is_none());
                    model.edges.retain(|&(a, b), _| a != tail && b != tail);
                } else if rng.random_bool(0.03) {
                    let label = rng.random_range(0..2);
                    batch.set_node(tail, label).insert_node(head);
                    model.nodes.insert(tail, label);
                    model.nodes.entry(head).or_default();
                } else if rng.random_bool(insertions) {
                    let data = rng.random_range(0..3).to_string();
                    batch.insert_edge(tail, head, data.clone());
                    model.edges.insert(key(kind, tail, head), data);
                    model.nodes.entry(tail).or_default();
                    model.nodes.entry(head).or_default();
                } else {
                    batch.remove_edge(tail, head);
                    absent += usize::from(model.edges.remove(&key(kind, tail, head)).is_none());
                }
            }
            let applied = graph.apply(&batch).unwrap();
            assert_same(&graph, &model);
            let edges: Vec<_> = applied.edges().iter().map(|e| ((e.tail.0, e.head.0), e.effect)).collect();
            let nodes: Vec<_> = applied.nodes().iter().map(|e| (e.node.0, e.effect)).collect();
            assert_eq!(edges, difference(&before.edges, &model.edges), "seed {seed}");
            assert_eq!(nodes, difference(&before.nodes, &model.nodes), "seed {seed}");
            assert_eq!(applied.absent(), absent, "seed {seed}");
            if round % 7 == 3 {
                graph.undo(applied).unwrap();
                model = before;
                assert_same(&graph, &model);
            }
        }
    }
}

#[test]
fn a_stray_node_number_refuses_the_whole_batch() {
    let mut graph = Graph::from_edges(Kind::Directed, [(0, 1, ())]).unwrap();
    let error = graph.apply(Batch::new().remove_edge(0, 1).insert_edge(1, 4_000_000_000, ())).unwrap_err();
    assert!(matches!(error, Error::NodeTooLarge { node: NodeId(4_000_000_000), .. }));
    assert_eq!((graph.view().edge_count(), graph.view().node_bound()), (1, 2));
    assert!(Graph::from_edges(Kind::Directed, [(0, u32::MAX, ())]).is_err());
}

#[test]
fn only_the_last_batch_can_be_undone() {
    let mut graph: Graph = Graph::new(Kind::Directed);
    let first = graph.apply(Batch::new().insert_edge(0, 1, ())).unwrap();
    graph.apply(Batch::new().insert_edge(1, 2, ())).unwrap();
    assert_eq!(graph.undo(first), Err(Error::Stale));
    assert_eq!(graph.view().edge_count(), 2);
}
