mod harness;

use std::collections::BTreeMap;

use fixpoint_core::{Answer, Error, Graph, Kind, NodeId, Options};
use fixpoint_tests::{Edit, Model};
use harness::{Example, Plain, SOURCE, Trial};

use super::PathCount;

harness::tests!(PathCount, edges = [1, 2, 3, u32::MAX, 0]);

impl Example for PathCount {
    type NodeData = ();
    type EdgeData = u32;

    /// Few lengths make many ties.
    fn edge(number: u32) -> u32 {
        1 + number % 3
    }

    /// Sends walkers out from the source, and counts those that are first to arrive at each node.
    fn check(answer: Answer<'_, Self>, graph: &Plain<Self>) {
        let mut expected: BTreeMap<_, _> = graph.nodes.keys().map(|&node| (node, (u64::MAX, 0))).collect();
        let mut arrivals = BTreeMap::from([((0, NodeId(SOURCE)), 1)]);
        while let Some(((time, node), walkers)) = arrivals.pop_first() {
            let Some(first) = expected.get_mut(&node).filter(|first| first.1 == 0) else { continue };
            *first = (time, walkers);
            let onward = &graph.arcs[graph.arcs.partition_point(|arc| arc.0 < node)..];
            for &(_, head, length) in onward.iter().take_while(|arc| arc.0 == node) {
                *arrivals.entry((time + u64::from(length), head)).or_default() += walkers;
            }
        }
        let found = answer.count.iter().map(|(node, &count)| (node, (answer.distance[node], count)));
        assert_eq!(BTreeMap::from_iter(found), expected);
    }
}

/// Without `rises` on the count, all that lies beyond the edit would be taken back.
#[test]
fn an_edit_off_the_shortest_paths_stays_local() {
    let road = (0..5000).map(|node| (node, node + 1, 1));
    let mut trial = Trial::<PathCount>::new(Model::new(Kind::Directed, road), Options::new());
    for edit in [Edit::Insert(0, 2, 9), Edit::Remove(0, 2)] {
        let work = trial.apply(&[edit]);
        assert!(!work.recomputed && work.evaluated + work.edges_read < 20, "{work:?}");
        trial.check();
    }
}

#[test]
fn a_length_of_zero_is_refused() {
    let graph = Graph::from_edges(Kind::Undirected, [(0, 1, 0)]).unwrap();
    assert!(matches!(PathCount::run(&graph, 0), Err(Error::Edge { .. })));
}
