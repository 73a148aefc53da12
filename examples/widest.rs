//! An algorithm of your own: the widest path, whose narrowest edge is as wide as can be.
//!
//! Run it with `cargo run --example widest`.

use std::error::Error;
use std::io::{self, Write};

use fixpoint_core::{Batch, Edge, Fixpoint, Graph, Kind};

/// Only the batch algorithm is written down. What to do when an edge narrows or goes is derived.
#[derive(Fixpoint)]
#[fixpoint(edge = f64, step = best_first)]
struct Widest {
    #[status(start = 0.0, rises, source = f64::INFINITY, along = narrow)]
    width: f64,
}

fn narrow(width: &f64, edge: Edge<Widest>) -> f64 {
    width.min(*edge.data())
}

fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let pipes = [(0, 1, 5.0), (1, 2, 3.0), (0, 3, 2.0), (3, 2, 8.0), (2, 4, 6.0)];
    let mut graph = Graph::from_edges(Kind::Directed, pipes)?;
    let mut widest = Widest::run(&graph, 0)?;
    writeln!(out, "widths from node 0: {:?}", widest.answer(&graph)?.width)?;

    for (title, batch) in [
        ("widen 0 -> 1 to 9", Batch::new().insert_edge(0, 1, 9.0)),
        ("remove 0 -> 1", Batch::new().remove_edge(0, 1)),
        ("widen 0 -> 3 to 7 and add 4 -> 1", Batch::new().insert_edge(0, 3, 7.0).insert_edge(4, 1, 4.0)),
    ] {
        let applied = graph.apply(batch)?;
        let answer = widest.update(&graph, &applied)?;
        writeln!(out, "\n{title}")?;
        let mut changes: Vec<_> = answer.width.changes().collect();
        changes.sort_by_key(|change| change.variable);
        for change in changes {
            if let (Some(old), Some(new)) = (change.old, change.new) {
                writeln!(out, "  node {}: {old} -> {new}", change.variable)?;
            }
        }
        writeln!(out, "  widest path to 4: {:?}", answer.width.path(4).unwrap_or_default())?;
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut io::stdout())
}

#[cfg(test)]
#[path = "tests/widest.rs"]
mod tests;
