mod harness;
mod search;

use std::collections::BTreeMap;

use fixpoint_core::Answer;
use harness::{Example, Plain};
use search::search;

use super::{Definitions, Reaching};

harness::tests!(Reaching, nodes = (0..5).map(Reaching::node));

impl Example for Reaching {
    type NodeData = &'static str;
    type EdgeData = ();

    fn node(number: u8) -> &'static str {
        ["x = 1", "x = y", "y = x + 1", "z = 0", "if x == y"][usize::from(number % 5)]
    }

    fn edge(_: u32) {}

    /// Searches on from each definition, as far as the next ones of the same name.
    fn check(answer: Answer<'_, Self>, graph: &Plain<Self>) {
        let mut expected: BTreeMap<_, _> =
            graph.nodes.keys().map(|&line| (line, Definitions::new())).collect();
        for name in ["x", "y", "z"] {
            let assigns = |line| graph.nodes[&line].starts_with(name);
            let arcs = graph.arcs.iter().map(|&(tail, head, ())| (tail, head));
            for &definition in graph.nodes.keys().filter(|&&line| assigns(line)) {
                let next = arcs.clone().filter(|arc| arc.0 == definition).map(|arc| arc.1);
                for line in search(next, arcs.clone().filter(|arc| !assigns(arc.0))) {
                    expected.entry(line).or_default().insert((name, definition));
                }
            }
        }
        assert_eq!(
            BTreeMap::from_iter(answer.before.iter().map(|(line, set)| (line, set.clone()))),
            expected
        );
    }
}
