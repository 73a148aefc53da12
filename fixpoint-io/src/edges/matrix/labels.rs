//! Recognising a matrix, and where it has its labels.

use hashbrown::HashSet;

use crate::lines::Lines;
use crate::table::{Row, Table, is_number};
use crate::weight::is_absent;

/// A square of numbers that is narrower than this may well be an edge list.
const SURE_WIDTH: usize = 8;

/// Where a matrix has its labels.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Labels {
    /// Above the columns, and from which cell of the first row on.
    pub above: Option<usize>,
    /// Before the rows.
    pub before: bool,
}

pub(super) const BARE: Labels = Labels { above: None, before: false };

pub(in crate::edges) fn is_likely(lines: &Lines) -> bool {
    let header = lines.text.about.header;
    readings(lines).any(|table| match square(&table.rows, lines) {
        Some(BARE) => header != Some(true) && table.rows[0].fields.len() >= SURE_WIDTH,
        Some(labels) => {
            let is_wide = table.rows[0].fields.len() >= SURE_WIDTH;
            let has_words = || !table.rows[0].fields.iter().all(is_entry);
            (header != Some(false) || labels.above.is_none())
                && (is_wide || labels.before && labels.above.is_some() && has_words())
        }
        None => header != Some(false) && is_crossed(&table.rows),
    })
}

/// Whether most rows start with a word from above the columns, and go on with numbers, though they make no square.
fn is_crossed(rows: &[Row]) -> bool {
    let Some((first, below)) = rows.split_first() else { return false };
    let labels: HashSet<_> = first.fields.iter().skip(1).map(str::to_lowercase).collect();
    let is_labelled =
        |row: &&Row| row.fields.get(0).is_some_and(|label| labels.contains(&label.to_lowercase()));
    let labelled = below.iter().filter(is_labelled).count();
    labelled > 1
        && labels.len() > 1
        && 2 * labelled > below.len()
        && !labels.iter().any(|it| is_entry(it))
        && has_entries(below)
}

/// Whether nearly all cells after the first column are entries.
fn has_entries(rows: &[Row]) -> bool {
    let cells = rows.iter().flat_map(|row| row.fields.iter().skip(1));
    4 * cells.clone().filter(|cell| is_entry(cell)).count() > 3 * cells.count()
}

/// Whether a table that is read as edges could be a matrix instead.
pub(in crate::edges) fn is_possible(table: &Table, lines: &Lines) -> bool {
    let rows: Vec<_> = table.header.iter().chain(&table.rows).cloned().collect();
    let is_zero = |row: &Row, index| row.fields.get(index).is_none_or(is_gap);
    let Some(labels) = square(&rows, lines) else {
        // Rows and columns with other labels: an empty corner, words around, and numbers with gaps inside.
        return rows.len() > 2
            && rows[0].fields.get(0) == Some("")
            && rows.iter().skip(1).all(|row| row.fields.get(0).is_some_and(|label| !is_number(label)))
            && has_entries(&rows[1..]);
    };
    let (body, start) = (&rows[usize::from(labels.above.is_some())..], usize::from(labels.before));
    let is_binary =
        body.iter().flat_map(|row| row.fields.iter().skip(start)).all(|it| is_gap(it) || it == "1");
    labels.before && labels.above.is_some()
        || body.len() > 4
        || body.len() > 2 && (is_binary || body.iter().zip(start..).all(|(row, index)| is_zero(row, index)))
}

/// The sample under each separator, with the header as its first row.
fn readings(lines: &Lines) -> impl Iterator<Item = Table> {
    Table::readings(lines).into_iter().map(|mut table| {
        table.rows.splice(0..0, table.header.take());
        // An empty corner marks the labels, even below a title.
        let title = table.rows.iter().take_while(|row| row.fields.len() < 2 && row.line > 0).count();
        if title > 0 && table.rows.get(title).is_some_and(|row| row.fields.get(0) == Some("")) {
            table.skip_title(title);
        }
        table
    })
}

/// The labels, if the rows are a square of numbers, or the start of one that is larger than the sample.
pub(super) fn square(rows: &[Row], lines: &Lines) -> Option<Labels> {
    let (first, below) = rows.split_first()?;
    let has_all = lines.text.finished && rows.len() < crate::table::SAMPLE_ROWS;
    let fits = |body: &[Row], size: usize, start: usize, is_full: bool| {
        let is_row = |row: &Row| {
            let cells = row.fields.len().saturating_sub(start);
            (cells == size || cells < size && !is_full) && row.fields.iter().skip(start).all(is_entry)
        };
        size > 1
            && (body.len() == size || !has_all && (2..size).contains(&body.len()))
            && body.iter().all(is_row)
    };
    let width = first.fields.len();
    let repeats = |start| {
        below.iter().zip(first.fields.iter().skip(start)).all(|(row, it)| row.fields.get(0) == Some(it))
    };
    let labelled = [1, 0]
        .into_iter()
        .find(|&start| fits(below, width.saturating_sub(start), 1, false) && repeats(start));
    let counts =
        |from| first.fields.iter().zip(from..).all(|(cell, number): (_, u32)| cell == number.to_string());
    match labelled {
        Some(start) if start == 1 || below.iter().any(|row| row.fields.len() > width) => {
            Some(Labels { above: Some(start), before: true })
        }
        _ if (!first.fields.iter().any(is_entry) || counts(0) || counts(1))
            && fits(below, width, 0, true) =>
        {
            Some(Labels { above: Some(0), before: false })
        }
        _ if fits(rows, width, 0, true) => Some(BARE),
        _ => (!first.fields.get(0).is_some_and(is_number) && fits(rows, width.saturating_sub(1), 1, true))
            .then_some(Labels { above: None, before: true }),
    }
}

fn is_entry(cell: &str) -> bool {
    is_number(cell) || is_gap(cell)
}

/// Whether a cell stands for no edge.
pub(super) fn is_gap(cell: &str) -> bool {
    let is_void = |number: f64| number == 0.0 || number == f64::INFINITY && !cell.contains(char::is_numeric);
    matches!(cell, "0" | "-" | "∞")
        || is_absent(cell)
        || cell.replacen(',', ".", 1).parse().is_ok_and(is_void)
}

/// The table and its labels, also for a matrix that is not square, or that is damaged.
pub(super) fn judge(lines: &Lines) -> Option<(Table, Labels)> {
    let mut tables: Vec<_> = readings(lines).collect();
    if let Some((index, labels)) =
        tables.iter().enumerate().find_map(|(at, it)| Some((at, square(&it.rows, lines)?)))
    {
        return Some((tables.swap_remove(index), labels));
    }
    let entries =
        |table: &Table| table.rows.iter().flat_map(|row| row.fields.iter()).filter(|it| is_entry(it)).count();
    let table = tables.into_iter().max_by_key(entries)?;
    let (first, last) = (&table.rows.first()?.fields, &table.rows.last()?.fields);
    let has_words = |cell: &str| cell.is_empty() || !is_entry(cell);
    let has_header = lines
        .text
        .about
        .header
        .unwrap_or_else(|| first.get(0) == Some("") || first.iter().skip(1).any(has_words));
    let before = last.get(0).is_some_and(has_words) || has_header && first.get(0) == Some("");
    let labels =
        Labels { above: has_header.then_some(usize::from(before && last.len() <= first.len())), before };
    Some((table, labels))
}
