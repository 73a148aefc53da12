//! Adjacency lists: a node a line, and after it the heads of its edges.

use hashbrown::HashSet;

use super::receiver::Receiver;
use super::summary::Weights;
use crate::fields::Dialect;
use crate::lines::{Lines, split_lines};
use crate::table::{Row, Table};
use crate::{Cause, Error};

/// By its ending, by the comment that NetworkX writes, or by a colon after each first word.
pub(super) fn is_likely(lines: &Lines) -> bool {
    let by_networkx = split_lines(lines.sample()).nth(1).is_some_and(|line| line.starts_with(b"# GMT "));
    lines.text.is_called(&["adjlist"]) || by_networkx || has_colons(&Table::read(lines, Dialect::PLAIN, 0))
}

fn has_colons(plain: &Table) -> bool {
    let has_colon =
        |name: &str| name.len() > 1 && name.ends_with(':') && !name.contains([',', ';', '|', '{']);
    plain.rows.len() > 1 && plain.is_all(0, has_colon) && plain.column(1).all(|name| !has_colon(name))
}

pub(super) fn read(lines: &mut Lines, receiver: &mut Receiver<'_>) -> Result<Weights, Error> {
    let plain = Table::read(lines, Dialect::PLAIN, 0);
    let has_colons = has_colons(&plain);
    // `a: [b, c]`, or a tab and then `b,c`.
    let is_loose =
        has_colons || !plain.column(0).any(|name| name.contains(',')) && lines.sample().contains(&b'\t');
    if !has_colons || lines.text.table.is_some() {
        lines.dialect = dialect(lines, &plain);
    }
    let is_loose = is_loose && lines.dialect.separator.is_none();
    let mut has_header = lines.text.about.header == Some(true) && lines.text.header.is_none();
    let mut read = || {
        while lines.advance()? {
            let first = lines.fields.require(0, "node")?;
            if std::mem::take(&mut has_header) {
                continue;
            }
            let tail = first.strip_suffix(':').filter(|bare| has_colons && !bare.is_empty()).unwrap_or(first);
            receiver.node(tail)?;
            let is_sign = |letter| is_loose && ",[]".contains(letter);
            for head in
                lines.fields.iter().skip(1).flat_map(|cell| cell.split(is_sign)).filter(|it| !it.is_empty())
            {
                if head.starts_with("{'") || head == "{}" {
                    return Err(Cause::Unsupported(
                        "an adjacency list with attributes (save an edge list)".into(),
                    ));
                }
                receiver.named(tail.into(), head.into(), 1.0)?;
            }
        }
        Ok(())
    };
    read().map(|()| None).map_err(|cause| lines.error(cause))
}

/// A sign separates if it follows a first name. Tabs alone do so if some name has a blank.
fn dialect(lines: &Lines, plain: &Table) -> Dialect {
    let tabbed = Table::read(lines, Dialect::separated(b'\t'), 0);
    let splits = |sign: &u8| {
        let rows = Table::read(lines, Dialect::separated(*sign), 0).rows;
        let mut split = rows.iter().filter(|row| row.fields.len() > 1).peekable();
        let is_spaced = plain.rows.iter().any(|row| row.fields.len() > 1);
        let tails: HashSet<_> = rows.iter().filter_map(|row| row.fields.get(0)).collect();
        let recurs = rows.iter().flat_map(|row| row.fields.iter().skip(1)).any(|head| tails.contains(head));
        split.peek().is_some()
            && split.all(|row| !row.fields.iter().any(|cell| cell.contains('\t')))
            && (!is_spaced
                || 2 * rows.iter().filter(|row| row.fields.len() > 1).count() > rows.len()
                || recurs)
    };
    let has_blanks = |row: &Row| row.fields.len() > 2 || row.fields.get(0).is_some_and(|it| it.contains(' '));
    match b",;|".iter().copied().find(splits) {
        _ if lines.text.table.is_some() => Dialect::separated(b','),
        Some(sign) => Dialect::separated(sign),
        None if tabbed.rows.iter().any(|row| row.fields.len() > 1 && has_blanks(row)) => tabbed.dialect,
        None => Dialect::PLAIN,
    }
}
