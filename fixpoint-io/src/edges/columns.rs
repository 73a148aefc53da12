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

/// One column of a table. It is parsed from a number from 1, or from its name in the header.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column(Place);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Place {
    Index(usize),
    Named(String),
}

impl FromStr for Column {
    type Err = Cause;

    fn from_str(text: &str) -> Result<Self, Cause> {
        match text.trim().parse::<usize>() {
            Ok(0) => Err(Cause::Columns("columns are numbered from 1")),
            Ok(number) => Ok(Self(Place::Index(number - 1))),
            Err(_) if text.trim().is_empty() => Err(Cause::Columns("a column needs a name or a number")),
            Err(_) => Ok(Self(Place::Named(text.trim().to_owned()))),
        }
    }
}

/// [`Columns`] as indices from 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub tail: usize,
    pub head: usize,
    pub weight: Option<usize>,
    pub time: Option<usize>,
}

impl Default for Columns {
    fn default() -> Self {
        Self((0..3).map(Place::Index).map(Column).collect())
    }
}

impl FromStr for Columns {
    type Err = Cause;

    fn from_str(text: &str) -> Result<Self, Cause> {
        let columns = text.split(',').map(str::parse).collect::<Result<Vec<_>, _>>()?;
        if !matches!(columns.len(), 2 | 3) {
            return Err(Cause::Columns("give two or three columns: tail,head or tail,head,weight"));
        }
        distinct(&columns)?;
        Ok(Self(columns))
    }
}

impl Columns {
    /// Finds the columns, taking the header from `lines` if one of them is named.
    pub(super) fn locate(&self, time: Option<&Column>, lines: &mut Lines) -> Result<Layout, Cause> {
        if self.0.iter().chain(time).any(|column| matches!(column.0, Place::Named(_))) && !lines.advance()? {
            return Err(Cause::Missing("header"));
        }
        let header = &lines.fields;
        let index = |column: &Column| match &column.0 {
            Place::Index(index) => Ok(*index),
            Place::Named(name) => {
                let mut found = (0..header.len()).filter(|&index| header.get(index) == Some(name));
                found.next().filter(|_| found.next().is_none()).ok_or_else(|| Cause::Header(excerpt(name)))
            }
        };
        let indices = self.0.iter().map(index).collect::<Result<Vec<_>, _>>()?;
        distinct(&indices)?;
        let time = time.map(index).transpose()?;
        let weight = indices.get(2).copied().filter(|&weight| Some(weight) != time);
        Ok(Layout { tail: indices[0], head: indices[1], weight, time })
    }
}

fn distinct<T: PartialEq>(columns: &[T]) -> Result<(), Cause> {
    let repeats = (1..columns.len()).any(|index| columns[..index].contains(&columns[index]));
    if repeats { Err(Cause::Columns("a column is picked twice")) } else { Ok(()) }
}
