//! Matrix Market: the entry in row i and column j is an edge from i to j.

use fixpoint_core::Kind;

use super::numbered::{Numbered, count, end, next_entry, shown, words};
use super::receiver::Receiver;
use super::summary::Weights;
use crate::assumption::Doubt;
use crate::lines::{Lines, split_lines};
use crate::{Cause, Error};

#[derive(Clone, Copy)]
struct Banner {
    /// Whether every entry is written, column by column and without its place.
    is_dense: bool,
    /// Without a banner, each entry shows this.
    has_values: Option<bool>,
    kind: Kind,
    /// Each entry stands for its negation across the diagonal too.
    is_skew: bool,
}

/// A banner out of its place counts too, since the line of sizes below it would pass for an edge.
pub(super) fn is_likely(lines: &Lines) -> bool {
    let mut top =
        split_lines(lines.sample().trim_ascii_start()).take(30).filter(|line| !line.starts_with(b"#"));
    top.any(|line| has_banner(line) || memchr::memmem::find(line, b"%%MatrixMarket").is_some())
}

/// Some collections write the banner with one `%`.
fn has_banner(text: &[u8]) -> bool {
    let name = |start: &[u8]| text.get(..start.len()).is_some_and(|word| word.eq_ignore_ascii_case(start));
    name(b"%%MatrixMarket") || name(b"%MatrixMarket")
}

pub(super) fn read(lines: &mut Lines, receiver: &mut Receiver<'_>) -> Result<Weights, Error> {
    let mut banner = Banner { is_dense: false, has_values: None, kind: Kind::Directed, is_skew: false };
    if is_likely(lines) {
        next_entry(lines, b'#', false)?;
        banner = Banner::parse(lines.line.trim_ascii()).map_err(|cause| lines.error(cause))?;
    }
    receiver.start(banner.kind);
    let mut has_entry = next_entry(lines, b'%', false)?;
    let sizes = sizes(&lines.line, banner).map_err(|cause| lines.error(cause))?;
    let mut graph = Numbered::new(receiver, "entries", sizes, lines)?;
    if sizes.is_some() {
        has_entry = next_entry(lines, b'%', false)?;
    } else if lines.text.about.format.is_none() {
        let doubt =
            Doubt::new(lines.number, "the line of sizes is missing, so a node without entries is too");
        lines.tell(doubt.or("--input-format mtx", "confirms it"));
    }
    let top = |column| {
        if banner.kind == Kind::Directed && !banner.is_skew { 1 } else { column + u64::from(banner.is_skew) }
    };
    let (mut place, mut has_values) = ((top(1), 1), false);
    while has_entry {
        let mut entry = || {
            let mut words = words(&lines.line).peekable();
            graph.count()?;
            let (row, column) = match banner.is_dense {
                true => place,
                false => (graph.node(words.next(), "row")?, graph.node(words.next(), "column")?),
            };
            let is_zero = words.peek().and_then(|word| str::from_utf8(word).ok()?.parse().ok()) == Some(0.0);
            has_values = banner.has_values.unwrap_or(has_values || words.peek().is_some());
            let value = graph.weight(&mut words, has_values)?;
            end(words.next()).map(|()| (!(banner.is_dense && is_zero)).then_some((row, column, value)))
        };
        if let Some((row, column, value)) = entry().map_err(|cause| lines.error(cause))? {
            graph.push(row, column, value, lines)?;
            if banner.is_skew && row != column {
                graph.push(column, row, 0.0 - value, lines)?;
            }
        }
        let is_last = sizes.is_some_and(|(nodes, _)| place.0 >= nodes);
        place = if is_last { (top(place.1 + 1), place.1 + 1) } else { (place.0 + 1, place.1) };
        has_entry = next_entry(lines, b'%', false)?;
    }
    graph.finish(lines)?;
    Ok(banner.has_values.unwrap_or(has_values).then(|| "the entries".into()))
}

impl Banner {
    fn parse(line: &[u8]) -> Result<Self, Cause> {
        let lower = line.to_ascii_lowercase();
        let (true, [_, b"matrix", storage, field, symmetry]) =
            (has_banner(line), &words(&lower).take(6).collect::<Vec<_>>()[..])
        else {
            return Err(Cause::Malformed(
                "the first line must be `%%MatrixMarket matrix coordinate FIELD SYMMETRY`".into(),
            ));
        };
        let unsupported = |word| Cause::Unsupported(format!("a matrix of the kind {}", shown(word)));
        let is_dense = match *storage {
            b"coordinate" => false,
            b"array" => true,
            _ => return Err(unsupported(storage)),
        };
        let has_values = match *field {
            b"pattern" if !is_dense => false,
            b"real" | b"double" | b"integer" => true,
            _ => return Err(unsupported(field)),
        };
        let (kind, is_skew) = match *symmetry {
            b"general" => (Kind::Directed, false),
            b"symmetric" => (Kind::Undirected, false),
            b"skew-symmetric" if has_values => (Kind::Directed, true),
            _ => return Err(unsupported(symmetry)),
        };
        Ok(Self { is_dense, has_values: Some(has_values), kind, is_skew })
    }
}

/// The nodes and the entries, unless the line is the first entry of a pattern.
fn sizes(line: &[u8], banner: Banner) -> Result<Option<(u64, u64)>, Cause> {
    let mut words = words(line);
    let (rows, columns) = (count(words.next(), "number of rows")?, count(words.next(), "number of columns")?);
    let below = rows.saturating_mul(rows.saturating_sub(1)) / 2;
    let entries = match (banner.is_dense, banner.kind) {
        (false, _) if banner.has_values == Some(false) && words.clone().next().is_none() => return Ok(None),
        (false, _) => count(words.next(), "number of entries")?,
        _ if banner.is_skew => below,
        (true, Kind::Undirected) => below.saturating_add(rows),
        (true, _) => rows.saturating_mul(rows),
    };
    end(words.next())?;
    if rows != columns {
        return Err(Cause::Malformed(format!(
            "a graph's matrix is square, but this one is {rows} by {columns}"
        )));
    }
    Ok(Some((rows, entries)))
}
