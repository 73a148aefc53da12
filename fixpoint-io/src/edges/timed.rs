//! Reading a log of edges.

use super::{Column, Columns, Edge};
use crate::lines::Lines;
use crate::{Cause, Error, Input, Names, Weight, weight};

/// Passes on each edge of a table, with the text in its column `time` and the number of its line.
///
/// The column of times is never taken for the weights.
///
/// # Errors
///
/// At the first line that is malformed, cannot be read or is refused by `each`.
pub fn read_timed_edges<W: Weight>(
    input: Input,
    columns: &Columns,
    time: &Column,
    names: &mut Names,
    mut each: impl FnMut(Edge<W>, &str, u64) -> Result<(), Cause>,
) -> Result<(), Error> {
    let mut lines = Lines::new(input)?;
    let layout = columns.locate(Some(time), &mut lines).map_err(|cause| lines.error(cause))?;
    while lines.advance().map_err(|cause| lines.error(cause))? {
        let fields = &lines.fields;
        let mut pass = || {
            let tail = names.intern(fields.require(layout.tail, "tail")?)?;
            let head = names.intern(fields.require(layout.head, "head")?)?;
            let weight = weight::parse(layout.weight.and_then(|index| fields.get(index)))?;
            let time = fields.require(layout.time.unwrap_or_default(), "time")?;
            each(Edge { tail, head, weight }, time, lines.number)
        };
        pass().map_err(|cause| lines.error(cause))?;
    }
    Ok(())
}
