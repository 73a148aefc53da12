//! Choosing the columns of an edge list.

use std::str::FromStr;

use crate::Cause;
use crate::error::excerpt;
use crate::lines::Lines;

/// Where an edge list has its tails, heads and weights. The default is the first three columns.
///
/// It is parsed from `tail,head` or `tail,head,weight`, each a number from 1 or a name. With a name among them,
/// the file's first line is a header. Without a third, every weight is 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns(Vec<Column>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Column {
    Index(usize),
    Named(String),
}

/// [`Columns`] as indices from 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub tail: usize,
    pub head: usize,
    pub weight: Option<usize>,
}

impl Default for Columns {
    fn default() -> Self {
        Self((0..3).map(Column::Index).collect())
    }
}

impl FromStr for Columns {
    type Err = Cause;

    fn from_str(text: &str) -> Result<Self, Cause> {
        let column = |text: &str| match text.parse::<usize>() {
            Ok(0) => Err(Cause::Columns("columns are numbered from 1")),
            Ok(number) => Ok(Column::Index(number - 1)),
            Err(_) if text.is_empty() => Err(Cause::Columns("a column needs a name or a number")),
            Err(_) => Ok(Column::Named(text.to_owned())),
        };
        let columns = text.split(',').map(str::trim).map(column).collect::<Result<Vec<_>, _>>()?;
        if !matches!(columns.len(), 2 | 3) {
            return Err(Cause::Columns("give two or three columns: tail,head or tail,head,weight"));
        }
        distinct(&columns)?;
        Ok(Self(columns))
    }
}

impl Columns {
    /// Finds the columns, taking the header from `lines` if one of them is named.
    pub(super) fn locate(&self, lines: &mut Lines) -> Result<Layout, Cause> {
        if self.0.iter().any(|column| matches!(column, Column::Named(_))) && !lines.advance()? {
            return Err(Cause::Missing("header"));
        }
        let header = &lines.fields;
        let index = |column: &Column| match column {
            Column::Index(index) => Ok(*index),
            Column::Named(name) => {
                let mut found = (0..header.len()).filter(|&index| header.get(index) == Some(name));
                found.next().filter(|_| found.next().is_none()).ok_or_else(|| Cause::Header(excerpt(name)))
            }
        };
        let indices = self.0.iter().map(index).collect::<Result<Vec<_>, _>>()?;
        distinct(&indices)?;
        Ok(Layout { tail: indices[0], head: indices[1], weight: indices.get(2).copied() })
    }
}

fn distinct<T: PartialEq>(columns: &[T]) -> Result<(), Cause> {
    let repeats = (1..columns.len()).any(|index| columns[..index].contains(&columns[index]));
    if repeats { Err(Cause::Columns("a column is picked twice")) } else { Ok(()) }
}
