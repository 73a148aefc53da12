//! Matrix Market: the entry in row i and column j is an edge from i to j.

use fixpoint_core::Kind;

use super::detect::words;
use super::numbered::{Numbered, Tally, count, end, next_entry, shown, weight};
use super::sink::{Receiver, Sink};
use super::summary::Weights;
use crate::lines::{Lines, split_lines};
use crate::{Cause, Error, Weight};

struct Banner {
    has_values: bool,
    kind: Kind,
    /// Each entry stands for its negation across the diagonal too.
    is_skew: bool,
}

/// A banner out of its place counts too, since the line of sizes below it would pass for an edge.
pub(super) fn is_likely(text: &[u8]) -> bool {
    let mut top = split_lines(text).take(30).filter(|line| !line.starts_with(b"#"));
    top.any(|line| has_banner(line) || memchr::memmem::find(line, b"%%MatrixMarket").is_some())
}

/// Some collections write the banner with one `%`.
fn has_banner(text: &[u8]) -> bool {
    let name = |start: &[u8]| text.get(..start.len()).is_some_and(|word| word.eq_ignore_ascii_case(start));
    name(b"%%MatrixMarket") || name(b"%MatrixMarket")
}

pub(super) fn read<W: Weight>(
    lines: &mut Lines,
    receiver: &mut Receiver<'_, impl Sink<W>>,
) -> Result<Weights, Error> {
    next_entry(lines, b'#', false)?;
    let banner = banner(lines.line.trim_ascii()).map_err(|cause| lines.error(cause))?;
    receiver.start(banner.kind);
    next_entry(lines, b'%', false)?;
    let (nodes, entries) = sizes(&lines.line).map_err(|cause| lines.error(cause))?;
    let mut graph = Numbered::new(receiver, nodes, entries).map_err(|cause| lines.error(cause))?;
    let mut tally = Tally::new("entries", entries, lines);
    while next_entry(lines, b'%', false)? {
        let mut entry = || {
            let mut words = words(&lines.line);
            let (row, column) = (graph.node(words.next(), "row")?, graph.node(words.next(), "column")?);
            let value: W = weight(&mut words, banner.has_values)?;
            end(words.next())?;
            tally.add().map(|()| (row, column, value))
        };
        let (row, column, value) = entry().map_err(|cause| lines.error(cause))?;
        graph.push(row, column, value, lines)?;
        if banner.is_skew && row != column {
            graph.push(column, row, W::new(0.0 - value.number().unwrap_or_default()), lines)?;
        }
    }
    tally.finish(lines)?;
    graph.flush(lines)?;
    Ok(banner.has_values.then(|| "the entries".into()))
}

fn banner(line: &[u8]) -> Result<Banner, Cause> {
    let lower = line.to_ascii_lowercase();
    let (true, [_, b"matrix", storage, field, symmetry]) =
        (has_banner(line), &words(&lower).collect::<Vec<_>>()[..])
    else {
        return Err(Cause::Malformed(
            "the first line must be `%%MatrixMarket matrix coordinate FIELD SYMMETRY`".into(),
        ));
    };
    let unsupported = |word| Cause::Unsupported(format!("a matrix of the kind {}", shown(word)));
    if storage != b"coordinate" {
        return Err(unsupported(storage));
    }
    let has_values = match *field {
        b"pattern" => false,
        b"real" | b"double" | b"integer" => true,
        _ => return Err(unsupported(field)),
    };
    let (kind, is_skew) = match *symmetry {
        b"general" => (Kind::Directed, false),
        b"symmetric" => (Kind::Undirected, false),
        b"skew-symmetric" if has_values => (Kind::Directed, true),
        _ => return Err(unsupported(symmetry)),
    };
    Ok(Banner { has_values, kind, is_skew })
}

fn sizes(line: &[u8]) -> Result<(u64, u64), Cause> {
    let mut words = words(line);
    let (rows, columns) = (count(words.next(), "number of rows")?, count(words.next(), "number of columns")?);
    let entries = count(words.next(), "number of entries")?;
    end(words.next())?;
    if rows != columns {
        return Err(Cause::Malformed(format!(
            "a graph's matrix is square, but this one is {rows} by {columns}"
        )));
    }
    Ok((rows, entries))
}
