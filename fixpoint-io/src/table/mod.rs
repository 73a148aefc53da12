//! Finding out from its first rows how a table is written: its separator, its header and the title above that.

mod header;
mod names;
mod separator;

use crate::assumption::Doubt;
use crate::error::excerpt;
use crate::fields::{Dialect, Fields, first_line};
use crate::lines::Lines;
use crate::{Cause, Error, Format};

/// How many rows are looked at.
pub(crate) const SAMPLE_ROWS: usize = 200;
/// A row that is longer than this is looked at only in part.
const ROW_BYTES: usize = 1 << 20;

/// A row of the sample. One that is malformed has no fields.
#[derive(Clone)]
pub(crate) struct Row {
    pub line: u64,
    last_line: u64,
    pub fields: Fields,
    /// Whether its first field is in quotes.
    is_quoted: bool,
}

/// What a reader looks for in a table.
pub(crate) struct Schema<'a> {
    /// How many of the first columns hold nodes, if there is no header.
    pub nodes: usize,
    /// Whether a row names the columns that the reader needs.
    pub is_header: &'a dyn Fn(&Fields) -> bool,
}

#[derive(Clone)]
pub(crate) struct Table {
    pub dialect: Dialect,
    pub header: Option<Row>,
    /// A comment that stands in for a header.
    pub remark: Option<Row>,
    /// What the one or the other calls each field of a row.
    pub names: Fields,
    /// The first rows of data.
    pub rows: Vec<Row>,
    /// How many lines stand above those, other than comments and empty ones at their end.
    skipped: u64,
    /// What was guessed.
    pub doubts: Vec<Doubt>,
}

impl Table {
    /// Judges the sample of `lines`.
    pub fn judge(lines: &Lines, schema: &Schema<'_>) -> Self {
        let (mut readings, about) = (Self::readings(lines), &lines.text.about);
        let mut table = match readings[0].header {
            Some(_) => readings.swap_remove(0),
            None => header::find(readings, schema, lines),
        };
        if table.header.is_some() {
            let hashtags = about.hashtags.unwrap_or(table.dialect.separator.is_some());
            table.dialect.hashtags = hashtags;
            table.rows = Self::read(lines, table.dialect, table.skipped).rows;
        }
        table.names = names::align(&table);
        table.doubts.extend(names::doubt(&table));
        table
    }

    /// The sample under each separator that it may have, with a header only if that is known.
    pub fn readings(lines: &Lines) -> Vec<Self> {
        let (text, hashtags) = (&lines.text, lines.text.about.hashtags == Some(true));
        let declared = match *first_line(lines.sample()).trim_ascii_end() {
            [b's', b'e', b'p', b'=', separator] if separator.is_ascii_punctuation() => Some(separator),
            _ => None,
        };
        let dialects = match (declared, text.about.format) {
            _ if text.table.is_some() => vec![Dialect::separated(b',')],
            (Some(separator), _) => vec![Dialect::separated(separator)],
            (_, Some(Format::Csv)) => b";|,".map(Dialect::separated).into(),
            (_, Some(Format::Tsv)) => vec![Dialect::separated(b'\t')],
            (_, Some(Format::Edges | Format::Snap | Format::Konect)) => vec![Dialect::PLAIN],
            _ => b"\t;|,".map(Dialect::separated).into_iter().chain([Dialect::PLAIN]).collect(),
        };
        let header =
            text.header.as_ref().map(|names| Row::new(0, names.iter().map(String::as_str).collect()));
        let skipped = u64::from(declared.is_some() && text.table.is_none());
        let read = |dialect| Self::read(lines, Dialect { hashtags, ..dialect }, skipped);
        dialects.into_iter().map(|dialect| Self { header: header.clone(), ..read(dialect) }).collect()
    }

    /// The rows of the sample after its first `skipped` lines, as if there were no header.
    pub fn read(lines: &Lines, dialect: Dialect, skipped: u64) -> Self {
        let (mut rest, mut last_line, mut rows) = (lines.sample(), 0, Vec::new());
        while !rest.is_empty() && rows.len() < SAMPLE_ROWS {
            let (text, count) =
                if last_line < skipped { (first_line(rest), 1) } else { dialect.first_row(rest) };
            let (line, mut fields) = (last_line + 1, Fields::default());
            (rest, last_line) = (&rest[text.len()..], last_line + u64::from(count));
            match fields.split(&text[..text.len().min(ROW_BYTES)], dialect) {
                _ if line <= skipped => continue,
                Ok(()) if fields.is_empty() => continue,
                Ok(()) => {}
                Err(_) => fields = Fields::default(),
            }
            rows.push(Row { line, last_line, fields, is_quoted: text.starts_with(b"\"") });
        }
        Self {
            dialect,
            header: None,
            remark: None,
            names: Fields::default(),
            rows,
            skipped,
            doubts: Vec::new(),
        }
    }

