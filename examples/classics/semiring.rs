//! A semiring of your own: the days of the week on which a trip can be made, all on one day.

use std::io::Write;

use fixpoint_algorithms::{Paths, Semiring};
use fixpoint_core::{Batch, Graph, Kind, NodeId};

use crate::Result;

/// A bit for each day, with Monday's the highest. A trip needs all its ferries to sail, and any trip will do.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Days(u8);

impl Semiring for Days {
    fn zero() -> Self {
        Self(0)
    }

    fn one() -> Self {
        Self(0b111_1111)
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0 | other.0)
    }

    fn times(&self, ferry: &Self) -> Self {
        Self(self.0 & ferry.0)
    }
}

fn spell(days: Days) -> String {
    "MTWTFSS"
        .chars()
        .zip(0..)
        .map(|(letter, day)| if days.0 >> (6 - day) & 1 == 1 { letter } else { '-' })
        .collect()
}

pub fn run(out: &mut dyn Write) -> Result {
    let names = ["port", "north isle", "south isle", "lighthouse"];
    let [port, north, south, lighthouse] = [0, 1, 2, 3].map(NodeId);
    let (weekdays, weekends) = (Days(0b111_1100), Days(0b000_0011));
    let ferries = [(port, north, weekdays), (port, south, weekends), (south, lighthouse, Days(0b101_0101))];
    let mut graph = Graph::from_edges(Kind::Undirected, ferries)?;
    let mut trips = Paths::run(&graph, port)?;

    for (title, batch) in [
        ("in spring", &mut Batch::new()),
        ("a daily ferry joins the isles", Batch::new().insert_edge(north, south, Days::one())),
        ("the weekend ferry stops", Batch::new().remove_edge(port, south)),
    ] {
        writeln!(out, "{title}")?;
        let applied = graph.apply(batch)?;
        let answer = trips.update(&graph, &applied)?;
        for place in [north, south, lighthouse] {
            writeln!(out, "  {} {}", spell(answer.sum[place].0), names[place.index()])?;
        }
    }
    Ok(())
}
