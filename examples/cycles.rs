//! When each package of a build is done, as their dependencies gain a cycle and lose it again.
//!
//! Run it with `cargo run --example cycles`.

use std::error::Error;
use std::io::{self, Write};

use fixpoint_algorithms::{ByComponent, Summary};
use fixpoint_core::{Batch, Builder, Fixpoint, Kind, Node, NodeId};

/// A package has its minutes to build, and an edge to each that it needs.
#[derive(Fixpoint)]
#[fixpoint(node = u32)]
struct Build {
    #[status(step = ByComponent, from = outgoing)]
    done: u32,
}

impl Summary for Build {
    /// Packages on a cycle are built as one job, which begins when all that it needs is done.
    fn summarize(packages: &[Node<Self>], needs: &[&u32]) -> u32 {
        let begins = needs.iter().map(|&&done| done).max().unwrap_or(0);
        begins + packages.iter().map(|package| package.data()).sum::<u32>()
    }
}

fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let (names, mut builder) = (["app", "git", "curl", "ssl", "libc"], Builder::new(Kind::Directed));
    let [app, git, curl, ssl, libc] = [0, 1, 2, 3, 4].map(NodeId);
    for (package, minutes) in [(app, 1), (git, 3), (curl, 2), (ssl, 5), (libc, 9)] {
        builder.set_node(package, minutes);
    }
    for (package, need) in [(app, git), (app, libc), (git, curl), (curl, ssl), (ssl, libc)] {
        builder.insert_edge(package, need, ());
    }
    let mut graph = builder.build()?;
    let mut build = Build::run(&graph)?;

    for (title, batch) in [
        ("at first", &mut Batch::new()),
        ("ssl comes to need git", Batch::new().insert_edge(ssl, git, ())),
        ("curl drops ssl", Batch::new().remove_edge(curl, ssl)),
    ] {
        writeln!(out, "{title}")?;
        graph.apply_to(batch, &mut [&mut build])?;
        let done = &build.answer(&graph)?.fields().done;
        let jobs = done.step().components();
        for job in jobs.order() {
            let packages = graph.view().nodes().filter(|&package| jobs.of(package) == Some(job));
            let packages = Vec::from_iter(packages.map(|package| names[package.index()]));
            writeln!(out, "  after {:2} minutes: {}", done[job], packages.join(" + "))?;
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
