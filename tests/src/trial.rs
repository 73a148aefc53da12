//! A query beside a model of its graph.

use std::fmt::Debug;

use fixpoint_core::model::{Shape, Status};
use fixpoint_core::{
    Answer, Applied, Data, Error, Fixpoint, Graph, Options, Query, Reads, Sources, Variable, Work,
};

use crate::listing::assert_exact;
use crate::{Edit, Label, Listing, Model, Stream, batch};

/// An algorithm with an oracle. The harness follows the changes of its first field, and of those in
/// [`later_fields`](Self::later_fields).
pub trait Subject:
    Fixpoint<Node: Reads<Label>, Edge: Reads<Self::Weight>> + Status<Shape: Shape<Variable: Ord>>
{
    /// The edge data of the graphs that it is tried on.
    type Weight: Data + Copy + Debug;

    /// The bound on the size of the graphs in a stream. Lower it if the oracle is slow.
    const LARGEST: u32 = 400;

    /// Whether an update may start over although the options forbid it, as after a broken promise.
    const MAY_START_OVER: bool = false;

    /// The edge data for a small number.
    fn weight(number: u32) -> Self::Weight;

    /// Parameters for one stream.
    fn params(stream: &mut Stream<Self::Weight>) -> Self::Params;

    /// Panics unless the answer is right for the model.
    fn check(answer: Answer<'_, Self>, model: &Model<Self::Weight>, sources: &Sources, params: &Self::Params);

    /// Every field but the first.
    fn later_fields(_answer: Answer<'_, Self>) -> Vec<Listing> {
        Vec::new()
    }

    /// Whatever an undo must restore besides the values.
    fn details(_answer: Answer<'_, Self>) -> String {
        String::new()
    }
}

/// The counted work, as one number.
pub fn effort(work: Work) -> u64 {
    work.evaluated + work.edges_read
}

type Rows<A> = Vec<(Variable<A>, <A as Status>::Value)>;

/// A query, its graph and a model of the graph, kept in step. Its methods panic at anything wrong.
pub struct Trial<A: Subject> {
    /// The graph as it should be.
    pub model: Model<A::Weight>,
    /// The graph that the query follows.
    pub graph: Graph<Label, A::Weight>,
    /// The query.
    pub query: Query<A>,
}

impl<A: Subject> Trial<A> {
    /// Runs the algorithm from scratch, and checks it.
    pub fn new(
        model: Model<A::Weight>,
        sources: impl Into<Sources>,
        params: A::Params,
        options: Options,
    ) -> Self {
        let graph = model.graph();
        let query = Query::new(&graph, sources, params, options).expect("the run succeeds");
        let trial = Self { model, graph, query };
        trial.check();
        trial.check_changes(&Vec::new(), &[]);
        trial
    }

    /// The present answer.
    pub fn answer(&self) -> Answer<'_, A> {
        self.query.answer(&self.graph).expect("the query is in step")
    }

    /// Every variable with its value, in ascending order.
    pub fn rows(&self) -> Rows<A> {
        let column = A::column(self.answer().fields());
        let mut rows: Rows<A> = column.iter().map(|(variable, value)| (variable, value.clone())).collect();
        rows.sort_by_key(|row| row.0);
        rows
    }

    /// Holds the graph against the model, and the answer against the oracle.
    pub fn check(&self) {
        assert!(self.model.is_stored_in(&self.graph), "the graph differs from its model");
        A::check(self.answer(), &self.model, self.query.sources(), self.query.params());
    }

    /// Applies a batch without checking the result, in time that follows the batch.
    pub fn apply(&mut self, edits: &[Edit<A::Weight>]) -> Applied<Label, A::Weight> {
        edits.iter().for_each(|&edit| self.model.edit(edit));
        let applied = self.graph.apply(&batch(edits)).expect("the graph takes the batch");
        self.query.update(&self.graph, &applied).expect("the update succeeds");
        applied
    }

    /// Applies a batch, and checks the answer and the changes.
    pub fn step(&mut self, edits: &[Edit<A::Weight>]) -> Work {
        self.checked(|trial| trial.apply(edits)).1
    }

    /// Like [`step`](Self::step), but then undoes the batch and checks that all is as before.
    pub fn step_and_undo(&mut self, edits: &[Edit<A::Weight>]) -> Work {
        let (model, rows, details) = (self.model.clone(), self.rows(), A::details(self.answer()));
        let (applied, work) = self.checked(|trial| trial.apply(edits));
        assert!(self.query.undo());
        assert!(!self.query.undo(), "only one update can be undone");
        self.graph.undo(applied).expect("it was the last batch");
        self.model = model;
        assert_eq!(self.rows(), rows, "after an undo");
        assert_eq!(A::details(self.answer()), details, "after an undo");
        self.check();
        work
    }

    /// The error of a batch that must fail and leave no trace.
    pub fn refusal(&mut self, edits: &[Edit<A::Weight>]) -> Error {
        let before = (self.rows(), A::details(self.answer()));
        let applied = self.graph.apply(&batch(edits)).expect("the graph takes the batch");
        let error = self.query.update(&self.graph, &applied).map(drop).expect_err("the update fails");
        assert_eq!(self.query.answer(&self.graph).err(), Some(Error::Stale));
        self.graph.undo(applied).expect("it was the last batch");
        assert_eq!((self.rows(), A::details(self.answer())), before);
        self.check();
        error
    }

    /// Changes the sources, and checks the answer and the changes.
    pub fn set_sources(&mut self, sources: Sources) -> Work {
        self.checked(|trial| trial.query.set_sources(&trial.graph, sources).map(drop).expect("it succeeds")).1
    }

    fn checked<T>(&mut self, update: impl FnOnce(&mut Self) -> T) -> (T, Work) {
        let (before, later) = (self.rows(), A::later_fields(self.answer()));
        let result = update(self);
        self.check();
        self.check_changes(&before, &later);
        (result, self.answer().work())
    }

    fn check_changes(&self, before: &Rows<A>, later_before: &[Listing]) {
        let changes = A::column(self.answer().fields()).changes();
        let changes = changes.map(|change| (change.variable, change.old, change.new));
        let mut count = assert_exact(before, &self.rows(), changes.collect());
        for (index, field) in A::later_fields(self.answer()).iter().enumerate() {
            count += field.assert_changed_from(later_before.get(index));
        }
        assert_eq!(self.answer().work().changed, count as u64);
    }
}

/// Compares two lists, and shows only their first difference.
#[track_caller]
pub(crate) fn assert_same<T: PartialEq + Debug>(
    what: &str,
    mut found: impl Iterator<Item = T>,
    expected: impl Iterator<Item = T>,
) {
    for expected in expected {
        assert_eq!(found.next(), Some(expected), "{what}: found on the left, expected on the right");
    }
    assert_eq!(found.next(), None, "{what}: one too many");
}
