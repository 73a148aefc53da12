//! The graph with its names and its queries.

use std::any::Any;
use std::fmt;
use std::time::{Duration, Instant};

use fixpoint_core::{Answer, Applied, Batch, Graph, Kind, NodeId, Options, Query, Reads, Sources, View};
use fixpoint_io::checkpoint::__from_bytes;
use fixpoint_io::{NamedBatch, Names, Update};
use smallvec::SmallVec;

use crate::blame::blame;
use crate::data::{EdgeData, Label, NodeData, has_weights};
use crate::error::Error;
use crate::kept::{Kept, question};
use crate::labels::Labels;
use crate::register::{Register, Updates};
use crate::report::{Report, Subject};
use crate::table::{Setting, Table};

/// Names one query of one [`LiveGraph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct QueryId(u64);

/// What a batch came to, besides its changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// How many of its removals found nothing to remove.
    pub absent: usize,
    /// The time to edit the graph and update all queries, without that to look up names.
    pub time: Duration,
}

pub(crate) struct Entry<N, E> {
    id: QueryId,
    pub kept: Box<dyn Kept<N, E>>,
    keys: Option<Names>,
}

/// A graph whose nodes have names, with any number of queries that stay exact as it changes. Its nodes keep `N` of
/// their labels, and its edges `E` of their weights. The [crate's page](crate) has an example.
///
/// # Memory
///
/// While 4,096 removed nodes or more are remembered, a new name takes over the lowest of their numbers, and the old name
/// is forgotten. Labels that no node has are forgotten likewise. So memory follows the most nodes that there have been at
/// once, however many names pass through. A [`NodeId`] that outlives a batch must be [pinned](Self::pin).
pub struct LiveGraph<N = Label, E = f64> {
    pub(crate) graph: Graph<N, E>,
    pub(crate) register: Register,
    pub(crate) labels: Labels,
    pub(crate) queries: Vec<Entry<N, E>>,
    next_id: u64,
    /// The queries of a checkpoint that have not been asked for, each after its question.
    pub(crate) dormant: Vec<[Vec<u8>; 2]>,
    /// The last batch by numbers and as edits, and what it did if it can be undone.
    updates: Vec<(u64, Update<f64>)>,
    edits: Batch<N, E>,
    applied: Option<Applied<N, E>>,
}

/// Gives the reason why an edge's data is refused.
type Accept<'a, E> = dyn Fn(&E) -> Result<(), String> + 'a;

/// Edits a graph and updates its queries, or neither.
type Apply<'a, N, E> =
    dyn FnMut(&mut Graph<N, E>, &Batch<N, E>) -> Result<Applied<N, E>, fixpoint_core::Error> + 'a;

impl<N: NodeData, E: EdgeData> LiveGraph<N, E> {
    /// A graph without nodes.
    pub fn new(kind: Kind) -> Self {
        Self::__from_parts(Graph::new(kind), Names::new(), Names::new())
    }

    /// Every node must have a name.
    #[doc(hidden)]
    pub fn __from_parts(graph: Graph<N, E>, names: Names, labels: Names) -> Self {
        let (register, labels) = (Register::new(names, graph.view().bare()), Labels::new(labels));
        let (queries, next_id, dormant, updates, edits, applied) = Default::default();
        Self { graph, register, labels, queries, next_id, dormant, updates, edits, applied }
    }

    /// The graph, and the texts of its labels.
    #[doc(hidden)]
    pub fn __parts(&self) -> (&Graph<N, E>, &Names) {
        (&self.graph, &self.labels.texts)
    }

