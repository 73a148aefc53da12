mod harness;

use std::collections::BTreeMap;

use fixpoint_core::lattice::BitSet;
use fixpoint_core::{Answer, Batch, Graph, Kind, NodeId};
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

    /// Applies the rules to sets in single words, until they add nothing.
    fn check(answer: Answer<'_, Self>, graph: &Plain<Self>) {
        let word =
            |(node, set): (NodeId, &BitSet)| (node, set.iter().map(|target| 1u32 << target).sum::<u32>());
        let (mut sets, mut grew) =
            (BTreeMap::from_iter(graph.nodes.iter().map(|(&node, set)| word((node, set)))), true);
        while std::mem::take(&mut grew) {
            for &(q, p, Uses { copy, load, store }) in &graph.arcs {
                let (targets, mut flows) = (sets[&q], Vec::from_iter(copy.then_some((q, p))));
                for target in (0..20).filter(|target| targets >> target & 1 == 1).map(NodeId) {
                    flows.extend(load.then_some((target, p)).into_iter().chain(store.then_some((p, target))));
                }
                for (from, to) in flows {
                    if let (Some(more), Some(set)) = (sets.get(&from).copied(), sets.get_mut(&to)) {
                        grew |= more & !*set != 0;
                        *set |= more;
                    }
                }
            }
        }
        assert_eq!(BTreeMap::from_iter(answer.targets.iter().map(word)), sets);
    }
}

#[test]
fn why_names_the_pointer_and_its_target() {
    let (mut graph, mut batch) = (Graph::new(Kind::Directed), Batch::new());
    batch.set_node(1, BitSet::from_iter([0])).set_node(2, BitSet::from_iter([1]));
    graph.apply(batch.insert_edge(2, 3, Uses { load: true, ..Uses::default() })).unwrap();
    let analysis = PointsTo::run(&graph).unwrap();
    assert_eq!(analysis.answer(&graph).unwrap().why(|it| &it.targets, 3).unwrap(), [NodeId(1), NodeId(2)]);
}
