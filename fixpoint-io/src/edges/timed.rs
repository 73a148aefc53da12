//! Reading a log of edges.

use fixpoint_core::Kind;

use super::table::{Entry, Notes, open};
use super::{Edge, Summary, formats};
use crate::{Cause, Column, Columns, Error, Input, Names, Weight};

/// Passes on each edge of a table, with the text in its column `time` and the number of its line.
///
/// The column of times is never taken for anything else. If the file calls itself
/// [undirected](Summary::kind), each edge is passed on in both directions.
///
/// # Errors
///
/// If the file is no table, and at the first line that is malformed, cannot be read or is refused by `each`. A row that
/// [deletes](Input::with_op_column) an edge is refused too, since only a `Log` can hold it.
pub fn read_timed_edges<W: Weight>(
    input: Input,
    columns: &Columns,
    time: &Column,
    names: &mut Names,
    mut each: impl FnMut(Edge<W>, &str, u64) -> Result<(), Cause>,
) -> Result<Summary, Error> {
    read_events(input, columns, time, names, W::READ, &mut |edge, kind, time, line| {
        if edge.weight.is_nan() {
            return Err(Cause::Unsupported(
                "a deletion among timed edges that are passed on one by one".into(),
            ));
        }
        let mut both = [edge].into_iter().chain(edge.reversed().filter(|_| kind == Kind::Undirected));
        both.try_for_each(|edge| each(edge.typed(), time, line))
    })
}

/// Takes an edge, whose weight is NaN if it is deleted, with the file's kind, its time and its line.
type Taker<'a> = dyn FnMut(Edge<f64>, Kind, &str, u64) -> Result<(), Cause> + 'a;

pub(crate) fn read_events(
    mut input: Input,
    columns: &Columns,
    time: &Column,
    names: &mut Names,
    has_weights: bool,
    each: &mut Taker<'_>,
) -> Result<Summary, Error> {
    input.about.is_log = true;
    let (mut lines, entry) = formats::open(input, columns)?;
    if let Some((format, _)) = entry {
        let cause = Cause::Unsupported(format!("a column of times in a {format} file"));
        return Err(Error::new(lines.name(), None, cause));
    }
    let (opened, mut notes) = (open(&mut lines, columns, Some(time), has_weights)?, Notes::default());
    let layout = &opened.layout;
    #[cfg(feature = "columnar")]
    if let Some(rows) = lines.text.columnar() {
        rows.narrow(&layout.columns());
    }
    while lines
        .advance_with(&mut |comment, line| layout.comment(comment, line, &mut notes))
        .map_err(|it| lines.error(it))?
    {
        let mut pass = |entry: Entry<'_>| {
            let Entry::Edge(tail, head, weight) = entry else { return Ok(()) };
            let edge = Edge { tail: names.intern(tail)?, head: names.intern(head)?, weight };
            each(edge, layout.kind, &layout.time(&lines.fields), lines.number)
        };
        let outcome = layout.entries(&lines.fields, lines.number, &mut notes, &mut pass);
        outcome.map_err(|cause| opened.error(&lines, lines.number, cause))?;
    }
    opened.finish(&notes, &lines)?;
    Ok(Summary::new(
        &lines,
        opened.format,
        layout.kind,
        has_weights.then(|| opened.weights()),
        opened.deletions(),
    ))
}
