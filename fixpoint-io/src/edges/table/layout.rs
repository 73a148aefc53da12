//! How the rows of a table become edges.

use std::borrow::Cow;

use fixpoint_core::Kind;

use super::clock::Clock;
use super::marks::{Direction, Operations, Way};
use super::notes::{Note, Notes};
use crate::Cause;
use crate::fields::{Dialect, Fields};
use crate::operation::Operation;
use crate::table::Shape;
use crate::weight::{self, Decimals, is_absent};

/// Goes before the heads of a bipartite graph, whose numbers are also those of other nodes.
pub(super) const RIGHT_SIDE: &str = "r";

/// What each column means. They count from 0.
pub(in crate::edges) struct Layout {
    pub kind: Kind,
    pub(super) dialect: Dialect,
    pub(super) shape: Shape,
    pub(super) tail: usize,
    pub(super) head: usize,
    /// For a word such as `NA` in place of a name.
    pub(super) absent_name: Lack,
    /// It is `None` also if weights are not read.
    pub(super) weight: Option<usize>,
    pub(super) absent_weight: Lack,
    pub(super) decimals: Decimals,
    pub(super) clock: Option<Clock>,
    pub(super) direction: Option<Direction>,
    pub(super) operations: Option<Operations>,
    pub(super) is_bipartite: bool,
    /// Whether a row is skipped that would be refused or reported for what it lacks.
    pub(super) skips: bool,
    /// If comments are checked for being rows: how many fields a row has.
    pub(super) tagged_width: Option<usize>,
}

/// What happens to a row that lacks a value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lack {
    Allowed,
    Reported,
    Refused,
}

/// What a row holds.
pub(in crate::edges) enum Entry<'a> {
    /// A tail, a head and a weight, which is NaN if the edge is deleted.
    Edge(&'a str, &'a str, f64),
    /// An end of an edge that was skipped.
    Node(&'a str),
}

impl Layout {
    /// Whether nothing matters in a row but its ends and its weight.
    pub(super) fn is_plain(&self) -> bool {
        self.direction.is_none() && self.operations.is_none() && !self.is_bipartite
    }

    /// Each column of `row` that is read, with its role.
    pub(super) fn roles(&self, row: &Fields) -> impl Iterator<Item = (usize, &'static str)> {
        let roles = [
            (Some(self.tail), "tail"),
            (Some(self.head), "head"),
            (self.weight, "weight"),
            (self.direction.map(|it| it.column), "direction"),
            (self.operations.filter(|it| it.applies()).map(|it| it.column), "operation"),
        ];
        let times = self.clock.map_or(0..0, |clock| clock.span(row));
        roles
            .into_iter()
            .filter_map(|(index, role)| Some((index?, role)))
            .chain(times.map(|index| (index, "time")))
    }

    /// The columns that are looked at.
    #[cfg(feature = "columnar")]
    pub fn columns(&self) -> Vec<usize> {
        self.roles(&Fields::default())
            .map(|(index, _)| index)
            .chain(self.operations.map(|it| it.column))
            .collect()
    }

    /// Takes a line that has no fields.
    pub fn comment(&self, text: &[u8], line: u64, notes: &mut Notes) {
        if let Some(width) = self.tagged_width.filter(|_| self.dialect.is_tagged(text)) {
            let is_likely = self.dialect.tagged_width(text) == Some(width) && notes.edges > 0;
            notes.add(if is_likely { Note::Tagged } else { Note::Doubtful }, line, "");
        }
    }

