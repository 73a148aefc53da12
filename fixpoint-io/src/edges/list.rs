//! Reading a table of edges on several threads.

use super::Columns;
use super::chunk::Chunk;
use super::layout::{Opened, open};
use super::numbered::whole_number;
use super::sink::{Receiver, Sink};
use super::summary::Weights;
use crate::lines::Lines;
use crate::table::Table;
use crate::{Error, Format, Weight};

pub(super) fn read<W: Weight>(
    lines: &mut Lines,
    columns: &Columns,
    receiver: &mut Receiver<'_, impl Sink<W>>,
) -> Result<(Format, Weights), Error> {
    let Opened { layout, preamble, format, weights, table } = open::<W>(lines, columns, None)?;
    receiver.start(layout.kind);
    let round = || (0..(4 * rayon::current_num_threads()).min(32)).map(|_| Chunk::new()).collect::<Vec<_>>();
    let (mut unparsed, mut parsed) = (round(), round());
    let (layout, mut size, mut edges) = (&layout, lines.text.size, 0);
    loop {
        rayon::in_place_scope(|scope| {
            for chunk in unparsed.iter_mut().filter(|chunk| !chunk.is_empty()) {
                scope.spawn(move |_| chunk.parse(layout));
            }
            for chunk in &mut parsed {
                if let Some(size) = size.take_if(|_| !chunk.is_empty() && chunk.failure.is_none()) {
                    receiver.sink.reserve(estimate(chunk, size));
                }
                if !chunk.is_empty() {
                    deliver(chunk, lines, receiver)?;
                    edges += chunk.edges.len() as u64;
                }
                chunk.failure = lines.read_run(&mut chunk.text).err();
            }
            Ok(())
        })?;
        std::mem::swap(&mut unparsed, &mut parsed);
        if unparsed[0].is_empty() && parsed[0].is_empty() {
            break;
        }
    }
    preamble.check(edges, lines)?;
    doubt_counts(&table, edges, lines);
    Ok((format, weights))
}

/// The edges in a file of `size` bytes that goes on like `chunk`. It is capped, since the file may well not.
fn estimate<W>(chunk: &Chunk<W>, size: u64) -> usize {
    (1.05 * size as f64 * chunk.edges.len() as f64 / chunk.text.len() as f64).min((1 << 28) as f64) as usize
}

/// Numbers the ends of a parsed chunk's edges and passes them on.
fn deliver<W: Weight>(
    chunk: &mut Chunk<W>,
    lines: &mut Lines,
    receiver: &mut Receiver<'_, impl Sink<W>>,
) -> Result<(), Error> {
    let error = |line: u32, cause| lines.error_at(lines.number + u64::from(line) + 1, cause);
    for edge in &chunk.edges {
        let (tail, head) = (chunk.texts.get(edge.tail), chunk.texts.get(edge.head));
        receiver.named(tail, head, edge.weight).map_err(|cause| error(edge.line, cause))?;
    }
    if let Some(cause) = chunk.failure.take() {
        return Err(error(chunk.lines, cause));
    }
    lines.number += u64::from(chunk.lines);
    Ok(())
}

/// Reports a first row that may be `nodes edges`: it counts the other rows, and no node there is beyond it.
fn doubt_counts(table: &Table, edges: u64, lines: &Lines) {
    let number = |cell: &str| whole_number(cell.as_bytes());
    if let [first, _, _, _, ..] = &table.rows[..]
        && let [Some(nodes), Some(count)] = first.fields.iter().map(number).collect::<Vec<_>>()[..]
        && table.header.is_none()
        && lines.text.about.header.is_none()
        && count.checked_add(1) == Some(edges)
        && table
            .column(0)
            .chain(table.column(1).skip(1))
            .all(|cell| number(cell).is_some_and(|node| node <= nodes))
    {
        let remedy = "if it counts the nodes and edges, pass --header yes";
        lines.assume(first.line, format!("{} is read as an edge; {remedy}", first.shown()));
    }
}
