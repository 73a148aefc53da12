//! The most reliable route through a network whose links each deliver a packet with some probability.
//!
//! Run it with `cargo run --example reliable`.

use std::error::Error;
use std::io::{self, Write};

use fixpoint_core::{Batch, Fixpoint, Graph, Kind, NodeId};

/// No link makes a route more reliable, so the best can be settled first.
#[derive(Fixpoint)]
#[fixpoint(edge = f64, step = best_first, accept_edge = is_probability)]
struct Reliable {
    #[status(start = 0.0, rises, source = 1.0, along = |chance, link| chance * link.data())]
    chance: f64,
}

fn is_probability(chance: &f64) -> Result<(), String> {
    if (0.0..=1.0).contains(chance) { Ok(()) } else { Err(format!("{chance} is not a probability")) }
}

fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let names = ["office", "fibre", "radio", "exchange", "server"];
    let [office, fibre, radio, exchange, server] = [0, 1, 2, 3, 4].map(NodeId);
    let links = [
        (office, fibre, 0.99),
        (fibre, exchange, 0.98),
        (office, radio, 0.9),
        (radio, exchange, 0.9),
        (exchange, server, 0.95),
    ];
    let mut graph = Graph::from_edges(Kind::Undirected, links)?;
    let mut reliable = Reliable::run(&graph, office)?;
    writeln!(
        out,
        "a packet reaches the server with probability {:.3}",
        reliable.answer(&graph)?.chance[server]
    )?;

    for (title, batch) in [
        ("the office's fibre is cut", Batch::new().remove_edge(office, fibre)),
        ("a link is entered in percent", Batch::new().insert_edge(radio, server, 97.0)),
        ("it is entered again", Batch::new().insert_edge(radio, server, 0.97)),
    ] {
        writeln!(out, "\n{title}")?;
        // A refused batch leaves the graph and the query as they were.
        if let Err(error) = graph.apply_to(batch, &mut [&mut reliable]) {
            writeln!(out, "  refused: {error}")?;
            continue;
        }
        let answer = reliable.answer(&graph)?;
        let mut changed: Vec<_> = answer.chance.changes().map(|change| change.variable).collect();
        changed.sort();
        for node in changed {
            let route: Vec<_> =
                answer.chance.path(node).iter().flatten().map(|hop| names[hop.index()]).collect();
            writeln!(out, "  {}: {:.3} by {}", names[node.index()], answer.chance[node], route.join(" - "))?;
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut io::stdout())
}

#[cfg(test)]
#[path = "tests/reliable.rs"]
mod tests;
