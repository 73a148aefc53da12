//! The k-trusses of a network of friends: the groups in which every friendship lies in k - 2 triangles.
//!
//! Run it with `cargo run --example truss`.

use std::error::Error;
use std::io::{self, Write};

use fixpoint_core::{Batch, Fixpoint, Graph, Kind, NodeId};

/// An edge's supporters are its triangles whose other two edges are in a truss as tight as its own.
#[derive(Fixpoint)]
struct Truss {
    /// The largest k such that the edge is in a k-truss. The graph is meant to be undirected.
    #[status(per = edge, from = neighbors, start = usize::MAX, falls, support = |_, triangles, _| triangles + 2)]
    truss: usize,
}

fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let names = ["a", "b", "c", "d", "e"];
    let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(NodeId);
    let friends = [(a, b), (a, c), (b, c), (b, d), (c, d), (d, e)];
    let mut graph = Graph::from_edges(Kind::Undirected, friends.map(|(one, other)| (one, other, ())))?;
    let mut truss = Truss::run(&graph)?;
    writeln!(out, "b and c are in a {}-truss", truss.answer(&graph)?.truss[(b, c)])?;

    for (title, batch) in
        [("a meets d", Batch::new().insert_edge(a, d, ())), ("b leaves", Batch::new().remove_node(b))]
    {
        writeln!(out, "\n{title}")?;
        graph.apply_to(batch, &mut [&mut truss])?;
        let mut changes: Vec<_> = truss.answer(&graph)?.fields().truss.changes().collect();
        changes.sort_by_key(|change| change.variable);
        for change in changes {
            let (one, other) = change.variable;
            let truss = change.new.map_or("gone".to_owned(), usize::to_string);
            writeln!(out, "  {} - {}: {truss}", names[one.index()], names[other.index()])?;
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut io::stdout())
}

#[cfg(test)]
#[path = "tests/truss.rs"]
mod tests;
