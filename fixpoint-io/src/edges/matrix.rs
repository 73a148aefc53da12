//! A matrix that is written out, with or without labels. The cell in row i and column j is an edge from i to j.

use fixpoint_core::NodeId;

use super::receiver::Receiver;
use super::sink::Edge;
use super::summary::Weights;
use crate::assumption::Doubt;
use crate::fields::Fields;
use crate::lines::Lines;
use crate::table::{Row, Table, is_number};
use crate::weight::{self, Decimals, is_absent};
use crate::{Cause, Error};

/// A square of numbers that is narrower than this may well be an edge list.
const SURE_WIDTH: usize = 8;

/// Where a matrix has its labels.
#[derive(Clone, Copy, PartialEq)]
struct Labels {
    /// Above the columns, and from which cell of the first row on.
    above: Option<usize>,
    /// Before the rows.
    before: bool,
}

const BARE: Labels = Labels { above: None, before: false };

pub(super) fn is_likely(lines: &Lines) -> bool {
    let header = lines.text.about.header;
    readings(lines).any(|table| match square(&table.rows, lines) {
        Some(BARE) => header != Some(true) && table.rows[0].fields.len() >= SURE_WIDTH,
        Some(labels) => {
            let is_wide = table.rows[0].fields.len() >= SURE_WIDTH;
            let has_words = || !table.rows[0].fields.iter().all(is_number);
            (header != Some(false) || labels.above.is_none())
                && (is_wide || labels.before && labels.above.is_some() && has_words())
        }
        None => false,
    })
}

/// Whether a table that is read as edges could be a matrix instead.
pub(super) fn is_possible(table: &Table, lines: &Lines) -> bool {
    let rows: Vec<_> = table.header.iter().chain(&table.rows).cloned().collect();
    let is_zero = |row: &Row, index| row.fields.get(index).is_none_or(is_gap);
    let Some(labels) = square(&rows, lines) else {
        // Rows and columns with other labels: an empty corner, words around, and numbers with gaps inside.
        let inner = || rows.iter().skip(1).flat_map(|row| row.fields.iter().skip(1));
        return rows.len() > 2
            && rows[0].fields.get(0) == Some("")
            && rows.iter().skip(1).all(|row| row.fields.get(0).is_some_and(|label| !is_number(label)))
            && inner().all(is_entry);
    };
    let (body, start) = (&rows[usize::from(labels.above.is_some())..], usize::from(labels.before));
    let is_binary =
        body.iter().flat_map(|row| row.fields.iter().skip(start)).all(|it| is_gap(it) || it == "1");
    body.len() > 4
        || body.len() > 2 && (is_binary || body.iter().zip(start..).all(|(row, index)| is_zero(row, index)))
}

/// The sample under each separator, with the header as its first row.
fn readings(lines: &Lines) -> impl Iterator<Item = Table> {
    Table::readings(lines).into_iter().map(|mut table| {
        table.rows.splice(0..0, table.header.take());
        table
    })
}

