//! A table whose layout has been decided, and all that is said about it.

use super::judge::{Judge, Verdict};
use super::layout::Layout;
use super::marks::Trust;
use super::notes::{Note, Notes};
use super::preamble::Preamble;
use super::{flag, likeness};
use crate::assumption::{Doubt, Preview};
use crate::edges::summary::Weights;
use crate::fields::Fields;
use crate::lines::Lines;
use crate::roles::Role;
use crate::table::{Schema, Table};
use crate::weight::is_absent;
use crate::{Cause, Column, Columns, Error, Format};

/// How many rows a preview has, and how many columns.
const PREVIEW: (usize, usize) = (5, 40);

pub(in crate::edges) struct Opened {
    pub layout: Layout,
    pub format: Format,
    objection: Option<Doubt>,
    preamble: Preamble,
    table: Table,
    /// Whether the user has picked the columns.
    is_picked: bool,
}

/// Judges the start of a table of edges, and leaves `lines` before its first row of data.
pub(in crate::edges) fn open(
    lines: &mut Lines,
    columns: &Columns,
    time: Option<&Column>,
    has_weights: bool,
) -> Result<Opened, Error> {
    let preamble = Preamble::read(lines);
    let named: Vec<_> = columns.0.iter().chain(time).filter(|column| column.name().is_some()).collect();
    let is_header = |row: &Fields| match named[..] {
        [] => Role::TAIL.find(row).and(Role::HEAD.find(row)).is_some(),
        _ => named.iter().all(|column| column.locate(row).is_ok()),
    };
    let about = &mut lines.text.about;
    if !named.is_empty() || about.operations.iter().flatten().any(|column| column.name().is_some()) {
        about.header.get_or_insert(true);
    }
    if preamble.format == Some(Format::Konect) {
        about.format = preamble.format;
    }
    let schema = Schema { nodes: 2, is_header: &is_header };
    let table = Table::judge(lines, &schema);
    let judge = Judge { lines, table: &table, preamble: &preamble, columns, time, has_weights };
    let verdict = judge.verdict(table.shape(&schema));
    lines.text.about.voice.show(preview(&table, verdict.as_ref().ok().map(|verdict| &verdict.layout)));
    table.start(lines)?;
    let Verdict { layout, objection, doubts } =
        verdict.map_err(|cause| lines.error_at(table.line(), cause))?;
    objection.iter().cloned().chain(doubts).for_each(|doubt| lines.tell(doubt));
    let format = lines.text.table.unwrap_or(match table.dialect.separator {
        None => preamble.format.unwrap_or(Format::Edges),
        Some(b'\t') => preamble.format.unwrap_or(Format::Tsv),
        Some(_) => Format::Csv,
    });
    Ok(Opened { layout, format, objection, preamble, table, is_picked: !columns.0.is_empty() })
}

fn preview(table: &Table, layout: Option<&Layout>) -> Preview {
    let role = |index| {
        layout
            .and_then(|it| it.roles(&table.first_row()).find(|&(other, _)| other == index))
            .map_or("", |(_, role)| role)
    };
    let cells = |fields: &Fields| fields.iter().take(PREVIEW.1).map(String::from).collect();
    Preview {
        roles: (0..table.width().min(PREVIEW.1)).map(role).collect(),
        header: (!table.names.is_empty()).then(|| cells(&table.names)),
        rows: table.rows.iter().take(PREVIEW.0).map(|row| (row.line, cells(&row.fields))).collect(),
    }
}

impl Opened {
    pub fn weights(&self) -> Weights {
        let weight = self.layout.weight.filter(|&index| self.table.column(index).next().is_some());
        weight.map(|index| self.table.describe(index))
    }

    /// The column that deletes edges, in words.
    pub fn deletions(&self) -> Option<String> {
        self.layout.operations.filter(|it| it.applies()).map(|it| self.table.describe(it.column))
    }

    /// The error for a row, with the option that is likeliest to mend it.
    pub fn error(&self, lines: &Lines, line: u64, cause: Cause) -> Error {
        let (layout, rows) = (&self.layout, &self.table.rows);
        let is_title = self.table.header.is_none() && rows.len() > 2 && rows[0].line == line && {
            rows[1..]
                .iter()
                .all(|row| layout.entries(&row.fields, 0, &mut Notes::default(), &mut |_| Ok(())).is_ok())
        };
        let skips = || "--skip-incomplete skips and counts such rows".into();
        let objection = self.objection.as_ref().and_then(|doubt| doubt.remedies.first());
        let advice = match (&cause, objection) {
            (Cause::Missing(_) | Cause::NotFinite(_), Some((remedy, effect))) => {
                Some(format!("{remedy} {effect}"))
            }
            (Cause::NotFinite(text), _) if is_absent(text) => Some(skips()),
            (Cause::Missing("tail" | "head") | Cause::NotFinite(_) | Cause::Malformed(_), _) if is_title => {
                Some("--header yes skips this line".into())
            }
            (Cause::Missing("head"), _) if self.table.column(layout.head).next().is_none() => None,
            (Cause::Missing(_), _) => Some(skips()),
            (Cause::NotFinite(_), _)
                if !self.is_picked && layout.weight.is_some_and(|it| !self.table.is_numeric(it)) =>
            {
                Some(format!("{} reads no weights", flag(layout.tail, layout.head, None)))
            }
            _ => None,
        };
        lines.error_at(line, cause).advising(advice)
    }

