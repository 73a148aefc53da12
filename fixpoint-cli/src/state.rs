//! A graph and an algorithm's answer on it, which move from batch to batch together.

use std::io;
use std::time::Instant;

use fixpoint_core::model::Status;
use fixpoint_core::{Answer, Batch, Error, Fixpoint, Options, Place, Query};
use fixpoint_io::Cause;

use crate::algorithms::{Adapter, Ask, Question, Values};
use crate::blame::Refusal;
use crate::changes::Changes;
use crate::dataset::Dataset;
use crate::dot::{Area, OldWeights};
use crate::failure::{Failure, describe};
use crate::limits::Limits;
use crate::output::{Printer, Rows};
use crate::session::Updates;
use crate::stats::Cost;
use crate::words::place;

/// A query, or one process's part of one.
pub trait Engine<A: Fixpoint> {
    /// The values that this process has.
    fn local(&self) -> &Query<A>;

    fn set_options(&mut self, options: Options);
}

impl<A: Fixpoint> Engine<A> for Query<A> {
    fn local(&self) -> &Self {
        self
    }

    fn set_options(&mut self, options: Options) {
        Query::set_options(self, options);
    }
}

pub struct State<A: Adapter, Q = Query<<A as Adapter>::Algorithm>> {
    pub dataset: Dataset<A::Node, A::Weight>,
    pub adapter: A,
    pub query: Q,
    pub limits: Limits,
    /// The number of the last batch that was applied.
    pub batch: i64,
    /// What that batch did to the rows. It is not filled for batch 0 or for a restored batch.
    pub changes: Changes<A::Row>,
    /// How many deletions have found nothing to delete.
    pub absent: usize,
    /// Whether batches fill `area`.
    pub keeps_area: bool,
    /// What the last batch that was applied affected. The query forgets that when another is tried.
    pub area: Option<Area<A>>,
    pub edits: Batch<A::Node, A::Weight>,
}

impl<A: Adapter, Q: Engine<A::Algorithm>> State<A, Q> {
    /// The state after `batch`, from a query that is in step with the graph.
    pub fn new(
        dataset: Dataset<A::Node, A::Weight>,
        adapter: A,
        mut query: Q,
        limits: Limits,
        batch: i64,
    ) -> Self {
        query.set_options(limits.options());
        Self {
            dataset,
            adapter,
            query,
            limits,
            batch,
            changes: Changes::default(),
            absent: 0,
            keeps_area: false,
            area: None,
            edits: Batch::new(),
        }
    }

    pub fn answer(&self) -> Answer<'_, A::Algorithm> {
        self.query
            .local()
            .answer(&self.dataset.graph)
            .expect("a batch reaches both the graph and the query, or neither")
    }

    pub fn values(&self) -> &Values<A> {
        A::Algorithm::column(self.answer().fields())
    }

    /// Every row of the current result, in the order of printing.
    pub fn rows(&self) -> impl Iterator<Item = A::Row> {
        self.adapter.rows(self.values())
    }

    pub fn count(&self, rows: Rows) -> usize {
        match rows {
            Rows::All => self.rows().count(),
            Rows::Left => self.changes.left.len(),
            Rows::Arrived => self.changes.arrived.len(),
        }
    }

    pub fn print(&self, rows: Rows, printer: &mut Printer) -> io::Result<()> {
        let print = |row| printer.row(self.adapter.cells(row, &self.dataset.names));
        match rows {
            Rows::All => self.rows().try_for_each(print),
            Rows::Left => self.changes.left.sorted(A::order).try_for_each(print),
            Rows::Arrived => self.changes.arrived.sorted(A::order).try_for_each(print),
        }
    }

    /// Replaces `edits` with those that `updates` asks for.
    pub fn translate(&mut self, updates: &Updates<A::Weight>) -> Result<(), (Option<u64>, Cause)> {
        self.dataset.translate(updates, &mut self.edits).map_err(|(line, cause)| (Some(line), cause))
    }

    /// The line that is most likely at fault for the refusal of `edits`, and the cause.
    pub fn blame(&mut self, updates: &Updates<A::Weight>, error: &Error) -> (Option<u64>, Cause) {
        let (graph, sources) = (&mut self.dataset.graph, self.query.local().sources().as_slice());
        let line = Refusal { graph, sources, updates, edits: &self.edits }.blame(error);
        (line, Cause::Refused(describe(error, &self.dataset.names)))
    }
}

impl<A: Adapter> State<A> {
    /// Runs the batch algorithm, as batch 0.
    pub fn start(
        options: &A::Options,
        limits: Limits,
        mut dataset: Dataset<A::Node, A::Weight>,
    ) -> Result<(Self, Cost), Failure> {
        let Question { adapter, sources, params } = options.ask(&mut dataset)?;
        let refuse =
            |error| Failure::Other(format!("{}: {}", dataset.file, describe(&error, &dataset.names)));
        let started = Instant::now();
        let query = Query::new(&dataset.graph, sources, params, limits.options()).map_err(refuse)?;
        let total = started.elapsed();
        let state = Self::new(dataset, adapter, query, limits, 0);
        let cost = Cost { total, work: state.answer().work(), ..Cost::default() };
        Ok((state, cost))
    }

    /// As [`Updatable::apply`](crate::session::Updatable::apply).
    pub fn apply(&mut self, number: i64, updates: &Updates<A::Weight>) -> Result<Cost, (Option<u64>, Cause)> {
        self.translate(updates)?;
        let old_weights = self.keeps_area.then(|| OldWeights::read(self.dataset.graph.view(), updates));
        let cost = self.update(updates.len(), old_weights);
        let cost = cost.map_err(|error| self.blame(updates, &error))?;
        self.batch = number;
        Ok(cost)
    }

    fn update(&mut self, updates: usize, old_weights: Option<OldWeights>) -> Result<Cost, Error> {
        let graph = &mut self.dataset.graph;
        self.changes.clear();
        let started = Instant::now();
        let applied = graph.apply(&self.edits)?;
        let edited = started.elapsed();
        let answer = match self.query.update(graph, &applied) {
            Ok(answer) => answer,
            Err(error) => return graph.undo(applied).and(Err(error)),
        };
        let values = A::Algorithm::column(answer.fields());
        self.adapter.record(values, &mut self.changes);
        let cost =
            Cost { updates, total: started.elapsed(), graph: edited, work: answer.work(), ..Cost::default() };
        // A deletion that names an unknown node never became an edit.
        self.absent += applied.absent() + (updates - self.edits.len());
        self.area = old_weights.map(|old| Area::new(&applied, old, values, cost.work.recomputed));
        Ok(cost)
    }

    pub fn verify(&self) -> Result<(), Failure> {
        self.adapter.verify(self.dataset.graph.view(), &self.rows().collect::<Vec<_>>()).map_err(|wrong| {
            let node = place(
                &self.dataset.names,
                wrong.source.map_or(Place::Node(wrong.node), |source| Place::Pair(source, wrong.node)),
            );
            Failure::Other(format!("batch {} fails verification: {node} {}", self.batch, wrong.fault))
        })
    }
}
