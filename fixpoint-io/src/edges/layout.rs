//! What the columns of a table of edges mean.

use fixpoint_core::Kind;

use super::columns::distinct;
use super::numbered::whole_number;
use super::preamble::Preamble;
use super::summary::Weights;
use super::{Column, Columns};
use crate::error::excerpt;
use crate::fields::{Dialect, Fields};
use crate::lines::Lines;
use crate::table::{Role, Schema, Shape, Table};
use crate::weight::{self, Decimals};
use crate::{Cause, Error, Format, Weight};

/// Goes before the heads of a bipartite graph, whose numbers are also those of other nodes.
const RIGHT_SIDE: &str = "r";

/// How the rows of a table become edges. Columns count from 0.
pub(super) struct Layout {
    pub dialect: Dialect,
    pub shape: Shape,
    pub decimals: Decimals,
    pub kind: Kind,
    tail: usize,
    head: usize,
    pub weight: Option<usize>,
    /// Whether a row without a weight is damaged.
    pub needs_weight: bool,
    pub time: Option<usize>,
    /// A column that says `Directed` or `Undirected`, as Gephi's does.
    direction: Option<usize>,
    is_bipartite: bool,
}

/// A table that is ready for its rows to be read.
pub(super) struct Opened {
    pub layout: Layout,
    pub preamble: Preamble,
    pub format: Format,
    pub weights: Weights,
    /// The first rows.
    pub table: Table,
}

/// Judges the start of a table of edges, and leaves `lines` before its first row of data.
pub(super) fn open<W: Weight>(
    lines: &mut Lines,
    columns: &Columns,
    time: Option<&Column>,
) -> Result<Opened, Error> {
    let preamble = Preamble::read(lines);
    let named: Vec<_> = columns.0.iter().chain(time).filter(|column| column.name().is_some()).collect();
    let is_header = |row: &Fields| match named[..] {
        [] => Role::TAIL.find(row).and(Role::HEAD.find(row)).is_some(),
        _ => named.iter().all(|column| column.locate(row).is_ok()),
    };
    if !named.is_empty() {
        lines.text.about.header.get_or_insert(true);
    }
    if preamble.format == Some(Format::Konect) {
        lines.text.about.format = preamble.format;
    }
    let schema = Schema { nodes: 2, is_header: &is_header };
    let table = Table::open(lines, &schema)?;
    let first_line = table.header.iter().chain(&table.rows).next().map_or(1, |row| row.line);
    let layout = Layout::new(&table, table.shape(&schema), &preamble, columns, time);
    let layout = layout.map_err(|cause| lines.error_at(first_line, cause))?;
    if preamble.is_bipartite {
        let text =
            format!("the graph is bipartite, so the nodes of column 2 are called {RIGHT_SIDE}1 and so on");
        lines.assume(1, format!("{text}; --input-format edges keeps their numbers"));
    }
    if W::READ && columns.0.is_empty() && !preamble.is_unweighted {
        layout.doubt_weights(&table).into_iter().for_each(|text| lines.assume(first_line, text));
    }
    let format = match table.dialect.separator {
        None => preamble.format.unwrap_or(Format::Edges),
        Some(b'\t') => preamble.format.unwrap_or(Format::Tsv),
        Some(_) => Format::Csv,
    };
    let weights = layout.weight.filter(|&index| table.column(index).next().is_some());
    Ok(Opened { weights: weights.map(|index| describe(&table, index)), layout, preamble, format, table })
}

impl Layout {
    fn new(
        table: &Table,
        shape: Shape,
        preamble: &Preamble,
        columns: &Columns,
        time: Option<&Column>,
    ) -> Result<Self, Cause> {
        let none = Fields::default();
        let header = table.header.as_ref().map_or(&none, |header| &header.fields);
        let time = time.map(|time| time.locate(header)).transpose()?;
        let picked = columns.0.iter().map(|column| column.locate(header)).collect::<Result<Vec<_>, _>>()?;
        let (tail, head, weight) = match picked[..] {
            [tail, head, ..] => (tail, head, picked.get(2).copied()),
            _ => {
                let (tail, head, weight) = infer(table, header, time)?;
                (tail, head, weight.filter(|&weight| Some(weight) != time && !preamble.is_unweighted))
            }
        };
        distinct(&[Some(tail), Some(head), weight, time].into_iter().flatten().collect::<Vec<_>>())?;
        let direction = Role::DIRECTION.find(header).filter(|&index| {
            table.column(index).next().is_some() && table.column(index).all(|cell| kind_of(cell).is_some())
        });
        let is_undirected = |index| {
            table.rows.iter().all(|row| row.fields.get(index).and_then(kind_of) == Some(Kind::Undirected))
        };
        Ok(Self {
            dialect: table.dialect,
            shape,
            decimals: Decimals::judge(
                weight.into_iter().flat_map(|index| table.column(index)),
                table.dialect,
            ),
            kind: if direction.is_some_and(is_undirected) { Kind::Undirected } else { preamble.kind },
            tail,
            head,
            weight,
            needs_weight: table.dialect.separator.is_some()
                && weight.is_some_and(|index| index < header.len()),
            time,
            direction,
            is_bipartite: preamble.is_bipartite,
        })
    }

