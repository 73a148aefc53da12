//! Printing results, as `--emit` and `--format` ask.

use std::io::{self, BufWriter, StdoutLock};

use fixpoint_io::{Cell, RowFormat, RowWriter};

use crate::algorithms::Adapter;
use crate::arguments::{Emit, Format, OutputOptions};
use crate::state::State;

pub struct Printer {
    emit: Emit,
    /// How many of a row's cells are printed.
    width: usize,
    out: RowWriter<BufWriter<StdoutLock<'static>>>,
}

impl Printer {
    /// Prints the header. There is no printer for `--emit none`.
    pub fn new(options: &OutputOptions, adapter: &impl Adapter) -> io::Result<Option<Self>> {
        let (before, columns): (&[&str], _) = match options.emit {
            Emit::Final => (&[], adapter.columns()),
            Emit::Every => (&["batch"], adapter.columns()),
            Emit::Changes => (&["batch", "diff"], adapter.change_columns()),
            Emit::None => return Ok(None),
        };
        let format = match options.format {
            Format::Tsv => RowFormat::Tsv,
            Format::Csv => RowFormat::Csv,
            Format::Jsonl => RowFormat::Jsonl,
        };
        let out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        let out = RowWriter::new(out, format, &[before, columns].concat())?;
        Ok(Some(Self { emit: options.emit, width: columns.len(), out }))
    }

    /// Prints what is due after a batch.
    pub fn batch<A: Adapter>(&mut self, state: &State<A>) -> io::Result<()> {
        match self.emit {
            Emit::Every => self.print(state, &[state.batch], state.rows()),
            Emit::Changes if state.batch == 0 => self.print(state, &[0, 1], state.rows()),
            Emit::Changes => {
                self.print(state, &[state.batch, -1], state.changes.left.sorted(A::order))?;
                self.print(state, &[state.batch, 1], state.changes.arrived.sorted(A::order))
            }
            Emit::Final | Emit::None => Ok(()),
        }
    }

    /// Prints what is due after the last batch.
    pub fn finish<A: Adapter>(&mut self, state: &State<A>) -> io::Result<()> {
        if self.emit == Emit::Final {
            self.print(state, &[], state.rows())?;
        }
        self.flush()
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn print<A: Adapter>(
        &mut self,
        state: &State<A>,
        before: &[i64],
        mut rows: impl Iterator<Item = A::Row>,
    ) -> io::Result<()> {
        rows.try_for_each(|row| {
            let cells = state.adapter.cells(row, &state.dataset.names).into_iter().take(self.width);
            self.out.write(before.iter().copied().map(Cell::Integer).chain(cells))
        })
    }
}
