//! The classic path problems: negative weights, all pairs, closure, longest paths, semirings, grammars and circuits.

mod all_pairs;
mod circuit;
mod floats;
mod grammar;
mod limits;
mod long;
mod negative;
mod streams;

use fixpoint_core::{Kind, Options};
use fixpoint_tests::{Model, Subject, Trial};

/// A trial on these directed edges, from node 0.
fn start<A: Subject<Params = ()>>(edges: impl IntoIterator<Item = (u32, u32, A::Weight)>) -> Trial<A> {
    Trial::new(Model::new(Kind::Directed, edges), 0, (), Options::new())
}

/// Each node of a cycle with the next.
fn links(cycle: &[fixpoint_core::NodeId]) -> impl Iterator<Item = (u32, u32)> {
    let distinct = std::collections::BTreeSet::from_iter(cycle).len();
    assert!(distinct > 0 && distinct == cycle.len(), "not a simple cycle: {cycle:?}");
    cycle.iter().zip(cycle.iter().cycle().skip(1)).map(|(tail, head)| (tail.0, head.0))
}
