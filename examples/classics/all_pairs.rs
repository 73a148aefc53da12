//! All-pairs distances, on Example 3.3 of Pang, Dong and Ramamohanarao (2005).

use std::io::Write;

use fixpoint_algorithms::Apsp;
use fixpoint_core::{Batch, Builder, Graph, Kind};
use fixpoint_io::{Columns, Input, Names, read_edges};

use crate::Result;

/// The pairs that the paper follows.
pub const PAIRS: [(&str, &str); 3] = [("a", "c"), ("j", "d"), ("k", "d")];

/// The paper's graph.
pub fn load() -> Result<(Graph<(), f64>, Names)> {
    let (mut builder, mut names) = (Builder::new(Kind::Undirected), Names::new());
    let edges = Input::from_reader("pang.txt", &include_bytes!("../data/pang.txt")[..]);
    read_edges(edges, &Columns::default(), &mut names, &mut builder)?;
    Ok((builder.build()?, names))
}

pub fn run(out: &mut dyn Write) -> Result {
    let (mut graph, names) = load()?;
    let node = |name: &str| names.find(name).ok_or(format!("there is no node {name}"));
    let mut apsp = Apsp::run(&graph)?;

    for (title, batch) in [
        ("at first", &mut Batch::new()),
        ("insert a - b with weight 2", Batch::new().insert_edge(node("a")?, node("b")?, 2.0)),
        ("remove it", Batch::new().remove_edge(node("a")?, node("b")?)),
    ] {
        let applied = graph.apply(batch)?;
        let distance = &apsp.update(&graph, &applied)?.fields().distance;
        writeln!(
            out,
            "{title}: {} of {} distances changed",
            distance.changes().count(),
            distance.iter().count()
        )?;
        for (from, to) in PAIRS {
            let pair = (node(from)?, node(to)?);
            let path = distance.path(pair).ok_or("there is no path")?;
            let stops = Vec::from_iter(path.into_iter().map(|(_, stop)| names.name(stop).to_string()));
            writeln!(out, "  {from} to {to}: {} by {}", distance[pair], stops.join(" "))?;
        }
    }
    Ok(())
}