/// The labels, if the rows are a square of numbers, or the start of one that is larger than the sample.
fn square(rows: &[Row], lines: &Lines) -> Option<Labels> {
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
fn is_gap(cell: &str) -> bool {
    let is_void = |number: f64| number == 0.0 || number == f64::INFINITY && !cell.contains(char::is_numeric);
    matches!(cell, "0" | "-" | "∞")
        || is_absent(cell)
        || cell.replacen(',', ".", 1).parse().is_ok_and(is_void)
}

/// The table and its labels, also for a matrix that is not square, or that is damaged.
fn judge(lines: &Lines) -> Option<(Table, Labels)> {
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

pub(super) fn read(lines: &mut Lines, receiver: &mut Receiver<'_>) -> Result<Weights, Error> {
    let Some((table, labels)) = judge(lines) else { return Ok(None) };
    if lines.text.about.format.is_none() && !(labels.before && labels.above.is_some()) {
        let numbers = if labels == BARE { ", with the nodes 1, 2 and so on" } else { "" };
        let doubt = Doubt::new(None, format!("the rows are read as a matrix{numbers}"));
        lines.tell(
            doubt.or("--columns 1,2,3", "reads each as an edge").or("--input-format matrix", "confirms it"),
        );
    }
    table.start(lines)?;
    let (body, start) = (&table.rows[usize::from(labels.above.is_some())..], usize::from(labels.before));
    let entries = body.iter().flat_map(|row| row.fields.iter().skip(start));
    let decimals =
        receiver.decimals.map(|given| Decimals::judge(entries, table.dialect).rounding(given.rounds));
    let mut matrix = Matrix { labels, decimals, heads: Vec::new(), rows: 0, waiting: Vec::new() };
    let mut first =
        lines.text.header.as_ref().map(|names| Fields::from_iter(names.iter().map(String::as_str)));
    let mut read = || {
        first.take().map_or(Ok(()), |header| matrix.take(&header, receiver))?;
        while lines.advance()? {
            matrix.take(&lines.fields, receiver)?;
        }
        Ok(())
    };
    read().map_err(|cause| lines.error(cause))?;
    // Rows with labels of their own need not be those of the columns.
    let is_square = !(labels.before && labels.above.is_some()) || square(&table.rows, lines).is_some();
    if is_square && matrix.rows < matrix.heads.len() {
        let (declared, found) = (matrix.heads.len() as u64, matrix.rows as u64);
        return Err(Error::new(lines.name(), None, Cause::Shortfall { what: "rows", declared, found }));
    }
    matrix.finish(receiver).map_err(|cause| lines.error(cause))?;
    Ok(Some("the entries".into()))
}

struct Matrix {
    labels: Labels,
    decimals: Option<Decimals>,
    /// The node of each column, once the first row has been read.
    heads: Vec<NodeId>,
    rows: usize,
    /// Each edge with its column, while the columns have no names because the rows will give them.
    waiting: Vec<(NodeId, usize, f64)>,
}

impl Matrix {
    fn take(&mut self, row: &Fields, receiver: &mut Receiver<'_>) -> Result<(), Cause> {
        let (Labels { above, before }, start) = (self.labels, usize::from(self.labels.before));
        if self.heads.is_empty() {
            for index in above.unwrap_or(start)..row.len() {
                self.heads.push(match (above, before) {
                    (Some(_), _) => receiver.node(row.require(index, "label of a column")?)?,
                    (None, false) => receiver.node(&*(index + 1).to_string())?,
                    (None, true) => NodeId(0),
                });
            }
            if above.is_some() {
                return Ok(());
            }
        }
        let size = self.heads.len();
        if row.len() > start + size || row.len() < start + size && above.is_none() {
            let found = row.len() - start;
            return Err(Cause::Malformed(format!(
                "the row has {found} entries, but the matrix has {size} columns"
            )));
        }
        if self.rows == size && !(before && above.is_some()) {
            return Err(Cause::Surplus { what: "rows", declared: size as u64 });
        }
        let tail =
            if before { receiver.node(row.require(0, "label of the row")?)? } else { self.heads[self.rows] };
        if above.is_none() {
            self.heads[self.rows] = tail;
        }
        self.rows += 1;
        for (column, cell) in row.iter().skip(start).enumerate().filter(|(_, cell)| !is_gap(cell)) {
            let weight = match self.decimals {
                None if is_number(cell) => 1.0,
                decimals => weight::parse(cell, decimals.unwrap_or(Decimals::POINT))?,
            };
            if before && above.is_none() {
                self.waiting.push((tail, column, weight));
            } else {
                receiver.push(Edge { tail, head: self.heads[column], weight })?;
            }
        }
        Ok(())
    }

    fn finish(self, receiver: &mut Receiver<'_>) -> Result<(), Cause> {
        let mut edges = self.waiting.into_iter();
        edges.try_for_each(|(tail, column, weight)| {
            receiver.push(Edge { tail, head: self.heads[column], weight })
        })
    }
}
