//! What a run needs of an algorithm's state. Behind this trait, the run is compiled once for each type of weight.

use std::io;
use std::path::Path;

use fixpoint_io::{Cause, Error, Names, Update};

use crate::algorithms::Adapter;
use crate::failure::Failure;
use crate::output::{Printer, Rows};
use crate::state::State;
use crate::stats::Cost;
use crate::{dot, payload, why};

/// A batch: each update after the number of its line.
pub type Updates<W> = [(u64, Update<W>)];

pub trait Session {
    /// The number of the last batch that was applied.
    fn batch(&self) -> i64;

    /// Whether other processes hold parts of the graph.
    fn is_shared(&self) -> bool {
        false
    }

    fn names(&mut self) -> &mut Names;

    /// How many deletions have found nothing to delete.
    fn absent(&self) -> usize;

    /// The columns of the result, and those of its changes.
    fn columns(&self) -> [&[&str]; 2];

    fn count(&self, rows: Rows) -> usize;

    fn print(&self, rows: Rows, printer: &mut Printer) -> io::Result<()>;

    fn verify(&self) -> Result<(), Failure>;

    /// Writes a checkpoint, from which the batches go on with the number `next`.
    fn save(&self, path: &Path, next: i64) -> Result<(), Error>;

    fn explain(&self, node: &str) -> Result<String, Failure>;

    /// Makes later batches keep what [`picture`](Self::picture) needs.
    fn keep_area(&mut self);

    fn picture(&self) -> String;
}

/// A session whose edges have weights `W`.
pub trait Updatable<W>: Session {
    /// Applies a batch. If it is refused, the graph and the answer stay as they were, and the line that is most
    /// likely at fault comes with the cause.
    fn apply(&mut self, number: i64, updates: &Updates<W>) -> Result<Cost, (Option<u64>, Cause)>;
}

impl<A: Adapter> Session for State<A> {
    fn batch(&self) -> i64 {
        self.batch
    }

    fn names(&mut self) -> &mut Names {
        &mut self.dataset.names
    }

    fn absent(&self) -> usize {
        self.absent
    }

    fn columns(&self) -> [&[&str]; 2] {
        [self.adapter.columns(), self.adapter.change_columns()]
    }

    fn count(&self, rows: Rows) -> usize {
        State::count(self, rows)
    }

    fn print(&self, rows: Rows, printer: &mut Printer) -> io::Result<()> {
        State::print(self, rows, printer)
    }

    fn verify(&self) -> Result<(), Failure> {
        State::verify(self)
    }

    fn save(&self, path: &Path, next: i64) -> Result<(), Error> {
        payload::save(self, path, next)
    }

    fn explain(&self, node: &str) -> Result<String, Failure> {
        why::explain(self, node)
    }

    fn keep_area(&mut self) {
        self.keeps_area = true;
    }

    fn picture(&self) -> String {
        dot::picture(self)
    }
}

impl<A: Adapter> Updatable<A::Weight> for State<A> {
    fn apply(&mut self, number: i64, updates: &Updates<A::Weight>) -> Result<Cost, (Option<u64>, Cause)> {
        State::apply(self, number, updates)
    }
}
