//! A graph and an algorithm's answer on it, which move from batch to batch together.

use std::time::{Duration, Instant};

use fixpoint_core::model::Status;
use fixpoint_core::{Answer, Batch, Error, Options, Place, Query};
use fixpoint_io::{Cause, UpdateBatch};

use crate::algorithms::{Adapter, Ask, Question, Values};
use crate::blame::Refusal;
use crate::changes::Changes;
use crate::dataset::Dataset;
use crate::dot::{Area, OldWeights};
use crate::failure::{Failure, describe};
use crate::stats::Cost;
use crate::words::place;

pub struct State<A: Adapter> {
    pub dataset: Dataset<A::Node, A::Weight>,
    pub adapter: A,
    query: Query<A::Algorithm>,
    /// The number of the last batch that was applied.
    pub batch: i64,
    /// What that batch did to the rows. It is not filled for batch 0, where all of them arrive.
    pub changes: Changes<A::Row>,
    /// How many deletions have found nothing to delete.
    pub absent: usize,
    /// Whether batches fill `area`.
    pub keeps_area: bool,
    /// What the last batch that was applied affected. The query forgets that when another is tried.
    pub area: Option<Area<A>>,
    edits: Batch<A::Node, A::Weight>,
}

impl<A: Adapter> State<A> {
    /// Runs the batch algorithm, as batch 0.
    pub fn start(
        options: &A::Options,
        limits: Options,
        mut dataset: Dataset<A::Node, A::Weight>,
    ) -> Result<(Self, Cost), Failure> {
        let Question { adapter, sources, params } = options.ask(&mut dataset)?;
        let refuse =
            |error| Failure::Other(format!("{}: {}", dataset.file, describe(&error, &dataset.names)));
        let started = Instant::now();
        let query = Query::new(&dataset.graph, sources, params, limits).map_err(refuse)?;
        let total = started.elapsed();
        let state = Self {
            dataset,
            adapter,
            query,
            batch: 0,
            changes: Changes::default(),
            absent: 0,
            keeps_area: false,
            area: None,
            edits: Batch::new(),
        };
        let cost = Cost { updates: 0, total, graph: Duration::ZERO, work: state.answer().work() };
        Ok((state, cost))
    }

    /// Applies a batch. If it is refused, the graph and the answer stay as they were, and the line that is
    /// most likely at fault comes with the cause.
    pub fn apply(
        &mut self,
        number: i64,
        updates: &UpdateBatch<A::Weight>,
    ) -> Result<Cost, (Option<u64>, Cause)> {
        self.dataset.translate(updates, &mut self.edits).map_err(|(line, cause)| (Some(line), cause))?;
        let old_weights = self.keeps_area.then(|| OldWeights::read(self.dataset.graph.view(), updates));
        let cost = self.update(updates.iter().len(), old_weights);
        let cost = cost.map_err(|error| {
            let (graph, sources) = (&mut self.dataset.graph, self.query.sources().as_slice());
            let line = Refusal { graph, sources, updates, edits: &self.edits }.blame(&error);
            (line, Cause::Refused(describe(&error, &self.dataset.names)))
        })?;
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
        let cost = Cost { updates, total: started.elapsed(), graph: edited, work: answer.work() };
        // A deletion that names an unknown node never became an edit.
        self.absent += applied.absent() + (updates - self.edits.len());
        self.area = old_weights.map(|old| Area::new(&applied, old, values, cost.work.recomputed));
        Ok(cost)
    }

    pub fn answer(&self) -> Answer<'_, A::Algorithm> {
        self.query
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
