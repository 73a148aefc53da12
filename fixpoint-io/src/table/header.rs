//! Telling a header from data.

use super::{Row, Schema, Table, has_numbers, is_number, names, separator};
use crate::assumption::Doubt;
use crate::lines::Lines;
use crate::roles::Role;
use crate::stamp::is_date;
use crate::twins::{Twins, twins};

/// How many rows may stand above a header.
const TITLE_ROWS: usize = 30;

/// Chooses one of the `readings`, and takes its header out of its rows.
pub(super) fn find(readings: Vec<Table>, schema: &Schema<'_>, lines: &Lines) -> Table {
    let (forced, mut doubts) = (lines.text.about.header, Vec::new());
    let (mut table, at) = match named(&readings, schema, forced, &mut doubts) {
        Some((table, at)) => (table.clone(), Some(at)),
        None => {
            let mut table = separator::choose(readings, schema);
            let remark = names::remark(&table, schema, lines);
            let forced = forced.filter(|&forced| !forced || remark.is_none());
            let at = unnamed(&table, schema, forced, &mut doubts);
            table.remark = remark.filter(|_| at.is_none());
            (table, at)
        }
    };
    table.doubts.extend(doubts);
    if let Some(at) = at {
        let last = at + usize::from(table.rows.get(at + 1).is_some_and(is_rule));
        table.skipped = table.rows[last].last_line;
        table.header = table.rows.drain(..=last).nth(at);
    }
    table
}

/// The first row that names the schema's columns in one of the `readings`, unless that row is data.
fn named<'a>(
    readings: &'a [Table],
    schema: &Schema<'_>,
    forced: Option<bool>,
    doubts: &mut Vec<Doubt>,
) -> Option<(&'a Table, usize)> {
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
        let stands_out = stands_out(row, below, 0);
        if could_be_data && (has_number || row.fields.len() <= 2) && recurs(row, below, schema)
            || above.iter().any(|other| has_numbered_nodes(other, schema))
            || !stands_out && follows_data(above, row, below)
        {
            doubts.push(as_data(row));
            return None;
        }
        if could_be_data && !stands_out {
            doubts.push(as_header(row));
        }
        if !above.is_empty() {
            let doubt = Doubt::new(row.line, "the lines above this header are skipped as a title");
            doubts.push(doubt.or("--header no", "reads every line as data").elsewhere(IF_DATA));
        }
    }
    Some((table, at))
}

const IF_DATA: &str = "if that is data, move it down";

fn as_data(row: &Row) -> Doubt {
    let doubt = Doubt::new(row.line, format!("{} is read as data", row.shown()));
    doubt.or("--header yes", "reads it as a header").elsewhere("if it is a header, put # before it")
}

fn as_header(row: &Row) -> Doubt {
    let doubt = Doubt::new(row.line, format!("{} is read as a header", row.shown()));
    doubt.or("--header no", "reads it as data").elsewhere(IF_DATA)
}

/// A separator counts only if it splits the rows below too.
fn position(table: &Table, schema: &Schema<'_>) -> Option<usize> {
    let at = table.rows.iter().take(TITLE_ROWS).position(|row| (schema.is_header)(&row.fields))?;
    let (is_split, below) = (|row: &Row| row.fields.len() > 1, &table.rows[at + 1..]);
    let splits = is_split(&table.rows[at]) && (below.is_empty() || below.iter().any(is_split));
    (splits || table.dialect.separator.is_none()).then_some(at)
}

/// The place of a header with names of its own. One or two lone numbers above edges count them, and are skipped like one.
fn unnamed(
    table: &Table,
    schema: &Schema<'_>,
    forced: Option<bool>,
    doubts: &mut Vec<Doubt>,
) -> Option<usize> {
    let (first, below) = table.rows.split_first().filter(|_| forced != Some(false))?;
    let is_count =
        |row: &&Row| row.fields.len() == 1 && row.fields.iter().all(|it| it.parse::<u64>().is_ok());
    let counts = table.rows.iter().take_while(is_count).count();
    let edges = &table.rows[counts..];
    if schema.nodes == 2
        && matches!(counts, 1 | 2)
        && !edges.is_empty()
        && edges.iter().all(|it| it.fields.len() > 1)
    {
        let skips = |row: &Row| {
            Doubt::new(row.line, format!("{} is skipped as a count", row.shown()))
                .or("--header yes", "confirms it")
                .or("--input-format adjlist", "reads a node and its heads from each line")
        };
        doubts.extend(table.rows[..counts].iter().filter(|_| forced.is_none()).map(skips));
        return Some(counts - 1);
    }
    let is_header = || !(schema.is_header)(&first.fields) && judge(table, first, below, schema, doubts);
    forced.unwrap_or_else(is_header).then_some(0)
}

