//! Picking the columns of a table of edges.

use std::str::FromStr;

use crate::Cause;
use crate::error::excerpt;
use crate::fields::Fields;

/// Where a table has its tails, heads and weights. The default goes by the header, and without one takes the first
/// three columns.
///
/// It is parsed from `tail,head` or `tail,head,weight`, each a number from 1 or a name in the header. Without a
/// third, every weight is 1. In a format with attributes, the third names the attribute with the weights.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Columns(pub(crate) Vec<Column>);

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
    /// Their indices from 0.
    pub(crate) fn locate(&self, header: &Fields) -> Result<Vec<usize>, Cause> {
        self.0.iter().map(|column| column.locate(header)).collect()
    }
}

impl Column {
    pub(crate) fn name(&self) -> Option<&str> {
        match &self.0 {
            Place::Index(_) => None,
            Place::Named(name) => Some(name),
        }
    }

    /// Its index from 0. A name may differ in case, if no column has it exactly.
    pub(crate) fn locate(&self, header: &Fields) -> Result<usize, Cause> {
        let name = match &self.0 {
            Place::Index(index) => return Ok(*index),
            Place::Named(name) => name,
        };
        let is_exact = header.iter().any(|cell| cell == name);
        let fits =
            |cell: &str| if is_exact { cell == name } else { cell.to_lowercase() == name.to_lowercase() };
        let mut found = header.iter().enumerate().filter(|(_, cell)| fits(cell)).map(|(index, _)| index);
        found.next().filter(|_| found.next().is_none()).ok_or_else(|| Cause::Header(excerpt(name)))
    }
}

pub(crate) fn distinct<T: PartialEq>(columns: &[T]) -> Result<(), Cause> {
    let repeats = (1..columns.len()).any(|index| columns[..index].contains(&columns[index]));
    if repeats { Err(Cause::Columns("a column is picked twice")) } else { Ok(()) }
}