    /// The nodes and edges, by number.
    pub fn view(&self) -> View<'_, N, E> {
        self.graph.view()
    }

    /// The name of each number. Some belong to nodes that have been removed.
    pub fn names(&self) -> &Names {
        &self.register.names
    }

    /// The number that a name has from now on, whether or not its node is in the graph.
    ///
    /// # Errors
    ///
    /// If the numbers have run out.
    pub fn pin(&mut self, name: &str) -> Result<NodeId, Error> {
        let node = self.register.names.intern(name).map_err(|cause| Error::new(None, cause))?;
        self.register.pin(node);
        self.applied = None;
        Ok(node)
    }

    /// The label that a text is from now on.
    ///
    /// # Errors
    ///
    /// If the numbers have run out.
    pub fn label(&mut self, text: &str) -> Result<Label, Error> {
        let label = self.labels.enter(text).map_err(|reason| Error::new(None, reason))?;
        self.labels.pin(label);
        Ok(label)
    }

    /// Runs an algorithm, and keeps its answer exact from now on. A source that is absent counts once it appears.
    ///
    /// If the graph was [opened](Self::open) with the same query and has had no batch since, nothing is computed.
    ///
    /// # Errors
    ///
    /// As for [`Query::new`].
    pub fn keep<A: Report<Node: Reads<N>, Edge: Reads<E>>>(
        &mut self,
        sources: &[&str],
        params: A::Params,
        options: Options,
    ) -> Result<QueryId, Error> {
        let sources = self.pin_all(sources)?;
        let saved = self.wake(|| question::<A>(&sources, &params).ok());
        let saved = saved.and_then(|bytes| __from_bytes::<Query<A>>(&bytes).ok());
        let query = match saved.filter(|query| query.answer(&self.graph).is_ok()) {
            Some(query) => Ok(query),
            None => Query::new(&self.graph, sources, params, options.clone()),
        };
        let id = self.__adopt(query.map_err(|cause| Error::__of_engine(None, cause, self.names()))?);
        self.set_options(id, options);
        Ok(id)
    }

    fn pin_all(&mut self, names: &[&str]) -> Result<Sources, Error> {
        names.iter().map(|name| self.pin(name)).collect()
    }

    fn wake(&mut self, question: impl FnOnce() -> Option<Vec<u8>>) -> Option<Vec<u8>> {
        let question = (!self.dormant.is_empty()).then(question)??;
        let [_, query] =
            self.dormant.swap_remove(self.dormant.iter().position(|[asked, _]| *asked == question)?);
        Some(query)
    }

    /// Keeps a query that is in step with the graph.
    #[doc(hidden)]
    pub fn __adopt<A: Report<Node: Reads<N>, Edge: Reads<E>>>(&mut self, query: Query<A>) -> QueryId {
        self.__pin_for(&query);
        self.next_id += 1;
        self.queries.push(Entry { id: QueryId(self.next_id), kept: Box::new(query), keys: None });
        QueryId(self.next_id)
    }

    /// Pins what a query holds.
    #[doc(hidden)]
    pub fn __pin_for<A: Report>(&mut self, query: &Query<A>) {
        let nodes = A::nodes_in(query.params());
        query.sources().as_slice().iter().chain(&nodes).for_each(|&node| self.register.pin(node));
        A::labels_in(query.params()).into_iter().for_each(|label| self.labels.pin(label));
        self.applied = None;
    }

    /// Stops keeping a query, and says whether it was kept.
    pub fn release(&mut self, query: QueryId) -> bool {
        self.queries.extract_if(.., |entry| entry.id == query).count() > 0
    }

    /// Gives names to the keys of a query's field, in order, for its rows to show in place of numbers.
    pub fn name_keys(&mut self, query: QueryId, names: Names) {
        self.entry_mut(query).into_iter().for_each(|entry| entry.keys = Some(names.clone()));
    }

    /// Replaces a query's limits for later batches.
    pub fn set_options(&mut self, query: QueryId, options: Options) {
        self.entry_mut(query).into_iter().for_each(|entry| entry.kept.set_options(options.clone()));
    }

    fn entry(&self, query: QueryId) -> Option<&Entry<N, E>> {
        self.queries.iter().find(|entry| entry.id == query)
    }

    fn entry_mut(&mut self, query: QueryId) -> Option<&mut Entry<N, E>> {
        self.queries.iter_mut().find(|entry| entry.id == query)
    }

    /// A query's rows and changes, by name.
    ///
    /// # Panics
    ///
    /// If the query is not kept here.
    pub fn table(&self, query: QueryId) -> Table<'_> {
        let entry = self.entry(query).expect("the query is kept on this graph");
        self.table_of(entry.kept.subject(&self.graph), entry.keys.as_ref())
    }

    /// The table of a query that is kept elsewhere.
    #[doc(hidden)]
    pub fn __table<'a, A: Report>(&'a self, answer: Answer<'a, A>, keys: Option<&'a Names>) -> Table<'a> {
        self.table_of(Box::new(answer), keys)
    }

    fn table_of<'a>(&'a self, subject: Box<dyn Subject<'a> + 'a>, keys: Option<&'a Names>) -> Table<'a> {
        let edited = self.applied.as_ref().map(|applied| applied as _);
        Table::new(Setting { graph: &self.graph, names: self.names(), keys, edited }, subject)
    }

    /// A query's answer in its own types and by number, if it is kept here and is of algorithm `A`.
    pub fn answer<A: Report<Node: Reads<N>, Edge: Reads<E>>>(&self, query: QueryId) -> Option<Answer<'_, A>> {
        (&*self.entry(query)?.kept as &dyn Any).downcast_ref::<Query<A>>()?.answer(&self.graph).ok()
    }

    /// Edits the graph and updates every query, at a cost that follows what the batch changes.
    ///
    /// # Errors
    ///
    /// If a weight or a label is refused, or the graph that would result is, by any query.
    pub fn apply(&mut self, batch: &NamedBatch) -> Result<Outcome, Error> {
        let mut queries = std::mem::take(&mut self.queries);
        let accept = |data: &E| queries.iter().try_for_each(|entry| entry.kept.accept(data));
        let outcome = self.translate(batch, &accept).and_then(|()| {
            let mut each = SmallVec::<[_; 4]>::from_iter(queries.iter_mut().map(|entry| entry.kept.query()));
            let outcome = self.edit(&mut |graph, edits| graph.apply_to(edits, &mut each));
            drop(each);
            let sources =
                || Vec::from_iter(queries.iter().flat_map(|entry| entry.kept.sources().as_slice()).copied());
            outcome.map_err(|cause| self.refuse(cause, &sources()))
        });
        self.queries = queries;
        outcome
    }

    /// [`apply`](Self::apply) for a query that is kept elsewhere.
    #[doc(hidden)]
    pub fn __apply_by(
        &mut self,
        batch: &NamedBatch,
        (accept, sources): (&Accept<'_, E>, &[NodeId]),
        apply: &mut Apply<'_, N, E>,
    ) -> Result<Outcome, Error> {
        self.translate(batch, accept)?;
        self.edit(apply).map_err(|cause| self.refuse(cause, sources))
    }

    /// The last batch by numbers, and what it did.
    #[doc(hidden)]
    pub fn __last(&self) -> Option<(&Updates, &Applied<N, E>)> {
        Some((&self.updates, self.applied.as_ref()?))
    }

    /// Takes back the last batch, and says whether it could. It cannot once another has been tried, or a query or a pin
    /// has been added.
    pub fn undo(&mut self) -> bool {
        let Some(applied) = self.applied.take() else { return false };
        self.queries.iter_mut().for_each(|entry| entry.kept.undo());
        self.graph.undo(applied).expect("it is the last batch");
        self.register.undo();
        true
    }

    /// Turns a batch into `updates` and `edits`.
    fn translate(&mut self, batch: &NamedBatch, accept: &Accept<'_, E>) -> Result<(), Error> {
        let Self { graph, register, labels, updates, edits, applied, .. } = self;
        *applied = None;
        edits.clear();
        labels.sweep(graph.view());
        let mut edit = |update: &Update<f64>| {
            match *update {
                Update::InsertEdge(_, _, weight) if has_weights::<E>() && !weight.is_finite() => {
                    return Err(format!("the weight {weight} is not a finite number"));
                }
                Update::InsertEdge(tail, head, weight) => {
                    // Adding zero turns -0 into 0.
                    let data = E::from_weight(weight + 0.0)?;
                    accept(&data)?;
                    edits.insert_edge(tail, head, data)
                }
                Update::RemoveEdge(tail, head) => edits.remove_edge(tail, head),
                Update::InsertNode(node) => edits.insert_node(node),
                Update::RemoveNode(node) => edits.remove_node(node),
                Update::Label(node, ref text) => edits.set_node(node, labels.read(text)?),
                Update::RemoveUnknown => edits,
            };
            Ok(())
        };
        let resolved = register.resolve(batch, graph.view().bare(), updates);
        let outcome = resolved.map_err(|(line, cause)| Error::new(Some(line), cause)).and_then(|()| {
            updates
                .iter()
                .try_for_each(|(line, update)| edit(update).map_err(|reason| Error::new(Some(*line), reason)))
        });
        outcome.inspect_err(|_| register.undo())
    }

    fn edit(&mut self, apply: &mut Apply<'_, N, E>) -> Result<Outcome, fixpoint_core::Error> {
        let began = Instant::now();
        let applied = apply(&mut self.graph, &self.edits)?;
        // A removal that names an unknown node never became an edit.
        let outcome = Outcome {
            time: began.elapsed(),
            absent: applied.absent() + self.updates.len() - self.edits.len(),
        };
        self.register.settle(applied.nodes(), self.graph.view().bare());
        self.dormant.clear();
        self.applied = Some(applied);
        Ok(outcome)
    }

    /// Finds the line at fault, and forgets the batch's names.
    fn refuse(&mut self, cause: fixpoint_core::Error, sources: &[NodeId]) -> Error {
        let line = blame(&mut self.graph, (&self.updates, &self.edits), sources, &cause);
        let error = Error::__of_engine(line, cause, self.names());
        self.register.undo();
        error
    }
}

impl<N, E> fmt::Debug for LiveGraph<N, E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?}, with {} queries", self.graph, self.queries.len())
    }
}
