//! What the formats share that declare their sizes and number their nodes from 1.

use super::receiver::Receiver;
use crate::error::excerpt;
use crate::lines::Lines;
use crate::names::{MAX_DIGITS, Spelling};
use crate::{Cause, Error, Name};

/// The most edges that a file may declare.
const EDGE_LIMIT: u64 = 1 << 40;
/// A file may declare this many nodes, and [`NODES_PER_EDGE`] more for each edge.
const SPARE_NODES: u64 = 1 << 24;
const NODES_PER_EDGE: u64 = 16;

/// Passes on the nodes in their order, and then the edges.
///
/// A declared size allocates nothing. The nodes are made once there are enough edges to vouch for them, or at the
/// end of a file that is complete, and the edges wait until then.
pub(super) struct Numbered<'a, 'b> {
    receiver: &'a mut Receiver<'b>,
    /// The nodes and the edges, unless the file has lost the line that declares them.
    declared: Option<(u64, Tally)>,
    /// The edges that wait, with their lines.
    waiting: Option<Vec<(u64, u64, f64, u64)>>,
}

/// Refuses sizes beyond the limits.
pub(super) fn check_sizes(nodes: u64, edges: u64) -> Result<(), Cause> {
    if edges > EDGE_LIMIT {
        return Err(Cause::TooLarge { what: "edges", declared: edges, limit: EDGE_LIMIT });
    }
    let limit = (SPARE_NODES + NODES_PER_EDGE * edges).min(u64::from(u32::MAX) - 1);
    if nodes > limit { Err(Cause::TooLarge { what: "nodes", declared: nodes, limit }) } else { Ok(()) }
}

impl<'a, 'b> Numbered<'a, 'b> {
    /// For the `sizes` that the current line declares: those of the nodes, and of `what` the format calls edges.
    pub fn new(
        receiver: &'a mut Receiver<'b>,
        what: &'static str,
        sizes: Option<(u64, u64)>,
        lines: &Lines,
    ) -> Result<Self, Error> {
        sizes
            .map_or(Ok(()), |(nodes, edges)| check_sizes(nodes, edges))
            .map_err(|cause| lines.error(cause))?;
        let declared = sizes.map(|(nodes, edges)| (nodes, Tally::new(what, edges, lines)));
        Ok(Self { receiver, declared, waiting: sizes.map(|_| Vec::new()) })
    }

    fn nodes(&self) -> u64 {
        self.declared.as_ref().map_or(10u64.pow(MAX_DIGITS as u32) - 1, |(nodes, _)| *nodes)
    }

    /// The number of a node.
    pub fn node(&self, word: Option<&[u8]>, role: &'static str) -> Result<u64, Cause> {
        let (number, nodes) = (count(word, role)?, self.nodes());
        if number <= nodes && (number > 0 || self.declared.is_none()) {
            Ok(number)
        } else {
            Err(Cause::NoSuchNode { number, nodes })
        }
    }

    /// The next word as a weight if the format `has_one`, and else 1. Fortran writes `D` for `E`.
    pub fn weight<'w>(
        &self,
        words: &mut impl Iterator<Item = &'w [u8]>,
        has_one: bool,
    ) -> Result<f64, Cause> {
        let Some(word) = has_one.then(|| words.next()) else { return Ok(1.0) };
        let text = str::from_utf8(word.ok_or(Cause::Missing("weight"))?).map_err(|_| Cause::NotText)?;
        self.receiver
            .weight(text)
            .or_else(|cause| self.receiver.weight(&text.replacen(['D', 'd'], "e", 1)).or(Err(cause)))
    }

    /// Counts one of the edges that were declared.
    pub fn count(&mut self) -> Result<(), Cause> {
        self.declared.as_mut().map_or(Ok(()), |(_, edges)| edges.add())
    }

    /// Takes an edge of the current line.
    pub fn push(&mut self, tail: u64, head: u64, weight: f64, lines: &Lines) -> Result<(), Error> {
        let nodes = self.nodes();
        let Some(waiting) = &mut self.waiting else {
            return self.receiver.named(name(tail), name(head), weight).map_err(|cause| lines.error(cause));
        };
        waiting.push((tail, head, weight, lines.number));
        if waiting.len() as u64 * NODES_PER_EDGE >= nodes { self.flush(lines) } else { Ok(()) }
    }

    /// Refuses a file that has had fewer edges than it declares.
    pub fn finish(mut self, lines: &Lines) -> Result<(), Error> {
        self.declared.iter().try_for_each(|(_, edges)| edges.finish(lines))?;
        self.flush(lines)
    }

    /// Makes the nodes and passes on the edges that wait.
    fn flush(&mut self, lines: &Lines) -> Result<(), Error> {
        let Some(waiting) = self.waiting.take() else { return Ok(()) };
        for number in 1..=self.nodes() {
            self.receiver.node(name(number)).map_err(|cause| lines.error(cause))?;
        }
        waiting.into_iter().try_for_each(|(tail, head, weight, line)| {
            self.receiver.named(name(tail), name(head), weight).map_err(|cause| lines.error_at(line, cause))
        })
    }
}

fn name(number: u64) -> Name<'static> {
    Name(Spelling::Number(number))
}

/// How many of something a file declares, and how many it has had.
pub(super) struct Tally {
    what: &'static str,
    declared: u64,
    pub found: u64,
    line: u64,
}

impl Tally {
    /// For a declaration on the current line.
    pub fn new(what: &'static str, declared: u64, lines: &Lines) -> Self {
        Self { what, declared, found: 0, line: lines.number }
    }

    pub fn is_full(&self) -> bool {
        self.found == self.declared
    }

    pub fn add(&mut self) -> Result<(), Cause> {
        if self.is_full() {
            return Err(Cause::Surplus { what: self.what, declared: self.declared });
        }
        self.found += 1;
        Ok(())
    }

    pub fn finish(&self, lines: &Lines) -> Result<(), Error> {
        let Self { what, declared, found, line } = *self;
        if self.is_full() {
            Ok(())
        } else {
            Err(lines.error_at(line, Cause::Shortfall { what, declared, found }))
        }
    }
}

/// Moves to the next line that is no comment, and is not blank unless blank lines `count`.
pub(super) fn next_entry(lines: &mut Lines, comment: u8, count: bool) -> Result<bool, Error> {
    while lines.next_line().map_err(|cause| lines.error(cause))? {
        if lines.line.trim_ascii_start().first().map_or(count, |&first| first != comment) {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(super) fn whole_number(word: &[u8]) -> Option<u64> {
    let digit = |byte: &u8| char::from(*byte).to_digit(10);
    word.iter().try_fold(0u64, |number, byte| number.checked_mul(10)?.checked_add(digit(byte)?.into()))
}

/// A word that must be there and be a whole number. `role` is what an error calls it.
pub(super) fn count(word: Option<&[u8]>, role: &'static str) -> Result<u64, Cause> {
    let word = word.ok_or(Cause::Missing(role))?;
    whole_number(word).ok_or_else(|| {
        Cause::Malformed(format!("the {role} {} is not a whole number of 64 bits", shown(word)))
    })
}

/// The runs of a line between blanks.
pub(super) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// Refuses a word where the line should have ended.
pub(super) fn end(word: Option<&[u8]>) -> Result<(), Cause> {
    word.map_or(Ok(()), |word| Err(Cause::Malformed(format!("the line should end before {}", shown(word)))))
}

pub(super) fn shown(word: &[u8]) -> String {
    format!("{:?}", excerpt(&String::from_utf8_lossy(word)))
}