    /// Says what the rows have shown, and refuses a file that has fewer than it declares.
    pub fn finish(&self, notes: &Notes, lines: &Lines) -> Result<(), Error> {
        self.preamble.check(notes.edges + notes.get(Note::Skipped).map_or(0, |it| it.count), lines)?;
        let about = &lines.text.about;
        if self.table.header.is_none() && about.header.is_none() && self.objection.is_none() && !about.is_log
        {
            likeness::doubt_counts(&self.table, notes.edges).into_iter().for_each(|doubt| lines.tell(doubt));
        }
        if let Some(rows) = notes.get(Note::Skipped) {
            let count = if rows.count == 1 {
                "1 incomplete row is".into()
            } else {
                format!("{} incomplete rows are", rows.count)
            };
            lines.assume(
                rows.line,
                format!("{count} skipped, from this one on, which lacks its {}", rows.text),
            );
        }
        if let Some(rows) = notes.get(Note::Unweighed) {
            let doubt = Doubt::new(
                rows.line,
                format!("{} no weight, so it is 1", rows.subject("row", "has", "have")),
            );
            lines.tell(doubt.or("--skip-incomplete", "skips such rows"));
        }
        if let Some(rows) = notes.get(Note::Absent) {
            let doubt = Doubt::new(rows.line, format!("{:?} is read as the name of a node", rows.text));
            lines.tell(doubt.or("--skip-incomplete", "takes it for a missing one, and skips its rows"));
        }
        let has_hashtags = notes.get(Note::Hashtag).is_some() || notes.edges == 0;
        let doubtful = notes.get(Note::Doubtful).filter(|_| has_hashtags && self.table.remark.is_none());
        if let Some(rows) = notes.get(Note::Tagged).into_iter().chain(doubtful).min_by_key(|rows| rows.line) {
            let doubt = Doubt::new(rows.line, "lines such as this one are skipped as comments");
            lines.tell(
                doubt
                    .or("--hashtags yes", "reads their first words as names")
                    .or("--hashtags no", "confirms it"),
            );
        }
        self.doubt_operations(notes, about.is_log).for_each(|doubt| lines.tell(doubt));
        Ok(())
    }

    fn doubt_operations(&self, notes: &Notes, is_log: bool) -> impl Iterator<Item = Doubt> {
        let (column, trust) = self.layout.operations.map_or((0, Trust::Given), |it| (it.column, it.trust));
        let (place, given) = (self.table.describe(column), format!("--op-column {}", column + 1));
        let deletions = notes.get(Note::Deletion).and_then(|rows| {
            let doubt = |one, many, end: &str| {
                Doubt::new(
                    rows.line,
                    format!(
                        "with {:?} in {place}, {} an edge{end}",
                        rows.text,
                        rows.subject("row", one, many)
                    ),
                )
            };
            let order = if is_log { "" } else { ", in the order of the rows" };
            match trust {
                Trust::Suspected => {
                    Some(doubt("still adds", "still add", "").or(given, "reads such rows as deletions"))
                }
                Trust::Given => None,
                Trust::Declared if is_log => None,
                _ => {
                    let ends = flag(
                        self.layout.tail,
                        self.layout.head,
                        self.layout.weight.filter(|&it| self.table.is_numeric(it)),
                    );
                    let moves = self.table.names.is_empty() && column <= self.layout.head + 1;
                    let none =
                        if moves { format!("--op-column none {ends}") } else { "--op-column none".into() };
                    Some(
                        doubt("deletes", "delete", order)
                            .or(none, "makes every row add one")
                            .or(given, "confirms it"),
                    )
                }
            }
        });
        let unknown = notes.get(Note::Unknown).map(|rows| {
            let text = format!(
                "{:?} in {place} is no known operation, so {} an edge",
                rows.text,
                rows.subject("row", "adds", "add")
            );
            Doubt::new(rows.line, text).or("the word delete", "makes a row delete one")
        });
        deletions.into_iter().chain(unknown)
    }
}
