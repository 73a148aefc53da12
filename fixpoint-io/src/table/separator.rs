//! Choosing the separator of a table that has no known header.

use super::{Row, Schema, Table, is_number};
use crate::assumption::Doubt;

/// The first of the `readings` that fits, or else the last.
pub(super) fn choose(mut readings: Vec<Table>, schema: &Schema<'_>) -> Table {
    let (plain, mut doubts) = (readings.last().filter(|last| last.dialect.separator.is_none()), Vec::new());
    let fits = |table: &Table| {
        let split = table.rows.iter().filter(|row| row.fields.len() > 1).count();
        match (table.dialect.separator, plain) {
            _ if split == 0 || 2 * split < table.rows.len() => false,
            (Some(b'\t'), Some(plain)) => tabs_separate(table, plain, schema, &mut doubts),
            (Some(sign), Some(plain)) => sign_separates(sign.into(), table, plain, &mut doubts),
            _ => true,
        }
    };
    let chosen = readings.iter().position(fits).unwrap_or(readings.len() - 1);
    Table { doubts, ..readings.swap_remove(chosen) }
}

/// Whether tabs alone separate the fields, so that a name may have spaces and a field may be empty.
fn tabs_separate(tabbed: &Table, plain: &Table, schema: &Schema<'_>, doubts: &mut Vec<Doubt>) -> bool {
    let is_spaced = |cell: &&str| cell.contains(' ');
    let without_tabs = tabbed
        .rows
        .iter()
        .filter(|row| row.fields.len() < 2 && row.fields.iter().any(|cell| is_spaced(&cell)));
    if 10 * without_tabs.count() > tabbed.rows.len() || plain.rows.is_empty() {
        return false;
    }
    let cells = tabbed.rows.iter().flat_map(|row| row.fields.iter());
    let is_wordy = |cell: &str| {
        let words = cell.split_ascii_whitespace();
        !words.clone().all(|word| word.parse::<f64>().is_ok())
            && !words.into_iter().any(|word| matches!(word, "#" | "%"))
    };
    if cells.clone().filter(is_spaced).any(is_wordy) {
        let is_weighted = |row: &Row| row.fields.len() == 3 && row.fields.get(2).is_some_and(is_number);
        let is_mixed = schema.nodes == 2
            && tabbed.rows.iter().all(|row| row.fields.len() <= 2)
            && plain.rows.iter().all(is_weighted);
        if is_mixed {
            doubts.push(doubt("spaces and tabs", ("tsv", "tabs alone"), &plain.rows[0]));
        }
        !is_mixed
    } else if cells.clone().any(|cell| is_spaced(&cell)) {
        false
    } else if cells.clone().any(str::is_empty) {
        // Runs of tabs that line columns up leave every row with as many fields.
        plain.rows.iter().any(|row| row.fields.len() != plain.rows[0].fields.len())
    } else {
        let has_words = (0..schema.nodes).any(|index| !tabbed.column(index).all(is_number));
        has_words && tabbed.rows.iter().all(|row| row.fields.len() > 1)
    }
}

/// Whether `sign` separates the fields, rather than being part of names such as `3,4` or of weights.
fn sign_separates(sign: char, signed: &Table, plain: &Table, doubts: &mut Vec<Doubt>) -> bool {
    let count = |row: &Row, index| row.fields.get(index).map_or(0, |cell| cell.matches(sign).count());
    let is_broken = |row: &Row| {
        let at_an_end = |cell: &str| cell.starts_with(sign) || cell.ends_with(sign);
        row.fields.is_empty()
            || row.fields.len() == 1 && count(row, 0) > 0
            || row.fields.iter().take(2).any(at_an_end)
    };
    if plain.rows.iter().any(is_broken) {
        return true;
    }
    let everywhere = signed.rows.iter().all(|row| row.fields.len() > 1);
    let separates = everywhere && plain.rows.iter().any(|row| count(row, 0) != count(row, 1));
    let in_weights = |row: &Row| row.fields.get(2).is_some_and(is_number) && count(row, 0) == 0;
    let width = signed.rows[0].fields.len();
    if separates
        && width > 2
        && signed.rows.iter().all(|row| row.fields.len() == width)
        && !plain.rows.iter().any(|row| count(row, 0) == count(row, 1))
    {
        return true;
    }
    if separates {
        doubts.push(doubt(&format!("{sign:?}"), ("edges", "blanks"), &signed.rows[0]));
    } else if everywhere && !plain.rows.iter().all(in_weights) {
        doubts.push(doubt("blanks", ("csv", &format!("{sign:?}")), &signed.rows[0]));
    }
    separates
}

fn doubt(chosen: &str, (format, other): (&str, &str), row: &Row) -> Doubt {
    Doubt::new(row.line, format!("the fields are split at {chosen}"))
        .or(format!("--input-format {format}"), format!("splits them at {other}"))
        .elsewhere("if that is wrong, add a header")
}
