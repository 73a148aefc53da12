//! Printing results, as `--emit` and `--format` ask.

use std::cell::RefCell;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::rc::Rc;

use fixpoint_io::{Cell, RowFormat, RowWriter};
use fixpoint_live::{Row, Table};

use crate::arguments::{Emit, Format, OutputOptions, RunOptions};
use crate::failure::Failure;
use crate::stdout::Stdout;

pub struct Printer {
    emit: Emit,
    out: Shared,
    rows: Rows,
    /// Writes the line that closes a batch, if the format has one.
    ends: Option<RowWriter<Shared>>,
}

enum Rows {
    Text(RowWriter<Shared>),
    /// They are written at the end.
    #[cfg(feature = "formats")]
    Parquet(fixpoint_io::ParquetRows),
}

/// Refuses Parquet where it cannot be delivered.
pub fn check(options: &RunOptions) -> Result<(), Failure> {
    let (output, saves) = (&options.output, options.checkpoints.save.is_some());
    let reason = match row_format(output.format) {
        None if output.emit.is_feed() && saves => {
            "is written at the end, so it cannot keep pace with --save: use --emit final"
        }
        None if output.emit != Emit::None && io::stdout().is_terminal() => {
            "is not for a terminal: add > FILE"
        }
        _ => return Ok(()),
    };
    Err(Failure::Usage(format!("--format parquet {reason}")))
}

/// `None` for Parquet.
fn row_format(format: Format) -> Option<RowFormat> {
    match format {
        Format::Tsv => Some(RowFormat::Tsv),
        Format::Csv => Some(RowFormat::Csv),
        Format::Jsonl => Some(RowFormat::Jsonl),
        #[cfg(feature = "formats")]
        Format::Parquet => None,
    }
}

impl Printer {
    /// Prints the header. There is no printer for `--emit none`.
    pub fn new(options: &OutputOptions, table: &Table<'_>, out: Stdout) -> io::Result<Option<Self>> {
        let (columns, change_columns) = (table.columns(), table.change_columns());
        let (before, columns): (&[&str], _) = match options.emit {
            Emit::Final => (&[], columns),
            Emit::Every => (&["batch"], columns),
            Emit::Changes => (&["batch", "diff"], change_columns),
            Emit::None => return Ok(None),
        };
        let out = Shared(Rc::new(RefCell::new(BufWriter::with_capacity(1 << 16, out))));
        let (format, columns) = (row_format(options.format), [before, &columns].concat());
        let ends = format.filter(|&format| format == RowFormat::Jsonl);
        let ends =
            ends.map(|format| RowWriter::new(out.clone(), format, &["batch", "end", "rows"])).transpose()?;
        let rows = match format {
            #[cfg(feature = "formats")]
            None => Rows::Parquet(fixpoint_io::ParquetRows::new(&columns)),
            _ => Rows::Text(RowWriter::new(out.clone(), format.unwrap_or(RowFormat::Tsv), &columns)?),
        };
        Ok(Some(Self { emit: options.emit, out, rows, ends }))
    }

    /// Prints what is due after a batch. If it is the `first` that a reader sees, all its rows arrive.
    pub fn batch(&mut self, batch: i64, table: &Table<'_>, first: bool) -> io::Result<()> {
        let (emit, mut printed) = (self.emit, 0);
        let mut print = |before: &[i64], row| self.print(before, &row).map(|()| printed += 1);
        match emit {
            Emit::Every => table.rows().try_for_each(|row| print(&[batch], row))?,
            Emit::Changes if first => table.rows().try_for_each(|row| print(&[batch, 1], row))?,
            Emit::Changes => table.changes().try_for_each(|(diff, row)| print(&[batch, diff], row))?,
            Emit::Final | Emit::None => return Ok(()),
        }
        let end = [Cell::Integer(batch), Cell::Flag(true), Cell::Integer(printed)];
        self.ends.as_mut().map_or(Ok(()), |ends| ends.write(end))
    }

    /// Prints what is due after the last batch.
    pub fn finish(&mut self, table: &Table<'_>) -> io::Result<()> {
        if self.emit == Emit::Final {
            table.rows().try_for_each(|row| self.print(&[], &row))?;
        }
        #[cfg(feature = "formats")]
        if let Rows::Parquet(rows) = &self.rows {
            rows.write(&mut self.out)?;
        }
        self.flush()
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// Cells beyond the columns are not printed.
    fn print(&mut self, before: &[i64], row: &Row<'_>) -> io::Result<()> {
        let cells = before.iter().copied().map(Cell::Integer).chain(row.cells());
        match &mut self.rows {
            Rows::Text(rows) => rows.write(cells)?,
            #[cfg(feature = "formats")]
            Rows::Parquet(rows) => rows.push(cells),
        }
        Ok(())
    }
}

/// Standard output behind one buffer, for writers with different columns.
#[derive(Clone)]
struct Shared(Rc<RefCell<BufWriter<Stdout>>>);

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.borrow_mut().write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}
