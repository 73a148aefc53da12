//! Andersen's points-to analysis of a small C program, as statements come and go.
//!
//! Run it with `cargo run --example points_to`.

use std::error::Error;
use std::io::{self, Write};

use fixpoint_core::lattice::BitSet;
use fixpoint_core::{Batch, Edge, Fixpoint, Graph, Kind, NodeId};

/// The statements between two variables, on the edge from `q` to `p`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Uses {
    /// `p = q`
    copy: bool,
    /// `p = *q`
    load: bool,
    /// `*q = p`
    store: bool,
}

/// A node's data is the variables whose addresses it is given, as by `p = &x`.
#[derive(Fixpoint)]
#[fixpoint(node = BitSet, edge = Uses)]
struct PointsTo {
    #[status(start = BitSet::new(), rises, seed = |node| node.data().clone(), links = through_pointer)]
    #[status(along = |targets, edge| if edge.data().copy { targets.clone() } else { BitSet::new() })]
    targets: BitSet,
}

/// Whatever `q` points to flows into `p` at a load, and `p` flows into it at a store.
fn through_pointer(targets: &BitSet, edge: Edge<PointsTo>) -> Vec<(NodeId, NodeId)> {
    let (p, Uses { load, store, .. }) = (edge.to().id(), *edge.data());
    let targets = |is_used| targets.iter().take_while(move |_| is_used).map(|target| NodeId(target as u32));
    targets(load).map(|target| (target, p)).chain(targets(store).map(|target| (p, target))).collect()
}

fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let names = ["x", "y", "a", "p", "q", "r"];
    let [x, y, a, p, q, r] = [0, 1, 2, 3, 4, 5].map(NodeId);
    let address = |of: NodeId| BitSet::from_iter([of.index()]);
    let (none, mut graph) = (Uses::default(), Graph::new(Kind::Directed));
    let mut analysis = PointsTo::run(&graph)?;

    for (title, batch) in [
        (
            "a = &x; p = &a; q = &y",
            (Batch::new().insert_node(x).insert_node(y))
                .set_node(a, address(x))
                .set_node(p, address(a))
                .set_node(q, address(y)),
        ),
        ("r = *p", Batch::new().insert_edge(p, r, Uses { load: true, ..none })),
        ("*p = q", Batch::new().insert_edge(p, q, Uses { store: true, ..none })),
        ("without p = &a", Batch::new().set_node(p, BitSet::new())),
    ] {
        writeln!(out, "{title}")?;
        graph.apply_to(batch, &mut [&mut analysis])?;
        let mut changes = Vec::from_iter(analysis.answer(&graph)?.fields().targets.changes());
        changes.sort_by_key(|change| change.variable);
        for change in changes {
            let targets =
                Vec::from_iter(change.new.into_iter().flat_map(BitSet::iter).map(|target| names[target]));
            writeln!(out, "  {} -> {{{}}}", names[change.variable.index()], targets.join(", "))?;
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut io::stdout())
}

#[cfg(test)]
#[path = "tests/points_to.rs"]
mod tests;
