//! The names of a table's columns, where they do not simply stand above them.

use super::{Row, Schema, Table, is_number};
use crate::assumption::Doubt;
use crate::fields::{Dialect, Fields};
use crate::lines::{Lines, split_lines};
use crate::roles::Role;
use crate::stamp;

/// The comment right above the first row, if it names the columns.
pub(super) fn remark(table: &Table, schema: &Schema<'_>, lines: &Lines) -> Option<Row> {
    let forced = lines.text.about.header;
    let first = table.rows.first().filter(|_| forced != Some(false))?;
    let above = split_lines(lines.sample()).zip(1..first.line);
    let (comment, line) = above.filter(|(text, _)| !text.trim_ascii().is_empty()).last()?;
    let text = str::from_utf8(comment.trim_ascii()).ok().filter(|text| text.starts_with(['#', '%']))?;
    let (text, mut fields) = (text.trim_start_matches(['#', '%', ' ']), Fields::default());
    // Names may have spaces where tabs stand between them.
    let has_tabs = table.dialect.separator.is_none() && text.contains('\t');
    let separator = if has_tabs { Some(b'\t') } else { table.dialect.separator };
    fields.split(text.trim_start().as_bytes(), Dialect { separator, ..table.dialect }).ok()?;
    let roles = [Role::TAIL, Role::HEAD, Role::WEIGHT, Role::TIME, Role::OPERATION, Role::NODE, Role::LABEL];
    let is_known = fields.iter().all(|name| roles.iter().any(|role| role.fits(name)));
    let fits = table.rows.iter().map(|row| row.fields.len()).max() == Some(fields.len());
    let is_header = match (schema.is_header)(&fields) {
        true if forced.is_some() => fits || is_known,
        true => fits && (is_known || separator.is_some()),
        // Told that there is a header, the first row is the likelier one, unless it has numbers.
        false => fits && separator.is_some() && (forced.is_none() || first.fields.iter().any(is_number)),
    };
    (is_header && !fields.iter().any(is_number)).then(|| Row::new(line, fields))
}

/// Whether the header has no name above those of the rows, which R writes in quotes, or which count.
pub(super) fn lacks_first(header: &Row, below: &[Row]) -> bool {
    let is_wider = |row: &Row| row.fields.len() == header.fields.len() + 1;
    let counts = |from: u32| {
        below.iter().zip(from..).all(|(row, number)| row.fields.get(0) == Some(&*number.to_string()))
    };
    let is_marked = || {
        header.is_quoted && below.iter().all(|row| row.is_quoted)
            || below.len() > 1 && (counts(0) || counts(1))
    };
    !below.is_empty() && below.iter().all(is_wider) && !header.fields.iter().any(is_number) && is_marked()
}

/// Reports numbers that are taken for those of the rows, but could be tails above a weight without a name.
pub(super) fn doubt(table: &Table) -> Option<Doubt> {
    let header = table
        .header
        .as_ref()
        .filter(|it| !it.is_quoted && lacks_first(it, &table.rows) && table.is_numeric(1))?;
    let doubt =
        Doubt::new(header.line, "the header has a name too few, so the first column is taken for an index");
    Some(doubt.or("a name for each column", "settles it"))
}

/// The name above each field of a row. Between blanks, a time goes over several fields, of which the first has the name.
pub(super) fn align(table: &Table) -> Fields {
    let Some(header) = table.header.as_ref().or(table.remark.as_ref()) else { return Fields::default() };
    if let Some(row) = table.rows.first().filter(|_| table.dialect.separator.is_none()) {
        let mut names = Vec::new();
        for name in header.fields.iter() {
            let end = names.len() + stamp::width(&row.fields, names.len());
            names.push(name);
            names.resize(end, "");
        }
        if names.len() == row.fields.len() {
            return names.into_iter().collect();
        }
    }
    lacks_first(header, &table.rows).then_some("").into_iter().chain(header.fields.iter()).collect()
}
