//! The classic path problems, one in each module.
//!
//! Run them all with `cargo run --example classics`, or some with `cargo run --example classics -- recipes sql`.

use std::error::Error;
use std::io::{self, Write};

use fixpoint_core::NodeId;

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;
type Run = fn(&mut dyn Write) -> Result;

/// Declares each module as an example, with a snapshot test of what its `run` prints.
macro_rules! examples {
    ($($name:ident),*) => {
        const EXAMPLES: &[(&str, Run)] = &[$((stringify!($name), $name::run)),*];

        #[cfg(test)]
        mod output {$(
            #[test]
            fn $name() {
                let mut out = Vec::new();
                crate::$name::run(&mut out).unwrap();
                insta::assert_snapshot!(String::from_utf8(out).unwrap());
            }
        )*}
    };
}

mod all_pairs;
mod arbitrage;
mod closure;
mod critical_path;
mod recipes;
mod semiring;
mod spreadsheet;
mod sql;
#[cfg(test)]
mod sql_tests;

examples!(all_pairs, arbitrage, closure, critical_path, recipes, semiring, spreadsheet, sql);

/// Spells a path by its nodes' names.
fn route<'a>(names: &[&str], nodes: impl IntoIterator<Item = &'a NodeId>) -> String {
    Vec::from_iter(nodes.into_iter().map(|node| names[node.index()])).join(" -> ")
}

/// Spells a cycle, back to where it starts.
fn round(names: &[&str], cycle: &[NodeId]) -> String {
    route(names, cycle.iter().chain(cycle.first()))
}

fn main() -> Result {
    let known = Vec::from_iter(EXAMPLES.iter().map(|&(name, _)| name));
    let wanted = Vec::from_iter(std::env::args().skip(1));
    if let Some(unknown) = wanted.iter().find(|name| !known.contains(&name.as_str())) {
        return Err(format!("there is no example {unknown}: choose from {}", known.join(", ")).into());
    }
    let out = &mut io::stdout();
    for (name, run) in EXAMPLES {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            writeln!(out, "== {name}")?;
            run(out)?;
        }
    }
    Ok(())
}
