//! Telling a header from data.

use super::{Role, Row, Schema, Table, has_numbers, is_number};
use crate::lines::Lines;

/// How many rows may stand above a header.
const TITLE_ROWS: usize = 30;

/// The table under the first row that names the schema's columns in one of the `readings`, unless that row is data.
pub(super) fn named(readings: &[Table], schema: &Schema<'_>, lines: &Lines) -> Option<Table> {
    let forced = lines.text.about.header;
    let candidates = readings.iter().filter_map(|table| Some((table, position(table, schema)?)));
    let (table, at) =
        candidates.min_by_key(|&(table, at)| table.rows[at].line).filter(|_| forced != Some(false))?;
    let (above, row, below) = (&table.rows[..at], &table.rows[at], &table.rows[at + 1..]);
    if forced.is_none() {
        let has_number = row.fields.iter().any(is_number);
        if has_number && table.dialect.is_blank() {
            return None;
        }
        let could_be_data = has_number || table.dialect.is_blank();
        let recurs =
            || below.iter().any(|other| other.fields != row.fields && shares_a_node(row, other, schema));
        let stands_out = stands_out(row, below, 0);
        if could_be_data && (has_number || row.fields.len() <= 2) && recurs()
            || above.iter().any(|other| has_numbered_nodes(other, schema))
            || !stands_out && follows_data(above, row, below)
        {
            lines.assume(row.line, format!("{} is read as data; {IF_HEADER}", row.shown()));
            return None;
        }
        if could_be_data && !stands_out {
            lines.assume(row.line, format!("{} is read as a header; {IF_DATA}", row.shown()));
        }
        if !above.is_empty() {
            lines.assume(row.line, format!("the lines above this header are skipped as a title; {IF_DATA}"));
        }
    }
    Some(Table { dialect: table.dialect, header: Some(row.clone()), rows: below.to_vec() })
}

const IF_HEADER: &str = "if it is a header, put # before it or, for a graph, pass --header yes";
const IF_DATA: &str = "if that is data, move it down or, for a graph, pass --header no";

/// A separator counts only if it splits the rows below too.
fn position(table: &Table, schema: &Schema<'_>) -> Option<usize> {
    let at = table.rows.iter().take(TITLE_ROWS).position(|row| (schema.is_header)(&row.fields))?;
    let (is_split, below) = (|row: &Row| row.fields.len() > 1, &table.rows[at + 1..]);
    let splits = is_split(&table.rows[at]) && (below.is_empty() || below.iter().any(is_split));
    (splits || table.dialect.separator.is_none()).then_some(at)
}

/// Takes the first row for a header with names of its own, if it is unlike the others.
pub(super) fn unnamed(mut table: Table, schema: &Schema<'_>, lines: &Lines) -> Table {
    let Some((first, below)) = table.rows.split_first() else { return table };
    if lines
        .text
        .about
        .header
        .unwrap_or_else(|| !(schema.is_header)(&first.fields) && judge(&table, first, below, schema, lines))
    {
        table.header = Some(table.rows.remove(0));
    }
    table
}

fn judge(table: &Table, first: &Row, below: &[Row], schema: &Schema<'_>, lines: &Lines) -> bool {
    if below.is_empty() || first.fields.is_empty() || first.fields.iter().any(is_number) {
        return false;
    }
    let names_a_measure = first.fields.iter().any(|cell| Role::WEIGHT.fits(cell) || Role::TIME.fits(cell));
    let over_numbers = stands_out(first, below, schema.nodes);
    let over_numbered_nodes = below.iter().all(|row| has_numbered_nodes(row, schema));
    let is_csv = !table.dialect.is_blank();
    let names_columns = match schema.nodes {
        1 => Role::NODE.find(&first.fields).is_some(),
        _ => {
            [Role::TAIL, Role::HEAD, Role::WEIGHT].iter().filter_map(|role| role.find(&first.fields)).count()
                > 1
        }
    };
    let is_header = names_a_measure && over_numbers
        || names_columns && is_csv
        || over_numbered_nodes && (over_numbers || below.len() >= 5) && (is_csv || first.fields.len() > 2);
    let is_apart = || is_csv && !below.iter().any(|row| shares_a_node(first, row, schema));
    if is_header {
        lines.assume(first.line, format!("{} is read as a header; {IF_DATA}", first.shown()));
    } else if over_numbered_nodes || over_numbers || is_apart() {
        lines.assume(first.line, format!("{} is read as data; {IF_HEADER}", first.shown()));
    }
    is_header
}

/// Whether `row` has a word above a column of numbers, from the column `start` on.
fn stands_out(row: &Row, below: &[Row], start: usize) -> bool {
    let mut cells = row.fields.iter().enumerate().skip(start);
    cells.any(|(index, cell)| !cell.is_empty() && !is_number(cell) && has_numbers(below, index))
}

fn has_numbered_nodes(row: &Row, schema: &Schema<'_>) -> bool {
    (0..schema.nodes).all(|index| row.fields.get(index).is_some_and(is_number))
}

fn shares_a_node(row: &Row, other: &Row, schema: &Schema<'_>) -> bool {
    let mut nodes = row.fields.iter().take(schema.nodes);
    nodes.any(|node| other.fields.iter().take(schema.nodes).any(|name| name == node))
}

/// Whether `row` comes right after rows of which one is shaped like the data.
fn follows_data(above: &[Row], row: &Row, below: &[Row]) -> bool {
    let shape =
        |row: &Row| row.fields.iter().map(|cell| (cell.is_empty(), is_number(cell))).collect::<Vec<_>>();
    let shapes: Vec<_> = below.iter().chain([row]).map(shape).collect();
    let is_data = |title: &Row| shapes.contains(&shape(title)) || title.fields.get(2).is_some_and(is_number);
    above.last().is_some_and(|last| last.last_line + 1 == row.line) && above.iter().any(is_data)
}
