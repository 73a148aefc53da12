//! Noticing that what is read as a list of edges may be something else.

use super::ends::values;
use crate::assumption::Doubt;
use crate::edges::matrix;
use crate::error::excerpt;
use crate::lines::Lines;
use crate::table::{Row, Table, is_number};
use crate::weight::is_absent;

const COUNTS: &str = "a line that counts the nodes and edges";

pub(super) fn doubt_matrix(table: &Table, lines: &Lines) -> Option<Doubt> {
    let doubt = Doubt::new(table.rows.first()?.line, "each row is read as one edge");
    matrix::is_possible(table, lines).then(|| doubt.or("--input-format matrix", "reads the rows as a matrix"))
}

/// What else the sample may be. The ends are in the first two columns.
pub(super) fn doubt(table: &Table, lines: &Lines) -> Option<Doubt> {
    let first = table.rows.first()?;
    let doubt = |text: &str| Doubt::new(first.line, text);
    if !table.names.is_empty() && table.rows.iter().all(|row| row.fields.len() <= table.names.len().max(3)) {
        return None;
    }
    let is_whole = |index| table.is_all(index, |cell| cell.parse::<u64>().is_ok());
    if ["a", "e"].iter().any(|lead| table.is_all(0, |cell| cell == *lead)) && is_whole(1) && is_whole(2) {
        let effect = "reads it as the mark of an edge";
        return (table.dialect.is_blank()).then(|| {
            doubt("the letter that starts each line is read as a node").or("--input-format dimacs", effect)
        });
    }
    let is_judged = table.header.is_some() || lines.text.about.header.is_some();
    if let Some(what) = heading(table, first).filter(|_| !is_judged) {
        return Some(as_edge(first).or("--header yes", format!("takes it for {what}")));
    }
    let widths = table.rows.iter().map(|row| row.fields.len()).filter(|&width| width > 0);
    let (least, most) = (widths.clone().min()?, widths.max()?);
    let has_own_rows = values(table, 0).len() == table.rows.len();
    let ends_in_numbers = table.rows.iter().all(|row| row.fields.iter().last().is_some_and(is_number));
    let nodes = &values(table, 0) | &values(table, 1);
    let is_list = match (least == most, most) {
        (true, ..=3) => false,
        (true, _) => table.counts_up(0) && table.rows.len() > 2 && (1..most.min(8)).all(is_whole),
        (false, ..=2) => false,
        (false, 3) if least > 1 => has_own_rows && table.column(2).all(|cell| nodes.contains(cell)),
        (false, _) => has_own_rows && (table.is_numeric(0) || least == 1 || !ends_in_numbers),
    };
    let text = "only the first two fields of a row are read as nodes";
    if is_list {
        return Some(
            doubt(text).or("--input-format adjlist", "reads all that follow the first as its heads"),
        );
    }
    let has_blanks = least < most
        && table.dialect.separator.is_none()
        && !table.is_numeric(0)
        && table.column(2).any(|it| !is_number(it));
    has_blanks.then(|| {
        doubt(text)
            .or("double quotes around a name", "keep its blanks")
            .or("--columns 1,2", "confirms that no name has any")
    })
}

/// What the first row may be, other than an edge.
fn heading(table: &Table, first: &Row) -> Option<&'static str> {
    let (width, below) = (first.fields.len(), &table.rows[1..]);
    let numbers_columns = first.fields.iter().zip(0u32..).all(|(cell, index)| cell == index.to_string());
    let is_over_words = table.column(0).skip(1).all(|it| !is_number(it));
    if numbers_columns && !below.is_empty() && (is_over_words || width > 2 && !table.dialect.is_blank()) {
        return Some("the numbers of the columns");
    }
    let is_narrow = width == 2 && below.len() > 2 && below.iter().all(|row| row.fields.len() == 3);
    (is_narrow && numbers(first).is_some()).then_some(COUNTS)
}

/// Reports a first row that counts the other `edges`, where no node in the sample is beyond it.
pub(super) fn doubt_counts(table: &Table, edges: u64) -> Option<Doubt> {
    let (first, below) = table.rows.split_first().filter(|(first, _)| heading(table, first).is_none())?;
    let is_within = |least, most| {
        let mut ends = below.iter().flat_map(|row| row.fields.iter().take(2));
        ends.all(|cell| cell.parse().is_ok_and(|node: u64| (least..=most).contains(&node)))
    };
    let (flag, effect) = match numbers(first)?[..] {
        [.., count] if count.checked_add(1) != Some(edges) || below.len() < 3 => return None,
        [rows, columns, _] if rows == columns && is_within(1, rows) => {
            ("--input-format mtx", "the sizes of a matrix")
        }
        [rows, columns, _] if is_within(0, rows.max(columns)) && below.len() > 9 => {
            ("--header yes", "the sizes of a matrix")
        }
        [nodes, _] if is_within(0, nodes) || below.len() > 9 => ("--header yes", COUNTS),
        _ => return None,
    };
    Some(as_edge(first).or(flag, format!("takes it for {effect}")))
}

/// Reports ends that are whole numbers, of which some are written as floats. pandas does that to a column with a gap.
pub(super) fn doubt_spelling(table: &Table, tail: usize, head: usize) -> Option<Doubt> {
    let is_plain = |name: &str| name.parse::<i64>().is_ok();
    let is_float =
        |name: &str| name.strip_suffix(".0").or(name.split_once("e+").map(|it| it.0)).is_some_and(is_plain);
    let ends = table.rows.iter().flat_map(|row| {
        [tail, head].into_iter().filter_map(|index| Some((row.line, row.fields.filled(index)?)))
    });
    let (line, float) = ends.clone().find(|(_, name)| is_float(name))?;
    let is_mixed = ends.clone().any(|(_, name)| is_plain(name))
        && ends.into_iter().all(|(_, name)| is_plain(name) || is_float(name) || is_absent(name));
    let text = format!("{:?} is a name of its own, and not the node with that whole number", excerpt(float));
    is_mixed.then(|| Doubt::new(line, text).or("writing both columns as integers", "makes them one"))
}

fn as_edge(row: &Row) -> Doubt {
    Doubt::new(row.line, format!("{} is read as an edge", row.shown()))
}

fn numbers(row: &Row) -> Option<Vec<u64>> {
    row.fields.iter().map(|cell| cell.parse().ok()).collect()
}
