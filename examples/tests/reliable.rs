mod harness;

use std::collections::BTreeMap;

use fixpoint_core::{Answer, NodeId};
use harness::{Example, Plain, SOURCE};

use super::Reliable;

harness::tests!(Reliable, edges = [0.0, 0.3, 0.5, 1.0, 97.0]);

impl Example for Reliable {
    type NodeData = ();
    type EdgeData = f64;

    /// Links that never fail make cycles of equal values.
    fn edge(number: u32) -> f64 {
        1.0 - f64::from(number) / 20.0
    }

    /// Sweeps over the links until no chance improves, and multiplies out each route.
    fn check(answer: Answer<'_, Self>, graph: &Plain<Self>) {
        let mut expected: BTreeMap<_, _> =
            graph.nodes.keys().map(|&node| (node, f64::from(node.0 == SOURCE))).collect();
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for &(tail, head, chance) in &graph.arcs {
                if expected[&tail] * chance > expected[&head] {
                    expected.insert(head, expected[&tail] * chance);
                    improved = true;
                }
            }
        }
        assert_eq!(BTreeMap::from_iter(answer.chance.iter().map(|(node, &chance)| (node, chance))), expected);

        let links: BTreeMap<_, _> =
            graph.arcs.iter().map(|&(tail, head, chance)| ((tail, head), chance)).collect();
        for (node, chance) in expected.into_iter().filter(|&(_, chance)| chance > 0.0) {
            let route = answer.chance.path(node).unwrap();
            assert_eq!((route[0], route[route.len() - 1]), (NodeId(SOURCE), node));
            assert_eq!(route.windows(2).map(|ends| links[&(ends[0], ends[1])]).product::<f64>(), chance);
        }
    }
}
