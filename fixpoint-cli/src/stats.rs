//! The lines of `--stats`.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;
use std::time::Duration;

use fixpoint_core::Work;
use fixpoint_io::{Cell, Error, RowFormat, RowWriter};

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

/// What a batch cost.
#[derive(Default)]
pub struct Cost {
    pub updates: usize,
    pub total: Duration,
    pub graph: Duration,
    pub work: Work,
    /// The rounds, messages and bytes of a cluster.
    pub traffic: [u64; TRAFFIC.len()],
}

pub struct Stats {
    file: String,
    width: usize,
    rows: RowWriter<BufWriter<File>>,
}

impl Stats {
    pub fn create(path: &Path, has_traffic: bool) -> Result<Self, Error> {
        let file = path.display().to_string();
        let columns = [&COLUMNS[..], if has_traffic { &TRAFFIC } else { &[] }].concat();
        let rows = File::create(path)
            .and_then(|out| RowWriter::new(BufWriter::new(out), RowFormat::Jsonl, &columns));
        Ok(Self { rows: rows.map_err(|error| Error::new(&file, None, error))?, file, width: columns.len() })
    }

    pub fn write(&mut self, batch: i64, cost: &Cost, changed: usize) -> Result<(), Error> {
        let seconds = |time: Duration| Cell::Number(time.as_nanos() as f64 / 1e9);
        let cells: [Cell; COLUMNS.len()] = [
            Cell::Integer(batch),
            Cell::Integer(cost.updates as i64),
            seconds(cost.total),
            seconds(cost.graph),
            seconds(cost.work.scope_time),
            seconds(cost.work.step_time),
            Cell::Integer(cost.work.evaluated as i64),
            Cell::Integer(cost.work.edges_read as i64),
            Cell::Integer(changed as i64),
            Cell::Flag(cost.work.recomputed),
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
