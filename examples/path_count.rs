//! The number of shortest paths, in two fields: the second reads the first once that has settled.
//!
//! Run it with `cargo run --example path_count`.

use std::collections::BTreeSet;
use std::error::Error;
use std::io::{self, Write};

use fixpoint_core::{Batch, Fixpoint, Graph, Inputs, Kind, Node};

#[derive(Fixpoint)]
#[fixpoint(edge = u32, accept_edge = is_positive)]
struct PathCount {
    #[status(start = u64::MAX, falls, source = 0, step = best_first)]
    #[status(along = |distance, edge| distance.saturating_add(u64::from(*edge.data())))]
    distance: u64,
    /// It stops at `u64::MAX`.
    #[status(start = 0, rises, update = count)]
    count: u64,
}

/// Adds up the counts across the edges that end a shortest path.
fn count(inputs: Inputs<PathCount, u64>) -> u64 {
    let distance = |node: Node<PathCount>| *node.get(|fields| &fields.distance);
    let shortest = inputs.edges().filter(|(edge, _)| {
        distance(edge.from()).checked_add(u64::from(*edge.data())) == Some(distance(edge.to()))
    });
    shortest.fold(u64::from(inputs.node().is_source()), |sum, (_, count)| sum.saturating_add(*count))
}

/// A cycle of length 0 would give endless shortest paths.
fn is_positive(length: &u32) -> Result<(), &'static str> {
    if *length > 0 { Ok(()) } else { Err("a length must be positive") }
}

fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    // 0 - 1 - 2
    // |   |   |
    // 3 - 4 - 5
    // |   |   |
    // 6 - 7 - 8
    let across = [0, 1, 3, 4, 6, 7].map(|corner| (corner, corner + 1, 1));
    let down = [0, 1, 2, 3, 4, 5].map(|corner| (corner, corner + 3, 1));
    let mut graph = Graph::from_edges(Kind::Undirected, across.into_iter().chain(down))?;
    let mut paths = PathCount::run(&graph, 0)?;
    writeln!(out, "shortest paths from corner 0: {:?}", paths.answer(&graph)?.count)?;

    for (title, batch) in [
        ("close the street 1 - 4", Batch::new().remove_edge(1, 4)),
        ("open 0 - 4, as long as the way round", Batch::new().insert_edge(0, 4, 2)),
        ("shorten it", Batch::new().insert_edge(0, 4, 1)),
    ] {
        let applied = graph.apply(batch)?;
        let answer = paths.update(&graph, &applied)?;
        writeln!(out, "\n{title}")?;
        let changes = answer.distance.changes().chain(answer.count.changes());
        for corner in changes.map(|change| change.variable).collect::<BTreeSet<_>>() {
            writeln!(
                out,
                "  corner {corner}: {} of length {}",
                answer.count[corner], answer.distance[corner]
            )?;
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut io::stdout())
}

#[cfg(test)]
#[path = "tests/path_count.rs"]
mod tests;
