//! The build order of some packages, as their dependencies gain a cycle and lose it again.
//!
//! Run it with `cargo run --example cycles`.

use std::error::Error;
use std::io::{self, Write};

use fixpoint_algorithms::Condensation;
use fixpoint_core::{Batch, Edge, Fixpoint, Graph, Kind, Node, NodeId};

/// An edge leads from a package to one that needs it. Packages on a cycle are built together.
#[derive(Fixpoint)]
struct Build {
    #[status(start = NodeId(u32::MAX), step = Condensation)]
    group: NodeId,
    /// The most groups that must be built one after another before the package's own.
    #[status(start = 0, rises, along = next_stage)]
    stage: u32,
}

fn next_stage(stage: &u32, edge: Edge<Build>) -> u32 {
    let group = |node: Node<Build>| *node.get(|fields| &fields.group);
    stage + u32::from(group(edge.from()) != group(edge.to()))
}

fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let names = ["libc", "ssl", "curl", "git", "app"];
    let [libc, ssl, curl, git, app] = [0, 1, 2, 3, 4].map(NodeId);
    let needed_by = [(libc, ssl), (ssl, curl), (curl, git), (git, app), (libc, app)];
    let mut graph = Graph::from_edges(Kind::Directed, needed_by.map(|(first, then)| (first, then, ())))?;
    let mut build = Build::run(&graph)?;

    for (title, batch) in [
        ("at first", &mut Batch::new()),
        ("ssl comes to need git", Batch::new().insert_edge(git, ssl, ())),
        ("curl drops ssl", Batch::new().remove_edge(ssl, curl)),
    ] {
        writeln!(out, "{title}")?;
        graph.apply_to(batch, &mut [&mut build])?;
        let answer = build.answer(&graph)?;
        for group in answer.group.step().order() {
            let members = answer.group.iter().filter(|&(_, &other)| other == group);
            let members = Vec::from_iter(members.map(|(node, _)| names[node.index()]));
            writeln!(out, "  stage {}: {}", answer.stage[group], members.join(" + "))?;
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut io::stdout())
}

#[cfg(test)]
#[path = "tests/cycles.rs"]
mod tests;
