//! The pointer facts of a C program, as the Soufflé project's examples have them.

use std::collections::{BTreeSet, HashMap};
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, Result};

/// The object that stands for all that external functions return.
pub const EXTERNAL: u32 = 0;

/// Objects are numbered first, and variables after them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fact {
    /// `variable = &object`
    Address { variable: u32, object: u32 },
    /// `to = from`
    Copy { from: u32, to: u32 },
    /// `to = *pointer`
    Load { to: u32, pointer: u32 },
    /// `*pointer = from`
    Store { from: u32, pointer: u32 },
    /// `result = external(argument)`, which may return whatever it can reach.
    Call { argument: u32, result: u32 },
}

pub struct Program {
    pub facts: Vec<Fact>,
    pub variables: std::ops::Range<u32>,
}

fn pairs(folder: &Path, relation: &str) -> Result<Vec<(String, String)>> {
    let path = folder.join(format!("{relation}.facts.gz"));
    let file = std::fs::File::open(&path).with_context(|| path.display().to_string())?;
    let pair = |(index, line): (usize, std::io::Result<String>)| {
        let place = || format!("{}, line {}", path.display(), index + 1);
        let line = line.with_context(place)?;
        let (first, second) = line.split_once('\t').with_context(|| place() + ": expected two columns")?;
        Ok((first.to_owned(), second.to_owned()))
    };
    BufReader::new(flate2::read::GzDecoder::new(file)).lines().enumerate().map(pair).collect()
}

fn number(numbers: &mut HashMap<String, u32>, name: &str, first: u32) -> u32 {
    let next = first + numbers.len() as u32;
    *numbers.entry(name.to_owned()).or_insert(next)
}

impl Program {
    pub fn read(folder: &Path) -> Result<Self> {
        let (mut objects, mut variables, mut addresses) = (HashMap::new(), HashMap::new(), Vec::new());
        for relation in ["HeapAlloc", "StackAlloc", "Global"] {
            for (variable, object) in pairs(folder, relation)? {
                addresses.push((variable, number(&mut objects, &object, EXTERNAL + 1)));
            }
        }
        let first = EXTERNAL + 1 + objects.len() as u32;
        let mut variable = |name: &str| number(&mut variables, name, first);
        let mut facts = BTreeSet::from_iter(
            addresses.into_iter().map(|(name, object)| Fact::Address { variable: variable(&name), object }),
        );
        for (relation, fact) in [
            ("DirectFlow", (|from, to| Fact::Copy { from, to }) as fn(u32, u32) -> Fact),
            ("Load", |to, pointer| Fact::Load { to, pointer }),
            ("Store", |from, pointer| Fact::Store { from, pointer }),
            ("ExtReturn", |argument, result| Fact::Call { argument, result }),
        ] {
            facts.extend(
                pairs(folder, relation)?.iter().map(|(one, other)| fact(variable(one), variable(other))),
            );
        }
        Ok(Self { facts: facts.into_iter().collect(), variables: first..first + variables.len() as u32 })
    }
}