    /// Leaves out the first rows.
    pub fn skip_title(&mut self, rows: usize) {
        let Some(last) = self.rows.drain(..rows).next_back() else { return };
        self.skipped = last.last_line;
        self.doubts.push(Doubt::new(last.line, "the lines up to this one are skipped as a title"));
    }

    /// Tells the doubts, and leaves `lines` before the first row of data.
    pub fn start(&self, lines: &mut Lines) -> Result<(), Error> {
        self.doubts.iter().for_each(|doubt| lines.tell(doubt.clone()));
        lines.dialect = self.dialect;
        lines.skip_to(self.skipped).map_err(|cause| lines.error(cause))
    }

    /// The line of the header, or else of the first row.
    pub fn line(&self) -> u64 {
        self.header.iter().chain(&self.rows).next().map_or(1, |row| row.line)
    }

    /// The fields of the first row of data, if there is one.
    pub fn first_row(&self) -> Fields {
        self.rows.first().map(|row| row.fields.clone()).unwrap_or_default()
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.rows.iter().map(|row| row.fields.len()).fold(self.names.len(), usize::max)
    }

    /// Such as `column 3 ("cost")`.
    pub fn describe(&self, index: usize) -> String {
        let name = self.names.filled(index).map(|name| format!(" ({:?})", excerpt(name)));
        format!("column {}{}", index + 1, name.unwrap_or_default())
    }

    /// Whether a column has cells in the first rows, and all of them pass a test.
    pub fn is_all(&self, index: usize, test: impl Fn(&str) -> bool) -> bool {
        self.column(index).next().is_some() && self.column(index).all(test)
    }

    /// The cells of a column in the first rows, but for empty ones.
    pub fn column(&self, index: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().filter_map(move |row| row.fields.filled(index))
    }

    /// Whether each row has the number after that of the row above it.
    pub fn counts_up(&self, index: usize) -> bool {
        let numbers: Vec<_> =
            self.column(index).map(|cell| cell.parse::<u32>().ok().map(u64::from)).collect();
        numbers.len() > 1 && numbers.windows(2).all(|pair| pair[0].is_some_and(|it| Some(it + 1) == pair[1]))
    }

    /// Whether most of the first rows have a number in this column.
    pub fn is_numeric(&self, index: usize) -> bool {
        has_numbers(&self.rows, index)
    }

    /// What the rows of data are checked against.
    pub fn shape(&self, schema: &Schema<'_>) -> Shape {
        let header = self.header.as_ref().map(|header| header.fields.clone());
        let is_named = header.as_ref().is_some_and(|header| (schema.is_header)(header));
        Shape { width: if is_named { self.names.len() } else { usize::MAX }, header }
    }
}

/// The header and the width that it allows.
#[derive(Clone)]
pub(crate) struct Shape {
    header: Option<Fields>,
    pub width: usize,
}

impl Shape {
    /// Whether a row has data, and is not empty or the header again, as in files that were joined. A row that is
    /// wider than the header is refused, since its fields may have moved.
    pub fn is_data(&self, row: &Fields) -> Result<bool, Cause> {
        if row.len() > self.width {
            return Err(Cause::TooManyFields { found: row.len(), named: self.width });
        }
        Ok(!row.is_empty() && self.header.as_ref() != Some(row))
    }
}

impl Row {
    fn new(line: u64, fields: Fields) -> Self {
        Self { line, last_line: line, fields, is_quoted: false }
    }

    /// Its fields in quotes, for a message.
    pub fn shown(&self) -> String {
        format!("{:?}", excerpt(&self.fields.iter().collect::<Vec<_>>().join(" ")))
    }
}

/// Whether `cell` is a number, with a decimal point or comma.
pub(crate) fn is_number(cell: &str) -> bool {
    cell.replacen(',', ".", 1).parse::<f64>().is_ok()
}

fn has_numbers(rows: &[Row], column: usize) -> bool {
    2 * rows.iter().filter(|row| row.fields.get(column).is_some_and(is_number)).count() > rows.len()
}
