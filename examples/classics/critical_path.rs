//! Longest paths: the chain of tasks that decides when a house is finished.

use std::io::Write;

use fixpoint_algorithms::Longest;
use fixpoint_core::{Batch, Error, Graph, Kind, NodeId};

use crate::{Result, round, route};

pub fn run(out: &mut dyn Write) -> Result {
    let names = ["dig", "walls", "roof", "wiring", "paint", "done"];
    let [dig, walls, roof, wiring, paint, done] = [0, 1, 2, 3, 4, 5].map(NodeId);
    // The second task can start this many days after the first has started.
    let waits = [
        (dig, walls, 5u32),
        (walls, roof, 10),
        (walls, wiring, 10),
        (roof, paint, 6),
        (wiring, paint, 4),
        (paint, done, 3),
    ];
    let mut graph = Graph::from_edges(Kind::Directed, waits)?;
    let mut plan = Longest::run(&graph, dig)?;

    for (title, batch) in [
        ("as planned", &mut Batch::new()),
        ("the wiring takes 9 days", Batch::new().insert_edge(wiring, paint, 9)),
        (
            "the digging takes 1 day, and the wiring waits for the paint",
            Batch::new().insert_edge(dig, walls, 1).insert_edge(paint, wiring, 3),
        ),
        (
            "the wiring waits for the paint, and no longer holds it up",
            Batch::new()
                .insert_edge(paint, wiring, 3)
                .remove_edge(wiring, paint)
                .insert_edge(wiring, done, 9),
        ),
    ] {
        writeln!(out, "{title}")?;
        // A batch is refused whole: the digging still takes 5 days afterwards.
        match graph.apply_to(batch, &mut [&mut plan]) {
            Err(Error::Cycle { cycle, .. }) => writeln!(out, "  refused: {}", round(&names, &cycle))?,
            other => drop(other?),
        }
        let (path, days) = plan.answer(&graph)?.critical_path().ok_or("the plan has no start")?;
        writeln!(out, "  {days} days: {}", route(&names, &path))?;
    }
    Ok(())
}
