//! The lines of `--stats`.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;
use std::time::Duration;

use fixpoint_core::Work;
use fixpoint_io::{Cell, Error, RowFormat, RowWriter};

use crate::machine::Cost;

const COLUMNS: [&str; 10] = [
    "batch",
    "updates",
    "seconds",
    "graph_seconds",
    "scope_seconds",
    "step_seconds",
    "evaluated",
    "edges_read",
    "changed",
    "recomputed",
];

/// The further columns of a cluster.
const TRAFFIC: [&str; 3] = ["rounds", "messages", "bytes"];

pub struct Stats {
    file: String,
    width: usize,
    rows: RowWriter<BufWriter<File>>,
}

impl Stats {
    /// A run that `goes_on` from an earlier one adds to its lines.
    pub fn create(path: &Path, has_traffic: bool, goes_on: bool) -> Result<Self, Error> {
        let file = path.display().to_string();
        let columns = [&COLUMNS[..], if has_traffic { &TRAFFIC } else { &[] }].concat();
        let rows = File::options()
            .create(true)
            .write(true)
            .append(goes_on)
            .truncate(!goes_on)
            .open(path)
            .and_then(|out| RowWriter::new(BufWriter::new(out), RowFormat::Jsonl, &columns));
        Ok(Self { rows: rows.map_err(|error| Error::new(&file, None, error))?, file, width: columns.len() })
    }

    pub fn write(&mut self, batch: i64, cost: &Cost, work: Work, changed: usize) -> Result<(), Error> {
        let seconds = |time: Duration| Cell::Number(time.as_nanos() as f64 / 1e9);
        let graph = if batch == 0 {
            Duration::ZERO
        } else {
            // The nanosecond keeps the parts from adding up to more than the whole once they are rounded.
            cost.total.saturating_sub(work.scope_time + work.step_time + Duration::from_nanos(1))
        };
        let cells: [Cell; COLUMNS.len()] = [
            Cell::Integer(batch),
            Cell::Integer(cost.updates as i64),
            seconds(cost.total),
            seconds(graph),
            seconds(work.scope_time),
            seconds(work.step_time),
            Cell::Integer(work.evaluated as i64),
            Cell::Integer(work.edges_read as i64),
            Cell::Integer(changed as i64),
            Cell::Flag(work.recomputed),
        ];
        let traffic = cost.traffic.map(|count| Cell::Integer(count as i64));
        self.rows.write(cells.into_iter().chain(traffic).take(self.width)).map_err(|error| self.error(error))
    }

    pub fn flush(&mut self) -> Result<(), Error> {
        self.rows.flush().map_err(|error| self.error(error))
    }

    fn error(&self, error: io::Error) -> Error {
        Error::new(&self.file, None, error)
    }
}
