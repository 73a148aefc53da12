//! DIMACS: `p sp nodes arcs` and then `a tail head weight`, or `p edge nodes edges` and then `e tail head`.

use fixpoint_core::Kind;

use super::detect::words;
use super::numbered::{Numbered, Tally, count, end, next_entry, shown, weight, whole_number};
use super::sink::{Receiver, Sink};
use super::summary::Weights;
use crate::lines::{Lines, split_lines};
use crate::{Cause, Error, Weight};

/// Whether the first line that is no comment states a problem.
pub(super) fn has_problem(text: &[u8]) -> bool {
    let first = split_lines(text).find(|line| !matches!(line.trim_ascii(), [] | [b'c', ..]));
    let words: Vec<_> = words(first.unwrap_or_default()).take(4).collect();
    matches!(words[..], [b"p", b"sp" | b"edge" | b"edges" | b"col" | b"max" | b"min", nodes, _] if whole_number(nodes).is_some())
}

pub(super) fn read<W: Weight>(
    lines: &mut Lines,
    receiver: &mut Receiver<'_, impl Sink<W>>,
) -> Result<Weights, Error> {
    next_entry(lines, b'c', false)?;
    let (kind, nodes, edges) = problem(&lines.line).map_err(|cause| lines.error(cause))?;
    let (has_arcs, lead) = if kind == Kind::Directed { (true, b"a") } else { (false, b"e") };
    receiver.start(kind);
    let mut graph = Numbered::new(receiver, nodes, edges).map_err(|cause| lines.error(cause))?;
    let mut tally = Tally::new("edges", edges, lines);
    while next_entry(lines, b'c', false)? {
        let mut entry = || {
            let mut words = words(&lines.line);
            if words.next() != Some(lead) {
                return Err(Cause::Malformed(format!("a line must start with {} or \"c\"", shown(lead))));
            }
            let (tail, head) = (graph.node(words.next(), "tail")?, graph.node(words.next(), "head")?);
            let weight = weight(&mut words, has_arcs)?;
            end(words.next())?;
            tally.add().map(|()| (tail, head, weight))
        };
        let (tail, head, weight) = entry().map_err(|cause| lines.error(cause))?;
        graph.push(tail, head, weight, lines)?;
    }
    tally.finish(lines)?;
    graph.flush(lines)?;
    Ok(has_arcs.then(|| "the arcs".into()))
}

fn problem(line: &[u8]) -> Result<(Kind, u64, u64), Cause> {
    let mut words = words(line);
    let kind = match (words.next(), words.next()) {
        (Some(b"p"), Some(b"sp")) => Kind::Directed,
        (Some(b"p"), Some(b"edge" | b"edges" | b"col")) => Kind::Undirected,
        (Some(b"p"), Some(other)) => {
            return Err(Cause::Unsupported(format!("the DIMACS problem {}", shown(other))));
        }
        _ => return Err(Cause::Missing("line `p sp NODES ARCS`")),
    };
    let (nodes, edges) = (count(words.next(), "number of nodes")?, count(words.next(), "number of edges")?);
    end(words.next()).map(|()| (kind, nodes, edges))
}
