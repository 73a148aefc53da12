//! Values as the cells of rows.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use fixpoint_core::NodeId;
use fixpoint_core::lattice::{BitSet, Flat, Max, Min, OrAll};
use fixpoint_io::{Cell, Names};
use smallvec::SmallVec;

use crate::words::number;

/// One row of a [`Table`](crate::Table). It prints with tabs between its cells.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row<'a>(SmallVec<[Held<'a>; 4]>);

#[derive(Clone, Debug, PartialEq)]
enum Held<'a> {
    Cell(Cell<'a>),
    Text(Box<str>),
}

impl Row<'_> {
    /// A cell for each column.
    #[inline]
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell<'_>> {
        self.0.iter().map(|held| match held {
            Held::Cell(cell) => *cell,
            Held::Text(text) => Cell::Text((**text).into()),
        })
    }

    /// The cells as a message has them.
    pub(crate) fn words(&self) -> impl Iterator<Item = String> {
        self.cells().map(|cell| match cell {
            Cell::Text(name) => format!("{:?}", name.to_string()),
            Cell::Empty => "none".into(),
            cell => plain(cell),
        })
    }
}

fn plain(cell: Cell<'_>) -> String {
    match cell {
        Cell::Text(name) => name.to_string(),
        Cell::Integer(integer) => integer.to_string(),
        Cell::Number(float) => number(float),
        Cell::Flag(flag) => flag.to_string(),
        _ => String::new(),
    }
}

impl fmt::Display for Row<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&Vec::from_iter(self.cells().map(plain)).join("\t"))
    }
}

/// The row that a value [shows](Show) itself in.
pub struct Cells<'a> {
    pub(crate) row: Row<'a>,
    names: &'a Names,
}

impl<'a> Cells<'a> {
    #[inline]
    pub(crate) fn new(names: &'a Names) -> Self {
        Self { row: Row::default(), names }
    }

    #[inline]
    pub(crate) fn push(&mut self, cell: Cell<'a>) {
        self.row.0.push(Held::Cell(cell));
    }

    /// Makes it so many cells, for a value that is absent or has given too few or too many.
    #[inline]
    pub(crate) fn resize(&mut self, len: usize) {
        if self.row.0.len() != len {
            self.row.0.resize(len, Held::Cell(Cell::Empty));
        }
    }

    /// Adds a cell of text.
    pub fn text(&mut self, text: impl fmt::Display) {
        self.row.0.push(Held::Text(text.to_string().into()));
    }

    /// Adds one cell with all the items, and this between them.
    fn list(&mut self, items: &mut dyn Iterator<Item = &dyn Show>, between: &str) {
        let mut inner = Cells::new(self.names);
        items.for_each(|item| item.show(&mut inner));
        self.text(Vec::from_iter(inner.row.cells().map(plain)).join(between));
    }
}

/// A value that can stand in a row.
///
/// A [`NodeId`] shows its node's name, and `None` an empty cell. A collection is one cell with spaces between its items,
/// and a tuple one with colons.
///
/// ```
/// use fixpoint_live::{Cells, Show};
///
/// struct Range {
///     low: f64,
///     high: f64,
/// }
///
/// impl Show for Range {
///     fn columns() -> &'static [&'static str] {
///         &["low", "high"]
///     }
///
///     fn show(&self, cells: &mut Cells) {
///         self.low.show(cells);
///         self.high.show(cells);
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand in a row",
    note = "implement `fixpoint_live::Show` for it; `cells.text(format_args!(\"{{self:?}}\"))` will do"
)]
pub trait Show {
    /// The headers of its cells. With none, it has one cell, under the name of its field.
    fn columns() -> &'static [&'static str]
    where
        Self: Sized,
    {
        &[]
    }

    /// Adds its cells, by showing its parts or as [text](Cells::text).
    fn show(&self, cells: &mut Cells<'_>);

    /// The value in a few words for explanations and pictures, where its cells would read badly.
    fn words(&self) -> Option<String> {
        None
    }
}

macro_rules! shown {
    ($([$($generics:tt)*] $type:ty => |$value:ident, $cells:ident| $body:expr;)*) => {$(
        impl<$($generics)*> Show for $type {
            #[inline]
            fn show(&self, $cells: &mut Cells<'_>) {
                let $value = self;
                $body
            }
        }
    )*};
    ($($integer:ty)*) => {
        shown!($([] $integer => |value, cells| match i64::try_from(i128::from(*value)) {
            Ok(integer) => cells.push(Cell::Integer(integer)),
            Err(_) => cells.text(value),
        };)*);
    };
}

shown!(u8 u16 u32 u64 i8 i16 i32 i64);

shown! {
    [] usize => |value, cells| (*value as u64).show(cells);
    [] f64 => |value, cells| cells.push(Cell::Number(*value));
    [] f32 => |value, cells| value.to_string().parse().unwrap_or(f64::NAN).show(cells);
    [] bool => |value, cells| cells.push(Cell::Flag(*value));
    [] char => |value, cells| cells.text(value);
    [] String => |value, cells| cells.text(value);
    [] NodeId => |node, cells| {
        // An algorithm may let a number that no node has stand for none.
        let is_named = node.index() < cells.names.len();
        cells.push(if is_named { Cell::Text(cells.names.name(*node)) } else { Cell::Empty })
    };
    [] BitSet => |set, cells| Vec::from_iter(set.iter()).show(cells);
    [T: Show] Vec<T> => |items, cells| cells.list(&mut items.iter().map(|item| item as _), " ");
    [T: Show] BTreeSet<T> => |items, cells| cells.list(&mut items.iter().map(|item| item as _), " ");
    [K: Show + Clone, V: Show + Clone] BTreeMap<K, V> => |map, cells| Vec::from_iter(map.clone()).show(cells);
    [A: Show, B: Show] (A, B) => |parts, cells| cells.list(&mut [&parts.0 as &dyn Show, &parts.1].into_iter(), ":");
    [A: Show, B: Show, C: Show] (A, B, C) => |parts, cells| {
        cells.list(&mut [&parts.0 as &dyn Show, &parts.1, &parts.2].into_iter(), ":")
    };
}

/// Types that show what they hold, under its columns.
macro_rules! wrappers {
    ($($type:ty => |$value:ident, $cells:ident| $body:expr;)*) => {$(
        impl<T: Show> Show for $type {
            fn columns() -> &'static [&'static str] {
                T::columns()
            }

            #[inline]
            fn show(&self, $cells: &mut Cells<'_>) {
                let $value = self;
                $body
            }
        }
    )*};
}

wrappers! {
    Max<T> => |value, cells| value.0.show(cells);
    Min<T> => |value, cells| value.0.show(cells);
    std::sync::Arc<T> => |value, cells| T::show(value, cells);
    Option<T> => |value, cells| match value {
        Some(value) => value.show(cells),
        None => cells.push(Cell::Empty),
    };
    OrAll<T> => |value, cells| match value {
        OrAll::Only(value) => value.show(cells),
        OrAll::All => cells.text("all"),
    };
    Flat<T> => |value, cells| match value {
        Flat::Unknown => cells.push(Cell::Empty),
        Flat::Exactly(value) => value.show(cells),
        Flat::Any => cells.text("any"),
    };
}
