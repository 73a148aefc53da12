mod harness;

use std::collections::{BTreeMap, BTreeSet};

use fixpoint_core::{Answer, NodeId};
use harness::{Example, Plain};

use super::Truss;

harness::tests!(Truss);

impl Example for Truss {
    type NodeData = ();
    type EdgeData = ();

    fn edge(_: u32) {}

    /// For each k in turn, drops the edges that lie in too few triangles, until none does.
    fn check(answer: Answer<'_, Self>, graph: &Plain<Self>) {
        let found = BTreeMap::from_iter(answer.truss.iter().map(|(edge, &truss)| (edge, truss)));
        let arcs = BTreeSet::from_iter(graph.arcs.iter().map(|&(tail, head, ())| (tail, head)));
        assert!(arcs.iter().all(|&(a, b)| found.contains_key(&(a, b)) || found.contains_key(&(b, a))));
        let (mut left, mut expected, mut k) =
            (BTreeSet::from_iter(found.keys().copied()), BTreeMap::new(), 2);
        assert!(left.is_subset(&arcs));
        while !left.is_empty() {
            let mut around = BTreeMap::from_iter(graph.nodes.keys().map(|&node| (node, Vec::new())));
            for (near, far) in left.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).filter(|(a, b)| a != b) {
                around.entry(near).or_default().push(far);
            }
            let triangles = |(a, b): (NodeId, NodeId)| -> usize {
                let shared = |c| around[&b].iter().filter(|&other| other == c).count();
                if a == b { 0 } else { around[&a].iter().map(shared).sum() }
            };
            let loose: Vec<_> = left.iter().copied().filter(|&edge| triangles(edge) + 2 <= k).collect();
            expected.extend(loose.iter().map(|&edge| (edge, k)));
            left.retain(|edge| !loose.contains(edge));
            k += usize::from(loose.is_empty());
        }
        assert_eq!(found, expected);
    }
}
