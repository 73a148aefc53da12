//! Reaching definitions: which assignments may still hold when a statement runs, while the program is edited.
//!
//! Run it with `cargo run --example reaching`.

use std::collections::BTreeSet;
use std::error::Error;
use std::io::{self, Write};

use fixpoint_core::{Batch, Builder, Edge, Fixpoint, Kind, NodeId};

/// Each a name, and the line that assigns to it.
type Definitions = BTreeSet<(&'static str, NodeId)>;

/// A node is a line of the program, and an edge leads to a line that may run next.
#[derive(Fixpoint)]
#[fixpoint(node = &'static str)]
struct Reaching {
    #[status(start = Definitions::new(), rises, along = transfer)]
    before: Definitions,
}

/// An assignment kills the other definitions of its name, and adds its own.
fn transfer(before: &Definitions, edge: Edge<Reaching>) -> Definitions {
    let mut after = before.clone();
    if let Some((assigned, _)) = edge.from().data().split_once(" = ") {
        after.retain(|&(name, _)| name != assigned);
        after.insert((assigned, edge.from().id()));
    }
    after
}

fn show(definitions: &Definitions) -> String {
    let names: Vec<_> = definitions.iter().map(|(name, line)| format!("{name}@{line}")).collect();
    format!("{{{}}}", names.join(", "))
}

fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let program = ["sum = 0", "i = 0", "while i < 10", "log(i)", "i = i + 1", "return sum"];
    let mut builder = Builder::new(Kind::Directed);
    for (line, text) in (0..).zip(program) {
        builder.set_node(line, text);
    }
    for (line, next) in [(0, 1), (1, 2), (2, 3), (3, 4), (4, 2), (2, 5)] {
        builder.insert_edge(line, next, ());
    }
    let mut graph = builder.build()?;
    let mut reaching = Reaching::run(&graph)?;
    for (line, definitions) in reaching.answer(&graph)?.before.iter() {
        writeln!(out, "{line}: {:<14} reached by {}", program[line.index()], show(definitions))?;
    }

    for (title, batch) in [
        ("make line 3 `sum = sum + i`", Batch::new().set_node(3, "sum = sum + i")),
        ("leave the loop after one round", Batch::new().remove_edge(4, 2).insert_edge(4, 5, ())),
        ("delete line 1", Batch::new().remove_node(1).insert_edge(0, 2, ())),
    ] {
        let applied = graph.apply(batch)?;
        let mut changes: Vec<_> = reaching.update(&graph, &applied)?.fields().before.changes().collect();
        changes.sort_by_key(|change| change.variable);
        writeln!(out, "\n{title}")?;
        for change in changes {
            if let (Some(old), Some(new)) = (change.old, change.new) {
                writeln!(out, "  line {}: {} -> {}", change.variable, show(old), show(new))?;
            }
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut io::stdout())
}

#[cfg(test)]
#[path = "tests/reaching.rs"]
mod tests;
