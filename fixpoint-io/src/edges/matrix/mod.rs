//! A matrix that is written out, with or without labels. The cell in row i and column j is an edge from i to j.

mod labels;

use fixpoint_core::NodeId;
use hashbrown::HashSet;
use labels::{BARE, Labels, is_gap, judge, square};
pub(super) use labels::{is_likely, is_possible};

use super::receiver::Receiver;
use super::sink::Edge;
use super::summary::Weights;
use crate::assumption::Doubt;
use crate::error::excerpt;
use crate::fields::Fields;
use crate::lines::Lines;
use crate::table::is_number;
use crate::weight::{self, Decimals};
use crate::{Cause, Error};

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
    let mut matrix = Matrix { labels, decimals, heads: Vec::new(), tails: Vec::new(), waiting: Vec::new() };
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
    if is_square && matrix.tails.len() < matrix.heads.len() {
        let (declared, found) = (matrix.heads.len() as u64, matrix.tails.len() as u64);
        return Err(Error::new(lines.name(), None, Cause::Shortfall { what: "rows", declared, found }));
    }
    let [tails, heads] =
        [&matrix.tails, &matrix.heads].map(|nodes| HashSet::<_>::from_iter(nodes.iter().copied()));
    if let Some(&odd) = tails.symmetric_difference(&heads).min().filter(|_| lines.text.about.format.is_none())
    {
        let name = excerpt(&receiver.names.name(odd).to_string());
        let doubt = Doubt::new(
            None,
            format!("{name:?} is read as a node of the matrix, but lacks a row or a column"),
        );
        lines.tell(doubt.or("--input-format matrix", "confirms it"));
    }
    matrix.finish(receiver).map_err(|cause| lines.error(cause))?;
    Ok(Some("the entries".into()))
}

struct Matrix {
    labels: Labels,
    decimals: Option<Decimals>,
    /// The node of each column, once the first row has been read.
    heads: Vec<NodeId>,
    /// That of each row so far.
    tails: Vec<NodeId>,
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
        if self.tails.len() == size && !(before && above.is_some()) {
            return Err(Cause::Surplus { what: "rows", declared: size as u64 });
        }
        let tail = if before {
            receiver.node(row.require(0, "label of the row")?)?
        } else {
            self.heads[self.tails.len()]
        };
        if above.is_none() {
            self.heads[self.tails.len()] = tail;
        }
        self.tails.push(tail);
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
