//! Constant propagation: which registers hold a known number after each instruction, while the program is edited.
//!
//! Run it with `cargo run --example constants`.

use std::error::Error;
use std::io::{self, Write};

use fixpoint_core::lattice::{Flat, Join};
use fixpoint_core::{Batch, Builder, Fixpoint, Inputs, Kind};

const REGISTERS: [&str; 3] = ["x", "y", "z"];
const X: usize = 0;
const Y: usize = 1;
const Z: usize = 2;

/// The first register is the one written.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Instruction {
    #[default]
    Jump,
    Set(usize, i64),
    Add(usize, usize, usize),
}

/// A node is an instruction, an edge leads to one that may run next, and the source is the entry. There is one
/// variable for each instruction and register.
#[derive(Fixpoint)]
#[fixpoint(node = Instruction, sources)]
struct Constants {
    #[status(per = key, keys = |_| REGISTERS.len(), reads = |_, _| 0..REGISTERS.len())]
    #[status(start = Flat::Unknown, rises, update = execute)]
    after: Flat<i64>,
}

fn execute(inputs: Inputs<Constants, Flat<i64>>) -> Flat<i64> {
    let node = inputs.node();
    let on_entry = if node.is_source() { Flat::Any } else { Flat::Unknown };
    let before = |register| inputs.of_key(register).values().fold(on_entry, |all, value| all.join(value));
    match *node.data() {
        Instruction::Set(target, number) if target == node.key() => Flat::Exactly(number),
        Instruction::Add(target, left, right) if target == node.key() => {
            match (before(left), before(right)) {
                (Flat::Exactly(left), Flat::Exactly(right)) => Flat::Exactly(left.wrapping_add(right)),
                (Flat::Unknown, _) | (_, Flat::Unknown) => Flat::Unknown,
                _ => Flat::Any,
            }
        }
        _ => before(node.key()),
    }
}

fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    use Instruction::{Add, Jump, Set};

    // 0: x = 1; 1: if … { 2: y = 2 } else { 3: y = x + x }; 4: z = x + y
    let program = [Set(X, 1), Jump, Set(Y, 2), Add(Y, X, X), Add(Z, X, Y)];
    let mut builder = Builder::new(Kind::Directed);
    for (line, instruction) in (0..).zip(program) {
        builder.set_node(line, instruction);
    }
    for (line, next) in [(0, 1), (1, 2), (1, 3), (2, 4), (3, 4)] {
        builder.insert_edge(line, next, ());
    }
    let mut graph = builder.build()?;
    let mut constants = Constants::run(&graph, 0)?;
    for ((line, register), value) in constants.answer(&graph)?.after.iter() {
        if let Flat::Exactly(number) = value {
            writeln!(out, "after line {line}, {} is {number}", REGISTERS[register])?;
        }
    }

    for (title, batch) in [
        ("make line 2 `y = 5`", Batch::new().set_node(2, Set(Y, 5))),
        ("delete the `else` branch", Batch::new().remove_node(3)),
        ("loop on `y = x + y` at line 4", Batch::new().set_node(4, Add(Y, X, Y)).insert_edge(4, 4, ())),
        ("run it only once", Batch::new().remove_edge(4, 4)),
    ] {
        let applied = graph.apply(batch)?;
        let mut changes: Vec<_> = constants.update(&graph, &applied)?.fields().after.changes().collect();
        changes.sort_by_key(|change| change.variable);
        writeln!(out, "\n{title}")?;
        for change in changes {
            if let ((line, register), Some(old), Some(new)) = (change.variable, change.old, change.new) {
                writeln!(out, "  {} after line {line}: {old:?} -> {new:?}", REGISTERS[register])?;
            }
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut io::stdout())
}

#[cfg(test)]
#[path = "tests/constants.rs"]
mod tests;
