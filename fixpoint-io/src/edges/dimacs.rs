//! DIMACS: `p sp nodes arcs` and then `a tail head weight`, or `p edge nodes edges` and then `e tail head`. The files of
//! the PACE challenges have no letter before an edge.

use fixpoint_core::Kind;

use super::numbered::{Numbered, count, end, next_entry, shown, whole_number, words};
use super::receiver::Receiver;
use super::summary::Weights;
use crate::lines::{Lines, split_lines};
use crate::{Cause, Error};

/// Each problem, and the letter before its edges.
const PROBLEMS: [(&str, &str); 10] = [
    ("sp", "a"),
    ("edge", "e"),
    ("edges", "e"),
    ("col", "e"),
    ("tw", ""),
    ("td", ""),
    ("tdp", ""),
    ("tww", ""),
    ("cep", ""),
    ("ds", ""),
];

/// Whether the first line that is no comment states a problem.
pub(super) fn is_likely(lines: &Lines) -> bool {
    let first = split_lines(lines.sample()).find(|line| !matches!(line.trim_ascii(), [] | [b'c', ..]));
    let words: Vec<_> = words(first.unwrap_or_default()).take(4).collect();
    matches!(words[..], [b"p", problem, nodes, edges] if whole_number(nodes).is_some() && match lead(problem) {
        Some("") => whole_number(edges).is_some(),
        lead => lead.is_some() || matches!(problem, b"max" | b"min"),
    })
}

fn lead(problem: &[u8]) -> Option<&'static str> {
    PROBLEMS.into_iter().find(|(name, _)| name.as_bytes() == problem).map(|(_, lead)| lead)
}

pub(super) fn read(lines: &mut Lines, receiver: &mut Receiver<'_>) -> Result<Weights, Error> {
    let mut has_entry = next_entry(lines, b'c', false)?;
    let (lead, sizes) = problem(&lines.line).map_err(|cause| lines.error(cause))?;
    receiver.start(if lead == "a" { Kind::Directed } else { Kind::Undirected });
    let mut graph = Numbered::new(receiver, "edges", sizes, lines)?;
    if sizes.is_some() {
        has_entry = next_entry(lines, b'c', false)?;
    }
    let mut has_weights = lead == "a";
    while has_entry {
        let mut entry = || {
            let mut words = words(&lines.line).peekable();
            if lead == "e" && words.peek().is_some_and(|word| word == b"n") {
                return Ok(None);
            }
            if !lead.is_empty() && words.next() != Some(lead.as_bytes()) {
                return Err(Cause::Malformed(format!("a line must start with {lead:?} or \"c\"")));
            }
            let (tail, head) = (graph.node(words.next(), "tail")?, graph.node(words.next(), "head")?);
            let is_weighted = lead == "a" || lead == "e" && words.peek().is_some();
            has_weights |= is_weighted;
            let weight = graph.weight(&mut words, is_weighted)?;
            end(words.next())?;
            graph.count().map(|()| Some((tail, head, weight)))
        };
        if let Some((tail, head, weight)) = entry().map_err(|cause| lines.error(cause))? {
            graph.push(tail, head, weight, lines)?;
        }
        has_entry = next_entry(lines, b'c', false)?;
    }
    graph.finish(lines)?;
    Ok(has_weights.then(|| if lead == "a" { "the arcs" } else { "the edges" }.into()))
}

/// The numbers of nodes and edges.
type Sizes = (u64, u64);

/// The letter before the edges, and the sizes unless the file starts with an edge.
fn problem(line: &[u8]) -> Result<(&'static str, Option<Sizes>), Cause> {
    let mut words = words(line);
    let lead = match (words.next(), words.next()) {
        (Some(b"p"), Some(name)) => {
            lead(name).ok_or_else(|| Cause::Unsupported(format!("the DIMACS problem {}", shown(name))))?
        }
        (Some(b"a"), _) => return Ok(("a", None)),
        (Some(b"e"), _) => return Ok(("e", None)),
        _ => return Err(Cause::Missing("line `p sp NODES ARCS`")),
    };
    let sizes = (count(words.next(), "number of nodes")?, count(words.next(), "number of edges")?);
    end(words.next()).map(|()| (lead, Some(sizes)))
}
