//! Finding out from its first rows how a table is written: its separator, its header and the title above that.

mod header;
mod roles;
mod separator;

pub(crate) use roles::Role;

use crate::error::excerpt;
use crate::fields::{Dialect, Fields};
use crate::lines::{Lines, first_line};
use crate::{Cause, Error, Format};

/// How many rows are looked at.
const SAMPLE_ROWS: usize = 200;

/// A row of the sample. One that is malformed has no fields.
#[derive(Clone)]
pub(crate) struct Row {
    pub line: u64,
    pub last_line: u64,
    pub fields: Fields,
}

/// What a reader looks for in a table.
pub(crate) struct Schema<'a> {
    /// How many of the first columns hold nodes, if there is no header.
    pub nodes: usize,
    /// Whether a row names the columns that the reader needs.
    pub is_header: &'a dyn Fn(&Fields) -> bool,
}

pub(crate) struct Table {
    pub dialect: Dialect,
    pub header: Option<Row>,
    /// The first rows of data.
    pub rows: Vec<Row>,
}

impl Table {
    /// Judges the sample of `lines`, and leaves them before the first row of data.
    pub fn open(lines: &mut Lines, schema: &Schema<'_>) -> Result<Self, Error> {
        let declared = match *first_line(lines.sample()).trim_ascii_end() {
            [b's', b'e', b'p', b'=', separator] if separator.is_ascii_punctuation() => Some(separator),
            _ => None,
        };
        let skipped = u64::from(declared.is_some());
        let dialects = match (declared, lines.text.about.format) {
            (Some(separator), _) => vec![Dialect::separated(separator)],
            (_, Some(Format::Csv)) => b";|,".map(Dialect::separated).into(),
            (_, Some(Format::Tsv)) => vec![Dialect::separated(b'\t')],
            (_, Some(_)) => vec![Dialect::PLAIN],
            (_, None) => b"\t;|,".map(Dialect::separated).into_iter().chain([Dialect::PLAIN]).collect(),
        };
        let readings: Vec<_> =
            dialects.into_iter().map(|dialect| Self::read(lines, dialect, skipped)).collect();
        let mut table = match header::named(&readings, schema, lines) {
            Some(table) => table,
            None => header::unnamed(separator::choose(readings, schema, lines), schema, lines),
        };
        if let Some(header) = &table.header
            && table.dialect.separator.is_some()
        {
            let dialect = Dialect { hashtags: true, ..table.dialect };
            table = Self { header: Some(header.clone()), ..Self::read(lines, dialect, header.last_line) };
        }
        lines.dialect = table.dialect;
        let before = table.header.as_ref().map_or(skipped, |header| header.last_line);
        lines.skip_to(before).map_err(|cause| lines.error(cause))?;
        Ok(table)
    }

    /// The rows of the sample after its first `skipped` lines, as if there were no header.
    pub fn read(lines: &Lines, dialect: Dialect, skipped: u64) -> Self {
        let (mut rest, mut last_line, mut rows) = (lines.sample(), 0, Vec::new());
        while !rest.is_empty() && rows.len() < SAMPLE_ROWS {
            let (row, count) =
                if last_line < skipped { (first_line(rest), 1) } else { dialect.first_row(rest) };
            let (line, mut fields) = (last_line + 1, Fields::default());
            (rest, last_line) = (&rest[row.len()..], last_line + u64::from(count));
            match fields.split(row, dialect) {
                _ if line <= skipped => {}
                Ok(()) if fields.is_empty() => {}
                Ok(()) => rows.push(Row { line, last_line, fields }),
                Err(_) => rows.push(Row { line, last_line, fields: Fields::default() }),
            }
        }
        Self { dialect, header: None, rows }
    }

    /// The cells of a column in the first rows, but for empty ones.
    pub fn column(&self, index: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().filter_map(move |row| row.fields.filled(index))
    }

    /// Whether most of the first rows have a number in this column.
    pub fn is_numeric(&self, index: usize) -> bool {
        has_numbers(&self.rows, index)
    }

    /// What the rows of data are checked against.
    pub fn shape(&self, schema: &Schema<'_>) -> Shape {
        let header = self.header.as_ref().map(|header| header.fields.clone());
        let named = header.as_ref().filter(|header| (schema.is_header)(header));
        Shape { width: named.map_or(usize::MAX, Fields::len), header }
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