fn judge(table: &Table, first: &Row, below: &[Row], schema: &Schema<'_>, doubts: &mut Vec<Doubt>) -> bool {
    if below.is_empty() || first.fields.is_empty() {
        return false;
    }
    // pandas leaves the name of its index empty.
    let has_index = first.fields.get(0) == Some("") && below[0].fields.filled(0).is_some();
    if has_index && first.fields.len() > schema.nodes
        || is_rule(&below[0])
        || names::lacks_first(first, below)
    {
        return true;
    }
    if first.fields.iter().any(is_number) {
        return false;
    }
    let names_a_measure = first.fields.iter().any(|cell| Role::WEIGHT.fits(cell) || Role::TIME.fits(cell));
    let over_numbers = stands_out(first, below, schema.nodes);
    let over_numbered_nodes = below.iter().all(|row| has_numbered_nodes(row, schema));
    let is_csv = !table.dialect.is_blank();
    let are_names = |twins: &Twins| match twins.is_sure {
        true => is_csv || stands_out(first, below, 0),
        false => is_csv && has_numbers(below, twins.tail) && has_numbers(below, twins.head),
    };
    let names_columns = match schema.nodes {
        1 => Role::NODE.find(&first.fields).is_some(),
        _ if twins(&first.fields).iter().any(are_names) && !recurs(first, below, schema) => return true,
        _ => {
            [Role::TAIL, Role::HEAD, Role::WEIGHT].iter().filter_map(|role| role.find(&first.fields)).count()
                > 1
        }
    };
    let names_an_index = first.fields.len() > 2 && first.fields.iter().take(1).any(|it| Role::INDEX.fits(it));
    let is_over_dates = |(index, cell): (usize, &str)| {
        !cell.is_empty()
            && !is_date(cell)
            && below.iter().all(|row| row.fields.get(index).is_some_and(is_date))
    };
    let is_header = names_a_measure && over_numbers
        || is_csv && below.len() >= 5 && first.fields.iter().enumerate().any(is_over_dates)
        || names_columns && is_csv
        || names_an_index && has_numbers(below, 0)
        || over_numbered_nodes && (over_numbers || below.len() >= 5) && (is_csv || first.fields.len() > 2);
    // As in `gene1 gene2` above names that are made otherwise.
    let are_lone_twins = || {
        let stem = first.fields.get(0).unwrap_or_default().trim_end_matches(char::is_numeric);
        let is_alike = |row: &Row| row.fields.iter().any(|cell| cell.starts_with(stem));
        first.fields.iter().take(2).all(|cell| cell.len() > 1)
            && twins(&first.fields).iter().any(|twins| (twins.tail, twins.head) == (0, 1))
            && !below.iter().any(is_alike)
    };
    if is_header {
        doubts.push(as_header(first));
    } else if over_numbered_nodes
        || over_numbers
        || (is_csv || are_lone_twins()) && !below.iter().any(|row| shares_a_node(first, row, schema))
    {
        doubts.push(as_data(first));
    }
    is_header
}

/// Whether a row is the line that Markdown and databases draw under a header.
fn is_rule(row: &Row) -> bool {
    let mut cells = row.fields.iter().filter(|cell| !cell.is_empty()).peekable();
    cells.peek().is_some()
        && cells.all(|cell| cell.contains("--") && cell.chars().all(|sign| "-:+".contains(sign)))
}

/// Whether a name in `row` is also that of a node below it.
fn recurs(row: &Row, below: &[Row], schema: &Schema<'_>) -> bool {
    below.iter().any(|other| other.fields != row.fields && shares_a_node(row, other, schema))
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
