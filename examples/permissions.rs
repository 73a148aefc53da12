//! Permissions inherited through nested groups, and why someone has one.
//!
//! Run it with `cargo run --example permissions`.

use std::error::Error;
use std::io::{self, Write};

use fixpoint_core::{Answer, Batch, Builder, Fixpoint, Kind, NodeId};

const RIGHTS: [&str; 3] = ["read", "write", "deploy"];

/// A node is a user or a group, with the rights granted to it. An edge leads from a member to its group, so rights
/// flow against the edges. Groups may contain each other.
#[derive(Fixpoint)]
#[fixpoint(node = Vec<&'static str>)]
struct Permissions {
    #[status(per = key, keys = |_| RIGHTS.len(), start = false, rises, from = outgoing)]
    #[status(seed = |node| node.data().contains(&RIGHTS[node.key()]), along = |allowed, _| *allowed)]
    allowed: bool,
}

/// The memberships that give `holder` a right, from the holder to whoever was granted it.
fn explain(answer: Answer<Permissions>, holder: NodeId, right: usize) -> Result<Vec<NodeId>, Box<dyn Error>> {
    let mut chain = vec![holder];
    while let [(group, _)] = answer.why(|fields| &fields.allowed, (chain[chain.len() - 1], right))?[..] {
        chain.push(group);
    }
    Ok(chain)
}

fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let names = ["intern", "developer", "backend", "engineering", "staff", "on-call"];
    let [intern, developer, backend, engineering, staff, on_call] = [0, 1, 2, 3, 4, 5].map(NodeId);
    let mut builder = Builder::new(Kind::Directed);
    builder
        .set_node(staff, vec!["read"])
        .set_node(engineering, vec!["write"])
        .set_node(on_call, vec!["deploy"]);
    for (member, group) in
        [(intern, staff), (developer, backend), (backend, engineering), (engineering, staff)]
    {
        builder.insert_edge(member, group, ());
    }
    let mut graph = builder.build()?;
    let mut permissions = Permissions::run(&graph)?;

    for (title, batch) in [
        ("the intern joins backend", Batch::new().insert_edge(intern, backend, ())),
        ("backend joins on-call", Batch::new().insert_edge(backend, on_call, ())),
        ("on-call joins backend", Batch::new().insert_edge(on_call, backend, ())),
        // Each of the two groups is in the other, yet neither keeps the other's rights alive.
        ("backend leaves engineering", Batch::new().remove_edge(backend, engineering)),
        ("on-call is no longer granted deploy", Batch::new().set_node(on_call, vec![])),
    ] {
        let applied = graph.apply(batch)?;
        let answer = permissions.update(&graph, &applied)?;
        let mut changes: Vec<_> = answer.allowed.changes().collect();
        changes.sort_by_key(|change| change.variable);
        writeln!(out, "{title}")?;
        for change in changes {
            let (holder, right) = change.variable;
            if change.new == Some(&true) {
                let chain: Vec<_> =
                    explain(answer, holder, right)?.iter().map(|node| names[node.index()]).collect();
                writeln!(out, "  {} gains {}: {}", chain[0], RIGHTS[right], chain.join(" in "))?;
            } else if change.old == Some(&true) {
                writeln!(out, "  {} loses {}", names[holder.index()], RIGHTS[right])?;
            }
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut io::stdout())
}

#[cfg(test)]
#[path = "tests/permissions.rs"]
mod tests;
