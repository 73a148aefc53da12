//! Writing results as rows.

#[cfg(feature = "columnar")]
mod parquet;

use std::io::{self, Write};

#[cfg(feature = "columnar")]
pub use parquet::ParquetRows;

use crate::Name;
use crate::names::Spelling;

/// How rows are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RowFormat {
    /// Tab-separated under a header. In text, a tab, a line end and a backslash become `\t`, `\n`, `\r` and `\\`.
    Tsv,
    /// Comma-separated under a header. Text is quoted where it must be, and gets a leading `'` if a spreadsheet
    /// would take it for a formula or if it has one already.
    Csv,
    /// A JSON object a line. Text is always a string, and so are `inf` and `-inf`.
    Jsonl,
}

/// One value in a row.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// A name or other text.
    Text(Name<'a>),
    /// A whole number.
    Integer(i64),
    /// A number, written without a point if it is whole, and always so that it reads back exactly.
    Number(f64),
    /// `true` or `false`.
    Flag(bool),
    /// Nothing, or `null` in JSON.
    Empty,
}

/// Writes rows in small pieces, so give it a buffered writer.
///
/// ```
/// use fixpoint_io::{Cell, RowFormat, RowWriter};
///
/// let mut text = Vec::new();
/// let mut rows = RowWriter::new(&mut text, RowFormat::Csv, &["node", "distance"])?;
/// rows.write([Cell::Text("Bern, BE".into()), Cell::Number(125.0)])?;
/// assert_eq!(text, b"node,distance\n\"Bern, BE\",125\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct RowWriter<W> {
    out: W,
    format: RowFormat,
    /// What goes before the cell of each column.
    leads: Vec<String>,
}

impl<W: Write> RowWriter<W> {
    /// Writes the header, if the format has one.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn new(out: W, format: RowFormat, columns: &[&str]) -> io::Result<Self> {
        let lead = |(index, &column): (usize, &&str)| match (format, index) {
            (RowFormat::Jsonl, _) => {
                format!("{}{}:", if index == 0 { '{' } else { ',' }, serde_json::Value::from(column))
            }
            (_, 0) => String::new(),
            (RowFormat::Tsv, _) => "\t".to_owned(),
            (RowFormat::Csv, _) => ",".to_owned(),
        };
        let mut writer = Self { out, format, leads: columns.iter().enumerate().map(lead).collect() };
        if format != RowFormat::Jsonl {
            writer.write(columns.iter().map(|&column| Cell::Text(column.into())))?;
        }
        Ok(writer)
    }

    /// Writes a row, which must have a cell for each column.
    ///
    /// # Errors
    ///
    /// Those of the writer.
    pub fn write<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) -> io::Result<()> {
        for (lead, cell) in self.leads.iter().zip(cells) {
            self.out.write_all(lead.as_bytes())?;
            write_cell(&mut self.out, self.format, cell)?;
        }
        self.out.write_all(if self.format == RowFormat::Jsonl { b"}\n" } else { b"\n" })
    }

    /// Flushes the writer.
    ///
    /// # Errors
    ///
    /// Those of the writer.
    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn write_cell(out: &mut impl Write, format: RowFormat, cell: Cell<'_>) -> io::Result<()> {
    let (json, mut digits) = (format == RowFormat::Jsonl, itoa::Buffer::new());
    match cell {
        Cell::Text(Name(Spelling::Number(number))) if !json => {
            out.write_all(digits.format(number).as_bytes())
        }
        Cell::Text(Name(Spelling::Number(number))) => write_text(out, format, digits.format(number)),
        Cell::Text(Name(Spelling::Text(text))) => write_text(out, format, text),
        Cell::Integer(number) => out.write_all(digits.format(number).as_bytes()),
        Cell::Number(number) if number.abs() < 1e15 && number as i64 as f64 == number => {
            out.write_all(digits.format(number as i64).as_bytes())
        }
        Cell::Number(number) if json && !number.is_finite() => write!(out, "\"{number}\""),
        Cell::Number(number) if number.abs() < 1e-4 => write!(out, "{number:e}"),
        // Without a precision, a large whole number would end in zeros instead of its own digits.
        Cell::Number(number) if number.fract() == 0.0 => write!(out, "{number:.0}"),
        Cell::Number(number) => write!(out, "{number}"),
        Cell::Flag(flag) => write!(out, "{flag}"),
        Cell::Empty => out.write_all(if json { b"null" } else { b"" }),
    }
}

fn write_text(out: &mut impl Write, format: RowFormat, text: &str) -> io::Result<()> {
    match format {
        RowFormat::Jsonl => Ok(serde_json::to_writer(out, text)?),
        RowFormat::Tsv => text.bytes().try_for_each(|byte| match byte {
            b'\t' => out.write_all(b"\\t"),
            b'\n' => out.write_all(b"\\n"),
            b'\r' => out.write_all(b"\\r"),
            b'\\' => out.write_all(b"\\\\"),
            _ => out.write_all(&[byte]),
        }),
        RowFormat::Csv => {
            let negative_number = text.starts_with('-') && text.parse().is_ok_and(f64::is_finite);
            let risky = text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\'']);
            let guard = if risky && !negative_number { "'" } else { "" };
            if text.contains([',', ';', '"', '\t', '\n', '\r']) {
                write!(out, "\"{guard}{}\"", text.replace('"', "\"\""))
            } else {
                write!(out, "{guard}{text}")
            }
        }
    }
}
