//! Taking the edges of a table that is stored by column, without writing its numbers as text.

use super::chunk::{Chunk, Parsed};
use super::layout::Layout;
use crate::input::{Batch, Cells, Columnar};
use crate::names::{Key, MAX_DIGITS};
use crate::weight::EXACT;

/// Makes `chunk` that of the next rows, and returns whether there are any.
pub(super) fn next(rows: &mut Columnar, layout: &Layout, chunk: &mut Chunk) -> bool {
    chunk.text.clear();
    chunk.parse(layout);
    match rows.next_batch() {
        Ok(None) => return false,
        Ok(Some(batch)) if take_numbers(&batch, layout, chunk).is_some() => {}
        Ok(Some(batch)) => {
            (0..batch.rows).for_each(|row| batch.write_row(row, &mut chunk.text));
            chunk.parse(layout);
        }
        Err(error) => chunk.failure = Some(error.into()),
    }
    true
}

/// Takes a batch whose cells are all of the commonest kind, where this agrees with [`Layout::entries`].
fn take_numbers(batch: &Batch, layout: &Layout, chunk: &mut Chunk) -> Option<()> {
    let within = |index: usize, most: u64| {
        batch.columns.get(index)?.integers().filter(|cells| cells.iter().all(|&cell| cell as u64 <= most))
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
