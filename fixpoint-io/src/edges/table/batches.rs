//! Taking the edges of a table that is stored by column, without writing its numbers as text.

use std::io;

use rayon::Scope;

use super::chunk::{Chunk, Parsed};
use super::layout::Layout;
use crate::input::{Batch, Cells, Columnar};
use crate::names::{Key, MAX_DIGITS};
use crate::weight::EXACT;

/// Decodes a batch for each chunk, leaves its conversion to `scope`, and returns how many there were.
pub(super) fn decode<'a>(
    rows: &mut Columnar,
    layout: &'a Layout,
    chunks: &'a mut [Chunk],
    scope: &Scope<'a>,
) -> usize {
    let batches = chunks.iter_mut().zip(std::iter::from_fn(|| rows.next_batch().transpose()));
    batches.fold(0, |count, (chunk, batch)| {
        scope.spawn(move |_| convert(batch, layout, chunk));
        count + 1
    })
}

fn convert(batch: io::Result<Batch>, layout: &Layout, chunk: &mut Chunk) {
    chunk.text.clear();
    chunk.parse(layout);
    match batch {
        Ok(batch) if take_numbers(&batch, layout, chunk).is_some() => {}
        Ok(batch) => {
            (0..batch.rows).for_each(|row| batch.write_row(row, &mut chunk.text));
            chunk.parse(layout);
        }
        Err(error) => chunk.failure = Some(error.into()),
    }
}

/// Takes a batch whose cells are all of the commonest kind, where this agrees with [`Layout::entries`].
fn take_numbers(batch: &Batch, layout: &Layout, chunk: &mut Chunk) -> Option<()> {
    // All the bits together bound each cell, and are quicker to find than the largest.
    let within = |index: usize, most: u64| {
        batch
            .columns
            .get(index)?
            .integers()
            .filter(|cells| cells.iter().fold(0, |bits, cell| bits | cell) as u64 <= most)
    };
    let most = 10u64.pow(MAX_DIGITS as u32) - 1;
    let (tails, heads) =
        (within(layout.tail, most).filter(|_| layout.is_plain())?, within(layout.head, most)?);
    let lines = u32::try_from(batch.rows).ok()?;
    let edges = (0..lines).zip(tails.iter().zip(heads));
    let edge = |((line, (&tail, &head)), weight): ((u32, (&i64, &i64)), f64)| {
        Parsed::edge(Key(tail as u64), Key(head as u64), weight, line)
    };
    match layout.weight.map(|index| (within(index, EXACT), batch.columns.get(index).and_then(Cells::floats)))
    {
        None => chunk.edges.extend(edges.map(|ends| (ends, 1.0)).map(edge)),
        Some((Some(cells), _)) => {
            chunk.edges.extend(edges.zip(cells.iter().map(|&cell| cell as f64)).map(edge))
        }
        // Adding zero turns -0 into 0.
        Some((_, Some(cells))) if cells.iter().all(|cell| cell.is_finite()) => {
            chunk.edges.extend(edges.zip(cells.iter().map(|cell| cell + 0.0)).map(edge))
        }
        Some(_) => return None,
    }
    (chunk.lines, chunk.notes.edges) = (lines, lines.into());
    Some(())
}
