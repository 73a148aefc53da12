//! A graph and an algorithm's answer on it, which move from batch to batch together.

use std::time::{Duration, Instant};

use fixpoint_core::{Batch, Error, Place};
use fixpoint_io::{Cause, Update, UpdateBatch};

use crate::algorithms::{Algorithm, Changes};
use crate::dataset::Dataset;
use crate::failure::{Failure, describe, quoted};
use crate::stats::Cost;

pub struct State<A: Algorithm> {
    pub dataset: Dataset<A::Node, A::Weight>,
    pub algorithm: A,
    /// The number of the last batch that was applied.
    pub batch: i64,
    /// What that batch did to the rows. It is not filled for batch 0, where all of them arrive.
    pub changes: Changes<A::Row>,
    /// How many deletions have found nothing to delete.
    pub absent: usize,
    edits: Batch<A::Node, A::Weight>,
}

impl<A: Algorithm> State<A> {
    /// Runs the batch algorithm, as batch 0.
    pub fn start(
        options: &A::Options,
        mut dataset: Dataset<A::Node, A::Weight>,
    ) -> Result<(Self, Cost), Failure> {
        let question = A::question(options, &mut dataset)?;
        let started = Instant::now();
        let (algorithm, work) = A::start(question, &dataset.graph).map_err(|error| {
            Failure::Other(format!("{}: {}", dataset.file, describe(&error, &dataset.names)))
        })?;
        let cost = Cost { updates: 0, total: started.elapsed(), graph: Duration::ZERO, work };
        Ok((
            Self {
                dataset,
                algorithm,
                batch: 0,
                changes: Changes::default(),
                absent: 0,
                edits: Batch::new(),
            },
            cost,
        ))
    }

    /// Applies a batch. If it is refused, the graph and the answer stay as they were, and the line that is
    /// most likely at fault comes with the cause.
    pub fn apply(
        &mut self,
        number: i64,
        updates: &UpdateBatch<A::Weight>,
    ) -> Result<Cost, (Option<u64>, Cause)> {
        self.dataset.translate(updates, &mut self.edits).map_err(|(line, cause)| (Some(line), cause))?;
        let cost = self.update(updates.iter().len());
        let cost = cost.map_err(|error| {
            (blame(&error, updates), Cause::Refused(describe(&error, &self.dataset.names)))
        })?;
        self.batch = number;
        Ok(cost)
    }

    fn update(&mut self, updates: usize) -> Result<Cost, Error> {
        let graph = &mut self.dataset.graph;
        self.changes.clear();
        let started = Instant::now();
        let applied = graph.apply(&self.edits)?;
        let edited = started.elapsed();
        match self.algorithm.update(graph, &applied, &mut self.changes) {
            Ok(work) => {
                // A deletion that names an unknown node never became an edit.
                self.absent += applied.absent() + (updates - self.edits.len());
                Ok(Cost { updates, total: started.elapsed(), graph: edited, work })
            }
            Err(error) => graph.undo(applied).and(Err(error)),
        }
    }

    /// Every row of the current result, in the order of printing.
    pub fn rows(&self) -> impl Iterator<Item = A::Row> {
        self.algorithm.rows(&self.dataset.graph)
    }

    pub fn verify(&self) -> Result<(), Failure> {
        self.algorithm.verify(self.dataset.graph.view(), &self.rows().collect::<Vec<_>>()).map_err(|wrong| {
            let node = quoted(&self.dataset.names, wrong.node);
            Failure::Other(format!("batch {} fails verification: node {node} {}", self.batch, wrong.fault))
        })
    }
}

/// The last line that inserts an edge where the error is, or else the batch's first line.
fn blame<W>(error: &Error, updates: &UpdateBatch<W>) -> Option<u64> {
    let at_fault = |update: &Update<W>| match (error, update) {
        (Error::Value { place: Place::Node(node), .. }, Update::InsertEdge(from, to, _)) => {
            [from, to].contains(&node)
        }
        _ => false,
    };
    updates.iter().rfind(|(_, update)| at_fault(update)).or(updates.iter().next()).map(|(line, _)| line)
}
