//! Deciding a table's layout from its first rows, with the doubts that this leaves.

use super::clock::Clock;
use super::ends::Ends;
use super::layout::{Lack, Layout, RIGHT_SIDE};
use super::marks::{Direction, Operations, Trust};
use super::preamble::{Preamble, Third};
use super::{likeness, weighing};
use crate::assumption::Doubt;
use crate::columns::distinct;
use crate::fields::Fields;
use crate::lines::Lines;
use crate::table::{Shape, Table};
use crate::weight::Decimals;
use crate::{Cause, Column, Columns, Format};

/// What is known of a table, and what is asked of it.
pub(super) struct Judge<'a> {
    pub lines: &'a Lines,
    pub table: &'a Table,
    pub preamble: &'a Preamble,
    pub columns: &'a Columns,
    pub time: Option<&'a Column>,
    pub has_weights: bool,
}

pub(super) struct Verdict {
    pub layout: Layout,
    /// That the rows are something else, or have their ends elsewhere. This is then the likeliest cause of an error.
    pub objection: Option<Doubt>,
    pub doubts: Vec<Doubt>,
}

impl Judge<'_> {
    pub fn verdict(&self, shape: Shape) -> Result<Verdict, Cause> {
        let Self { table, preamble, .. } = *self;
        let (about, names) = (&self.lines.text.about, &table.names);
        let (picked, time) =
            (self.columns.locate(names)?, self.time.map(|time| time.locate(names)).transpose()?);
        let is_free = |index: usize| !picked.contains(&index) && Some(index) != time;
        let direction = Direction::find(table).filter(|it| is_free(it.column));
        let operations = self.operations()?.filter(|it| it.trust == Trust::Given || is_free(it.column));
        let marks = [direction.map(|it| it.column), operations.filter(|it| it.applies()).map(|it| it.column)];
        #[cfg(feature = "window")]
        let words = about.time_format.as_ref().and_then(crate::TimeFormat::words);
        #[cfg(not(feature = "window"))]
        let words = None;
        let clock = time.map(|column| Clock::new(table, column, &picked, words));
        let times = clock.map_or(0..0, |clock| clock.span(&table.first_row()));
        let taken: Vec<_> = marks.into_iter().flatten().chain(times).collect();
        let ends = match picked[..] {
            [tail, head, ..] => Ends::new(tail, head),
            _ => Ends::choose(table, names, &taken)?,
        };
        let weight =
            if picked.is_empty() { self.weight(names, &ends, &taken) } else { picked.get(2).copied() };
        distinct(&[&[ends.tail, ends.head], weight.as_slice(), &taken].concat())?;
        let weight = weight.filter(|_| self.has_weights);

        let (mut objection, mut doubts) = (None, Vec::new());
        if preamble.is_bipartite {
            let text = format!(
                "the graph is bipartite, so the nodes of column 2 are called {RIGHT_SIDE}1 and so on"
            );
            doubts.push(Doubt::new(1, text).or("--input-format edges", "keeps their numbers"));
        }
        doubts.extend(likeness::doubt_spelling(table, ends.tail, ends.head));
        if picked.is_empty() {
            objection = self.objection(&ends, &taken);
            doubts.extend(self.doubt_remark(&ends, weight, &taken));
            doubts.extend(self.doubt_weight(&ends, weight, &taken).filter(|_| objection.is_none()));
        }

        let has_numbers =
            table.header.is_some() && table.is_numeric(ends.tail) && table.is_numeric(ends.head);
        let cells = weight.into_iter().flat_map(|index| table.column(index));
        let layout = Layout {
            kind: direction.and_then(|it| it.kind(table)).unwrap_or(preamble.kind),
            dialect: table.dialect,
            shape,
            tail: ends.tail,
            head: ends.head,
            absent_name: if has_numbers { Lack::Refused } else { Lack::Reported },
            weight,
            absent_weight: weight.map_or(Lack::Allowed, |index| self.absent_weight(index)),
            decimals: Decimals::judge(cells, table.dialect).rounding(about.rounds_weights),
            clock,
            direction,
            operations,
            is_bipartite: preamble.is_bipartite,
            skips: about.skips_incomplete,
            tagged_width: about
                .hashtags
                .is_none()
                .then(|| table.rows.first().map_or(2, |row| row.fields.len())),
        };
        Ok(Verdict { layout, objection, doubts })
    }

    fn weight(&self, names: &Fields, ends: &Ends, taken: &[usize]) -> Option<usize> {
        weighing::choose(self.table, names, ends, taken).filter(|_| self.preamble.third == Third::Weight)
    }

    /// A column, if it has numbers.
    fn numeric(&self, column: Option<usize>) -> Option<usize> {
        column.filter(|&index| self.table.is_numeric(index))
    }

    fn objection(&self, ends: &Ends, taken: &[usize]) -> Option<Doubt> {
        let is_bare = ends.by_place && taken.is_empty() && !self.preamble.is_known();
        let is_first = (ends.tail, ends.head) == (0, 1);
        let likeness = || {
            let matrix = likeness::doubt_matrix(self.table, self.lines);
            matrix.or_else(|| likeness::doubt(self.table, self.lines).filter(|_| is_first))
        };
        let weight = |other: &Ends| self.numeric(self.weight(&self.table.names, other, taken));
        is_bare.then(likeness).flatten().or_else(|| ends.doubt(self.table, weight))
    }

    /// Reports a comment that is taken for a header, if that makes a difference.
    fn doubt_remark(&self, ends: &Ends, weight: Option<usize>, taken: &[usize]) -> Option<Doubt> {
        let remark = self.table.remark.as_ref().filter(|_| self.lines.text.about.header.is_none())?;
        let bare = Ends::choose(self.table, &Fields::default(), taken).ok()?;
        let bare_weight = self.weight(&Fields::default(), &bare, taken).filter(|_| self.has_weights);
        let differs =
            (bare.tail, bare.head, self.numeric(bare_weight)) != (ends.tail, ends.head, self.numeric(weight));
        let text = format!("the comment {} is read as a header", remark.shown());
        differs.then(|| Doubt::new(remark.line, text).or("--header no", "ignores it"))
    }

    fn doubt_weight(&self, ends: &Ends, weight: Option<usize>, taken: &[usize]) -> Option<Doubt> {
        // The fourth column of KONECT has times.
        let times = (self.preamble.format == Some(Format::Konect)).then_some(3);
        let is_open = self.has_weights && matches!(self.preamble.third, Third::Weight | Third::Count);
        weighing::doubt(self.table, ends, weight, &[taken, times.as_slice()].concat()).filter(|_| is_open)
    }

    fn operations(&self) -> Result<Option<Operations>, Cause> {
        let about = &self.lines.text.about;
        Ok(match &about.operations {
            Some(Some(column)) => {
                Some(Operations::new(self.table, column.locate(&self.table.names)?, Trust::Given))
            }
            Some(None) => None,
            None if self.preamble.third == Third::Operation => {
                Some(Operations::new(self.table, 2, Trust::Declared))
            }
            None if self.preamble.is_known() => None,
            None => Operations::find(self.table, about.is_log),
        })
    }

    /// Between blanks and without a header, a weight may be left out.
    fn absent_weight(&self, index: usize) -> Lack {
        let (table, is_separated) = (self.table, self.table.dialect.separator.is_some());
        let is_named = table.header.is_some() && index < table.names.len();
        match (is_named, is_separated) {
            (true, true) => Lack::Refused,
            (false, false) => Lack::Allowed,
            _ if table.column(index).next().is_some() => Lack::Reported,
            _ => Lack::Allowed,
        }
    }
}