    /// Passes on what a row holds. This defines the format.
    pub fn entries(
        &self,
        row: &Fields,
        line: u64,
        notes: &mut Notes,
        each: &mut dyn FnMut(Entry<'_>) -> Result<(), Cause>,
    ) -> Result<(), Cause> {
        if !self.shape.is_data(row)? {
            return Ok(());
        }
        let (tail, head) = (self.name(row, self.tail), self.name(row, self.head));
        let operation = self.operations.map(|it| (it.applies(), row.get(it.column).unwrap_or_default()));
        let asked = self.operations.zip(operation).and_then(|(it, (_, cell))| it.read(cell));
        let deletes = asked == Some(Operation::Remove);
        let is_deleted = deletes && operation.is_some_and(|(applies, _)| applies);
        let weight = self.weight.filter(|_| !is_deleted).map(|index| row.get(index).unwrap_or_default());
        let lacking = match (tail, head, weight) {
            (None, ..) => Some("tail"),
            (_, None, _) => Some("head"),
            _ if self.clock.is_some_and(|clock| row.get(clock.column).is_none_or(is_absent)) => Some("time"),
            (.., Some("")) if self.absent_weight == Lack::Refused => Some("weight"),
            (.., Some("")) => (self.skips && self.absent_weight == Lack::Reported).then_some("weight"),
            (.., Some(cell)) => (self.skips && is_absent(cell)).then_some("weight"),
            _ => None,
        };
        let (Some(tail), Some(head), None) = (tail, head, lacking) else {
            let role = lacking.unwrap_or_default();
            if !self.skips {
                return Err(Cause::Missing(role));
            }
            notes.add(Note::Skipped, line, role);
            let head = head.map(|head| self.head_name(head));
            let tail = tail.filter(|tail| head.is_some() || !tail.eq_ignore_ascii_case("total"));
            return tail.into_iter().chain(head.as_deref()).try_for_each(|name| each(Entry::Node(name)));
        };
        if let Some(name) = [tail, head].into_iter().find(|name| is_absent(name)) {
            notes.add(Note::Absent, line, name);
        }
        if head.starts_with(['#', '%']) {
            notes.add(Note::Hashtag, line, "");
        }
        match operation {
            Some((_, cell)) if deletes => notes.add(Note::Deletion, line, cell),
            Some((true, cell)) if asked.is_none() => notes.add(Note::Unknown, line, cell),
            _ => {}
        }
        if weight == Some("") && self.absent_weight == Lack::Reported {
            notes.add(Note::Unweighed, line, "");
        }
        let weight = match weight {
            _ if is_deleted => f64::NAN,
            None | Some("") => 1.0,
            Some(cell) => weight::parse(self.bare(cell), self.decimals)?,
        };
        notes.edges += 1;
        let head = &*self.head_name(head);
        match (self.kind, self.way(row)?) {
            (Kind::Undirected, Some(Way::Forward | Way::Backward)) => Err(Cause::Unsupported(
                "a directed edge below only undirected ones (move it to the top)".into(),
            )),
            (Kind::Directed, Some(Way::Both)) => {
                each(Entry::Edge(tail, head, weight)).and_then(|()| each(Entry::Edge(head, tail, weight)))
            }
            (_, Some(Way::Backward)) => each(Entry::Edge(head, tail, weight)),
            _ => each(Entry::Edge(tail, head, weight)),
        }
    }

    /// The time in a row that has one.
    pub fn time<'a>(&self, row: &'a Fields) -> Cow<'a, str> {
        self.clock.map(|clock| clock.text(row)).unwrap_or_default()
    }

    fn name<'a>(&self, row: &'a Fields, index: usize) -> Option<&'a str> {
        let is_name = |name: &&str| {
            !is_absent(name) || !name.is_empty() && !self.skips && self.absent_name != Lack::Refused
        };
        row.get(index).map(|name| self.bare(name)).filter(is_name)
    }

    fn head_name<'a>(&self, head: &'a str) -> Cow<'a, str> {
        if self.is_bipartite { format!("{RIGHT_SIDE}{head}").into() } else { head.into() }
    }

    /// Without the semicolon that ends `a -> b;`.
    fn bare<'a>(&self, cell: &'a str) -> &'a str {
        cell.strip_suffix(';').filter(|_| self.direction.is_some_and(Direction::has_arrows)).unwrap_or(cell)
    }

    fn way(&self, row: &Fields) -> Result<Option<Way>, Cause> {
        match self.direction.map(|direction| (direction.has_arrows(), direction.way(row))) {
            Some((true, None)) => Err(Cause::Malformed("the row has no arrow, unlike the others".into())),
            found => Ok(found.and_then(|(_, way)| way)),
        }
    }
}
