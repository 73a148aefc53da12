//! The column of times. Between blanks, one time may go over several fields.

use std::borrow::Cow;

use crate::fields::Fields;
use crate::stamp;
use crate::table::Table;

/// The most fields that a time goes over, as in `Tue, 21 May 2024 2:30 PM GMT`.
const MOST_FIELDS: usize = 7;

#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub column: usize,
    /// Over how many fields a time may go, and over how many it does if the user's pattern shows that.
    most: usize,
    words: Option<usize>,
}

impl Clock {
    /// A time ends before a column that has a name or was `picked`.
    pub fn new(table: &Table, column: usize, picked: &[usize], words: Option<usize>) -> Self {
        let is_open = |offset: &usize| {
            let index = column.saturating_add(*offset);
            table.dialect.separator.is_none()
                && table.names.filled(index).is_none()
                && !picked.contains(&index)
        };
        Self { column, most: 1 + (1..MOST_FIELDS).take_while(is_open).count(), words }
    }

    /// The columns that the time takes in this row.
    pub fn span(self, row: &Fields) -> std::ops::Range<usize> {
        let is_whole = self.most == 1 || row.get(self.column).is_none_or(|cell| cell.contains(' '));
        let width = if is_whole { 1 } else { self.words.unwrap_or_else(|| stamp::width(row, self.column)) };
        self.column..self.column.saturating_add(width.clamp(1, self.most))
    }

    pub fn text(self, row: &Fields) -> Cow<'_, str> {
        match self.span(row) {
            span if span.len() <= 1 => row.get(self.column).unwrap_or_default().into(),
            span => span.filter_map(|index| row.get(index)).collect::<Vec<_>>().join(" ").into(),
        }
    }
}
