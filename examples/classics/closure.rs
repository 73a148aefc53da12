//! Transitive closure: all that each package needs, directly or not.

use std::io::Write;

use fixpoint_algorithms::Reach;
use fixpoint_core::{Batch, Graph, Kind, NodeId};

use crate::Result;

pub fn run(out: &mut dyn Write) -> Result {
    let names = ["app", "web", "store", "tls", "log"];
    let [app, web, store, tls, log] = [0, 1, 2, 3, 4].map(NodeId);
    let needs = [(app, web, ()), (app, store, ()), (web, tls, ()), (store, log, ())];
    let mut graph = Graph::from_edges(Kind::Directed, needs)?;
    let mut reach = Reach::run(&graph)?;
    writeln!(out, "app needs tls: {}", reach.answer(&graph)?.reaches(app, tls))?;

    for (title, batch) in [
        ("log starts to use web", Batch::new().insert_edge(log, web, ())),
        ("web starts to use log, which makes a cycle", Batch::new().insert_edge(web, log, ())),
        ("web drops tls", Batch::new().remove_edge(web, tls)),
    ] {
        writeln!(out, "{title}")?;
        let applied = graph.apply(batch)?;
        let targets = &reach.update(&graph, &applied)?.fields().targets;
        let mut changed = Vec::from_iter(targets.changes().map(|change| change.variable));
        changed.sort();
        for package in changed {
            // Every node reaches itself.
            let others = targets[package].iter().filter(|&index| index != package.index());
            let needed = Vec::from_iter(others.map(|index| names[index]));
            writeln!(out, "  {} now needs {}", names[package.index()], needed.join(", "))?;
        }
    }
    Ok(())
}
