//! Radio channels for masts, so that no two within range share one, as masts come into range and go.
//!
//! Run it with `cargo run --example colours`.

use std::collections::BTreeSet;
use std::error::Error;
use std::io::{self, Write};

use fixpoint_core::{Batch, Fixpoint, Graph, Inputs, Kind, NodeId};

/// Greedy colouring. A mast reads only those with lower numbers, so the equations have one solution.
#[derive(Fixpoint)]
struct Channels {
    #[status(unique, from = neighbors, update = least_free)]
    channel: usize,
}

fn least_free(inputs: Inputs<Channels, usize>) -> usize {
    let earlier = inputs.nodes().filter(|(mast, _)| mast.id() < inputs.node().id());
    let taken = BTreeSet::from_iter(earlier.map(|(_, &channel)| channel));
    taken.into_iter().zip(0..).take_while(|(channel, place)| channel == place).count()
}

fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let names = ["hill", "mill", "port", "quay"];
    let [hill, mill, port, quay] = [0, 1, 2, 3].map(NodeId);
    let mut graph =
        Graph::from_edges(Kind::Undirected, [(hill, mill, ()), (mill, port, ()), (port, quay, ())])?;
    let mut channels = Channels::run(&graph)?;

    for (title, batch) in [
        ("at first", &mut Batch::new()),
        ("the hill reaches the port", Batch::new().insert_edge(hill, port, ())),
        ("the mill goes", Batch::new().remove_node(mill)),
    ] {
        graph.apply_to(batch, &mut [&mut channels])?;
        let masts = channels.answer(&graph)?.fields().channel.iter();
        let masts = Vec::from_iter(masts.map(|(mast, channel)| format!("{} {channel}", names[mast.index()])));
        writeln!(out, "{title}: {}", masts.join(", "))?;
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut io::stdout())
}

#[cfg(test)]
#[path = "tests/colours.rs"]
mod tests;
