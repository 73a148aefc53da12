mod harness;

use std::collections::BTreeSet;

use fixpoint_core::lattice::BitSet;
use fixpoint_core::{Answer, NodeId};
use fixpoint_tests::Label;
use harness::{Example, Plain};

use super::{PointsTo, Uses};

harness::tests!(
    PointsTo,
    nodes = [0, 1, 2, 3, 4].map(PointsTo::node),
    edges = [0, 3, 4, 7].map(PointsTo::edge)
);

impl Example for PointsTo {
    type NodeData = BitSet;
    type EdgeData = Uses;

    /// No variable points to the source, whose values would reach the whole graph.
    fn node(number: Label) -> BitSet {
        (!number.is_multiple_of(3)).then_some(1 + usize::from(number) % 19).into_iter().collect()
    }

    fn edge(number: u32) -> Uses {
        let kind = number % 8;
        Uses {
            copy: [0, 1, 7].contains(&kind),
            load: [2, 4, 5, 7].contains(&kind),
            store: [3, 6, 7].contains(&kind),
        }
    }

    /// Applies the rules to a set of pairs, until they add none.
    fn check(answer: Answer<'_, Self>, graph: &Plain<Self>) {
        let pairs =
            |node: NodeId, set: &BitSet| Vec::from_iter(set.iter().map(|it| (node, NodeId(it as u32))));
        let mut expected = BTreeSet::from_iter(graph.nodes.iter().flat_map(|(&node, set)| pairs(node, set)));
        loop {
            let known = expected.clone();
            let of =
                |node| known.range((node, NodeId(0))..=(node, NodeId(u32::MAX))).map(|&(_, target)| target);
            for &(q, p, Uses { copy, load, store }) in &graph.arcs {
                for target in of(q) {
                    expected.extend(copy.then_some((p, target)));
                    expected.extend(of(target).filter(|_| load).map(|further| (p, further)));
                    let is_stored = store && graph.nodes.contains_key(&target);
                    expected.extend(of(p).filter(|_| is_stored).map(|stored| (target, stored)));
                }
            }
            if expected == known {
                break;
            }
        }
        assert_eq!(
            BTreeSet::from_iter(answer.targets.iter().flat_map(|(node, set)| pairs(node, set))),
            expected
        );
    }
}
