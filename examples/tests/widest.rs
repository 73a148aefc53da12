mod harness;
mod search;

use std::collections::BTreeMap;

use fixpoint_core::{Answer, NodeId};
use harness::{Example, Plain, SOURCE};
use search::search;

use super::Widest;

harness::tests!(Widest, edges = [0.0, 1.0, 2.0, f64::INFINITY]);

impl Example for Widest {
    type NodeData = ();
    type EdgeData = f64;

    fn edge(number: u32) -> f64 {
        number.into()
    }

    /// A node's width is the largest at which a search finds it without a narrower edge.
    fn check(answer: Answer<'_, Self>, graph: &Plain<Self>) {
        let mut expected: BTreeMap<_, _> = graph.nodes.keys().map(|&node| (node, 0.0)).collect();
        for width in (1..=20).map(f64::from).chain([f64::INFINITY]) {
            let wide = graph.arcs.iter().filter(|arc| arc.2 >= width).map(|&(tail, head, _)| (tail, head));
            for node in search([NodeId(SOURCE)], wide) {
                expected.entry(node).and_modify(|widest| *widest = width);
            }
        }
        assert_eq!(BTreeMap::from_iter(answer.width.iter().map(|(node, &width)| (node, width))), expected);
    }
}

#[test]
fn the_algorithm_takes_at_most_12_lines() {
    let lines = include_str!("../widest.rs").lines().skip_while(|line| !line.starts_with("///"));
    let lines: Vec<_> =
        lines.take_while(|line| !line.starts_with("fn run")).filter(|line| !line.is_empty()).collect();
    assert!((1..=12).contains(&lines.len()), "{lines:#?}");
    assert!(lines.iter().all(|line| line.len() <= 100), "default rustfmt would break a line");
}
