mod harness;
mod search;

use fixpoint_core::Answer;
use harness::{Example, Plain};
use search::search;

use super::{Permissions, RIGHTS, explain};

harness::tests!(Permissions, nodes = (0..8).map(Permissions::node));

impl Example for Permissions {
    type NodeData = Vec<&'static str>;
    type EdgeData = ();

    fn node(number: u8) -> Vec<&'static str> {
        let grants: [&[_]; 4] = [&["read"], &["write"], &["deploy"], &["read", "write"]];
        grants.get(usize::from(number % 16)).map_or(Vec::new(), |rights| rights.to_vec())
    }

    fn edge(_: u32) {}

    /// Searches down from each grant, and follows each explanation up to one.
    fn check(answer: Answer<'_, Self>, graph: &Plain<Self>) {
        assert_eq!(answer.allowed.iter().count(), graph.nodes.len() * RIGHTS.len());
        for (right, name) in RIGHTS.iter().enumerate() {
            let granted =
                graph.nodes.iter().filter(|(_, rights)| rights.contains(name)).map(|(&node, _)| node);
            let holders = search(granted, graph.arcs.iter().map(|&(member, group, ())| (group, member)));
            for &node in graph.nodes.keys() {
                assert_eq!(answer.allowed[(node, right)], holders.contains(&node), "{name} at {node}");
            }
            for holder in holders {
                let chain = explain(answer, holder, right).unwrap();
                assert!(
                    chain.windows(2).all(|ends| graph.arcs.contains(&(ends[0], ends[1], ()))),
                    "{chain:?}"
                );
                assert!(graph.nodes[chain.last().unwrap()].contains(name), "{chain:?} ends at no grant");
            }
        }
    }
}
