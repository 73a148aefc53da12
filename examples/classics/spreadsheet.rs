//! A circuit: a spreadsheet that evaluates only the cells that an edit can change, and rejects a circular reference.

use std::io::Write;

use fixpoint_algorithms::{Circuit, Gate};
use fixpoint_core::{Batch, Error, Graph, Kind, NodeId};

use crate::{Result, round};

#[derive(Clone, Default, PartialEq)]
enum Cell {
    #[default]
    Empty,
    Number(f64),
    Sum(Vec<NodeId>),
    Product(Vec<NodeId>),
    AtMost(NodeId, f64),
}

impl Gate for Cell {
    type Output = f64;

    fn operands(&self) -> Vec<NodeId> {
        match self {
            Self::Empty | Self::Number(_) => Vec::new(),
            Self::Sum(cells) | Self::Product(cells) => cells.clone(),
            Self::AtMost(cell, _) => vec![*cell],
        }
    }

    fn evaluate(&self, operands: &[Option<&f64>]) -> f64 {
        let values = operands.iter().map(|value| value.copied().unwrap_or(0.0));
        match *self {
            Self::Empty => 0.0,
            Self::Number(number) => number,
            Self::Sum(_) => values.sum(),
            Self::Product(_) => values.product(),
            Self::AtMost(_, cap) => values.fold(cap, f64::min),
        }
    }
}

pub fn run(out: &mut dyn Write) -> Result {
    let names = ["nights", "rate", "hotel", "allowed", "train", "claim"];
    let [nights, rate, hotel, allowed, train, claim] = [0, 1, 2, 3, 4, 5].map(NodeId);
    let mut sheet = Graph::<Cell, ()>::new(Kind::Directed);
    let mut values = Circuit::run(&sheet)?;

    for (title, batch) in [
        (
            "fill in the sheet",
            Batch::new()
                .set_node(nights, Cell::Number(2.0))
                .set_node(rate, Cell::Number(90.0))
                .set_node(hotel, Cell::Product(vec![nights, rate]))
                .set_node(allowed, Cell::AtMost(hotel, 250.0))
                .set_node(train, Cell::Number(60.0))
                .set_node(claim, Cell::Sum(vec![allowed, train])),
        ),
        ("nights = 3", Batch::new().set_node(nights, Cell::Number(3.0))),
        ("rate = claim + train", Batch::new().set_node(rate, Cell::Sum(vec![claim, train]))),
        // The cap hides this edit from the claim, which is not evaluated.
        ("nights = 4", Batch::new().set_node(nights, Cell::Number(4.0))),
    ] {
        writeln!(out, "{title}")?;
        match sheet.apply_to(batch, &mut [&mut values]) {
            Err(Error::Cycle { cycle, .. }) => {
                writeln!(out, "  refused: circular reference {}", round(&names, &cycle))?;
                continue;
            }
            other => drop(other?),
        }
        let answer = values.answer(&sheet)?;
        let cells = answer.output.iter().map(|(cell, value)| format!("{} {value}", names[cell.index()]));
        writeln!(out, "  {}", Vec::from_iter(cells).join(", "))?;
        writeln!(out, "  evaluated {} cells", answer.work().evaluated)?;
    }
    Ok(())
}
