//! Negative weights: the best way to change dollars, on a board that refuses a quote that allows arbitrage.

use std::io::Write;

use fixpoint_algorithms::Sssp;
use fixpoint_core::{Batch, Error, Graph, Kind, NodeId};

use crate::{Result, round, route};

/// Rates multiply and weights add, so the best rate is the shortest path, and arbitrage is a negative cycle.
fn weight(rate: f64) -> f64 {
    -rate.ln()
}

pub fn run(out: &mut dyn Write) -> Result {
    let names = ["USD", "EUR", "GBP", "JPY"];
    let [usd, eur, gbp, jpy] = [0, 1, 2, 3].map(NodeId);
    let quotes =
        [(usd, eur, 0.9), (eur, gbp, 0.85), (usd, jpy, 150.0), (gbp, jpy, 190.0), (jpy, usd, 0.0064)];
    let mut graph =
        Graph::from_edges(Kind::Directed, quotes.map(|(from, to, rate)| (from, to, weight(rate))))?;
    let mut best = Sssp::run(&graph, usd)?;

    for (title, batch) in [
        ("at the opening", &mut Batch::new()),
        ("a pound buys 200 yen", Batch::new().insert_edge(gbp, jpy, weight(200.0))),
        ("a euro buys 180 yen", Batch::new().insert_edge(eur, jpy, weight(180.0))),
        ("the quote from euros to pounds is withdrawn", Batch::new().remove_edge(eur, gbp)),
    ] {
        writeln!(out, "{title}")?;
        match graph.apply_to(batch, &mut [&mut best]) {
            Err(Error::Unbounded { cycle, .. }) => {
                writeln!(out, "  refused: arbitrage by {}", round(&names, &cycle))?
            }
            other => drop(other?),
        }
        let distance = &best.answer(&graph)?.fields().distance;
        let path = distance.path(jpy).ok_or("no way to buy yen")?;
        writeln!(out, "  a dollar buys {:.2} yen by {}", (-distance[jpy]).exp(), route(&names, &path))?;
    }
    Ok(())
}
