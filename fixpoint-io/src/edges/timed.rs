//! Reading a log of edges.

use fixpoint_core::Kind;

use super::layout::{Opened, open};
use super::{Column, Columns, Edge, Summary, detect};
use crate::lines::Lines;
use crate::{Cause, Error, Input, Names, Weight};

/// Passes on each edge of a table, with the text in its column `time` and the number of its line.
///
/// The column of times is never taken for anything else. If the file calls itself
/// [undirected](Summary::kind), each edge is passed on in both directions.
///
/// # Errors
///
/// If the file is no table, and at the first line that is malformed, cannot be read or is refused by `each`.
pub fn read_timed_edges<W: Weight>(
    input: Input,
    columns: &Columns,
    time: &Column,
    names: &mut Names,
    mut each: impl FnMut(Edge<W>, &str, u64) -> Result<(), Cause>,
) -> Result<Summary, Error> {
    let mut lines = Lines::whole(input)?;
    if let Some(format) = detect::format(&lines, columns)?.filter(|format| !format.is_table()) {
        let cause = Cause::Unsupported(format!("a column of times in a {format} file"));
        return Err(Error::new(lines.name(), None, cause));
    }
    let Opened { layout, preamble, format, weights, .. } = open::<W>(&mut lines, columns, Some(time))?;
    let mut edges = 0;
    while lines.advance().map_err(|cause| lines.error(cause))? {
        let pass = |tail: &str, head: &str, weight| {
            let time =
                layout.time.and_then(|index| lines.fields.filled(index)).ok_or(Cause::Missing("time"))?;
            edges += 1;
            let edge = Edge { tail: names.intern(tail)?, head: names.intern(head)?, weight };
            let mut both =
                [edge].into_iter().chain(edge.reversed().filter(|_| layout.kind == Kind::Undirected));
            both.try_for_each(|edge| each(edge, time, lines.number))
        };
        layout.edges(&lines.fields, pass).map_err(|cause| lines.error(cause))?;
    }
    preamble.check(edges, &lines)?;
    Ok(Summary::new::<W>(&lines, format, layout.kind, weights))
}