    /// Whether a row starts `tail head [weight]`, and nothing else in it matters.
    pub fn is_usual(&self) -> bool {
        matches!(
            self,
            Self { tail: 0, head: 1, weight: Some(2) | None, direction: None, is_bipartite: false, .. }
        )
    }

    /// Passes on the edges of a row. This defines the format.
    pub fn edges<W: Weight>(
        &self,
        row: &Fields,
        mut each: impl FnMut(&str, &str, W) -> Result<(), Cause>,
    ) -> Result<(), Cause> {
        if !self.shape.is_data(row)? {
            return Ok(());
        }
        let (tail, head) = (row.require(self.tail, "tail")?, row.require(self.head, "head")?);
        let weight = match self.weight.filter(|_| W::READ) {
            Some(index) if self.needs_weight => Some(row.require(index, "weight")?),
            index => index.and_then(|index| row.get(index)),
        };
        let weight = weight::parse(weight, self.decimals)?;
        if self.is_bipartite {
            return each(tail, &format!("{RIGHT_SIDE}{head}"), weight);
        }
        match (self.kind, self.direction.and_then(|index| kind_of(row.get(index)?))) {
            (Kind::Directed, Some(Kind::Undirected)) => {
                each(tail, head, weight).and_then(|()| each(head, tail, weight))
            }
            (Kind::Undirected, Some(Kind::Directed)) => Err(Cause::Unsupported(
                "a directed edge below only undirected ones (move it to the top)".into(),
            )),
            _ => each(tail, head, weight),
        }
    }

    /// What to say if the weights may be something else, or another column may have them.
    fn doubt_weights(&self, table: &Table) -> Option<String> {
        let ends = format!("--columns {},{}", self.tail + 1, self.head + 1);
        let Some(weight) = self.weight else {
            let is_free =
                |&index: &usize| ![Some(self.tail), Some(self.head), self.time].contains(&Some(index));
            let other = (0..table.header.as_ref()?.fields.len())
                .filter(is_free)
                .find(|&index| table.is_numeric(index))?;
            let column = describe(table, other);
            return Some(format!(
                "{column} is not read as weights, so each is 1; {ends},{} reads it",
                other + 1
            ));
        };
        // Seconds or milliseconds from 1980 to 2100.
        let is_time = |cell: &str| {
            matches!(
                whole_number(cell.as_bytes()),
                Some(315_532_800..4_102_444_800 | 315_532_800_000..4_102_444_800_000)
            )
        };
        (table.header.is_none() && table.column(weight).next().is_some() && table.column(weight).all(is_time)).then(|| {
            let column = weight + 1;
            format!("column {column} looks like times, but is read as weights; {ends} ignores it, and --time-column {column} reads a log")
        })
    }
}

/// The columns of tail, head and weight, by their names or else by their places.
fn infer(
    table: &Table,
    header: &Fields,
    time: Option<usize>,
) -> Result<(usize, usize, Option<usize>), Cause> {
    let weight = Role::WEIGHT.find(header);
    let lacks = |role| {
        Err(Cause::Malformed(format!("no column of the header is known to be the {role}: pass --columns")))
    };
    match (Role::TAIL.find(header), Role::HEAD.find(header)) {
        (Some(tail), Some(head)) => Ok((tail, head, weight)),
        (Some(1..), None) => lacks("head"),
        (None, Some(0 | 2..)) => lacks("tail"),
        _ => {
            let place =
                |index: usize| index + usize::from(time.is_some_and(|time| time < 2 && time <= index));
            if weight.is_some_and(|weight| weight <= place(1)) {
                return lacks("head");
            }
            let is_weight = |name| !Role::TIME.fits(name) && table.is_numeric(place(2));
            Ok((
                place(0),
                place(1),
                weight.or(header.get(place(2)).is_none_or(is_weight).then_some(place(2))),
            ))
        }
    }
}

fn kind_of(cell: &str) -> Option<Kind> {
    let kinds = [("directed", Kind::Directed), ("undirected", Kind::Undirected)];
    kinds.into_iter().find(|(name, _)| cell.eq_ignore_ascii_case(name)).map(|(_, kind)| kind)
}

/// Such as `column 3 ("cost")`.
fn describe(table: &Table, index: usize) -> String {
    let name = table.header.as_ref().and_then(|header| header.fields.filled(index));
    format!("column {}{}", index + 1, name.map_or_else(String::new, |name| format!(" ({:?})", excerpt(name))))
}
