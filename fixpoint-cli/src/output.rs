//! Printing results, as `--emit` and `--format` ask.

use std::cell::RefCell;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::rc::Rc;

use fixpoint_io::{Cell, RowFormat, RowWriter};

use crate::arguments::{Emit, Format, OutputOptions};
use crate::session::Session;

/// Some of a batch's rows.
#[derive(Clone, Copy)]
pub enum Rows {
    All,
    Left,
    Arrived,
}

pub struct Printer {
    emit: Emit,
    /// How many of a row's cells are printed.
    width: usize,
    /// The cells that go before each row.
    before: Vec<i64>,
    /// How many rows of this batch have been printed.
    printed: i64,
    rows: RowWriter<Shared>,
    /// Writes the line that closes a batch, if the format has one.
    ends: Option<RowWriter<Shared>>,
}

impl Printer {
    /// Prints the header. There is no printer for `--emit none`.
    pub fn new(options: &OutputOptions, session: &dyn Session) -> io::Result<Option<Self>> {
        let [columns, change_columns] = session.columns();
        let (before, columns): (&[&str], _) = match options.emit {
            Emit::Final => (&[], columns),
            Emit::Every => (&["batch"], columns),
            Emit::Changes => (&["batch", "diff"], change_columns),
            Emit::None => return Ok(None),
        };
        let format = match options.format {
            Format::Tsv => RowFormat::Tsv,
            Format::Csv => RowFormat::Csv,
            Format::Jsonl => RowFormat::Jsonl,
        };
        let out = Shared(Rc::new(RefCell::new(BufWriter::with_capacity(1 << 16, io::stdout().lock()))));
        let ends = (format == RowFormat::Jsonl)
            .then(|| RowWriter::new(out.clone(), format, &["batch", "end", "rows"]));
        Ok(Some(Self {
            emit: options.emit,
            width: columns.len(),
            before: Vec::new(),
            printed: 0,
            rows: RowWriter::new(out, format, &[before, columns].concat())?,
            ends: ends.transpose()?,
        }))
    }

    /// Prints what is due after a batch. If it is the `first` that a reader sees, all its rows arrive.
    pub fn batch(&mut self, session: &dyn Session, first: bool) -> io::Result<()> {
        let batch = session.batch();
        self.printed = 0;
        match self.emit {
            Emit::Every => self.print(session, &[batch], Rows::All)?,
            Emit::Changes if first => self.print(session, &[batch, 1], Rows::All)?,
            Emit::Changes => {
                self.print(session, &[batch, -1], Rows::Left)?;
                self.print(session, &[batch, 1], Rows::Arrived)?;
            }
            Emit::Final | Emit::None => return Ok(()),
        }
        let end = [Cell::Integer(batch), Cell::Flag(true), Cell::Integer(self.printed)];
        self.ends.as_mut().map_or(Ok(()), |ends| ends.write(end))
    }

    /// Prints what is due after the last batch.
    pub fn finish(&mut self, session: &dyn Session) -> io::Result<()> {
        if self.emit == Emit::Final {
            self.print(session, &[], Rows::All)?;
        }
        self.flush()
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.rows.flush()
    }

    /// Prints one of the rows that [`Session::print`] was asked for.
    pub fn row<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) -> io::Result<()> {
        self.printed += 1;
        self.rows
            .write(self.before.iter().copied().map(Cell::Integer).chain(cells.into_iter().take(self.width)))
    }

    fn print(&mut self, session: &dyn Session, before: &[i64], rows: Rows) -> io::Result<()> {
        before.clone_into(&mut self.before);
        session.print(rows, self)
    }
}

/// Standard output behind one buffer, for writers with different columns.
#[derive(Clone)]
struct Shared(Rc<RefCell<BufWriter<StdoutLock<'static>>>>);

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
