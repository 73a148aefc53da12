//! PageRank of a small web site, as links come and go.
//!
//! Run it with `cargo run --example ranks`.

use std::error::Error;
use std::io::{self, Write};

use fixpoint_core::{Batch, Fixpoint, Graph, Kind, NodeId};

#[derive(Fixpoint)]
struct PageRank {
    #[status(seed = |_| 1.0, weight = |_| 1.0, damping = |_| 0.85, tolerance = |_| 1e-6)]
    rank: f64,
}

fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let names = ["home", "blog", "shop", "help"];
    let [home, blog, shop, help] = [0, 1, 2, 3].map(NodeId);
    let links = [(home, blog), (home, shop), (blog, home), (shop, home), (shop, help)];
    let mut graph = Graph::from_edges(Kind::Directed, links.map(|(from, to)| (from, to, ())))?;
    let mut ranks = PageRank::run(&graph)?;

    for (title, batch) in [
        ("at first", &mut Batch::new()),
        ("the blog links to the shop", Batch::new().insert_edge(blog, shop, ())),
        ("the help page goes", Batch::new().remove_node(help)),
    ] {
        writeln!(out, "{title}")?;
        graph.apply_to(batch, &mut [&mut ranks])?;
        for (page, rank) in ranks.answer(&graph)?.rank.iter() {
            writeln!(out, "  {}: {rank:.3}", names[page.index()])?;
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut io::stdout())
}

#[cfg(test)]
#[path = "tests/ranks.rs"]
mod tests;
