//! Taking a query through one case.

use super::Checker;
use super::case::{Case, Edit, Step};
use super::compare::Comparison;
use super::failure::{Halt, Law, Violation};
use super::naive::Naive;
use super::sample::{Sample, Stored};
use super::search::Tally;
use crate::model::count::Sealed;
use crate::{Batch, Error, Fixpoint, Graph, Query, Sources};

type GraphOf<A> = Graph<Stored<<A as Fixpoint>::Node>, Stored<<A as Fixpoint>::Edge>>;

/// A checker that has all it needs.
pub(super) struct Trial<'a, A: Fixpoint<Node: Sample, Edge: Sample>> {
    pub checker: &'a Checker<A>,
    pub nodes: Vec<Stored<A::Node>>,
    pub edges: Vec<Stored<A::Edge>>,
}

impl<A: Fixpoint<Node: Sample<Stored: Default>, Edge: Sample>> Trial<'_, A> {
    pub fn run(&self, case: &Case, tally: &mut Tally) -> Result<(), Violation> {
        let mut graph = Graph::new(self.checker.kind);
        let mut sources: Sources = case.sources.iter().copied().collect();
        // There is no query until a graph has been accepted.
        let (mut query, mut before) = (None::<Query<A>>, A::Fields::default());
        for step in &case.steps {
            let (applied, new_sources) = match step {
                Step::Batch(edits) => {
                    let applied = graph.apply(&self.batch(&graph, edits)).expect("node numbers are small");
                    (Some(applied), sources.clone())
                }
                Step::Sources(nodes) => (None, nodes.iter().copied().collect()),
            };
            let is_update = query.is_some();
            let outcome = match (&mut query, &applied) {
                (Some(query), Some(applied)) => query.update(&graph, applied).map(drop),
                (Some(query), None) => query.set_sources(&graph, new_sources.clone()).map(drop),
                (None, _) => self.recompute(&graph, &new_sources).map(|first| query = Some(first)),
            };
            let actual = outcome.map(|()| &query.as_ref().expect("it has just run").fields);
            if let Some(expected) = self.judge(&graph, &new_sources, actual, &before, tally)? {
                (before, sources) = (expected, new_sources);
                tally.updated |= is_update && graph.view().edge_count() > 0;
                continue;
            }
            if let Some(applied) = applied {
                graph.undo(applied).expect("nothing else edits the graph");
            }
            if let Some(query) = &query {
                A::Count::each(&mut Comparison::Restored::<A> { actual: &query.fields, before: &before })?;
            }
        }
        Ok(())
    }

    /// An end that is absent comes with the first sample, and not with default data.
    fn batch(&self, graph: &GraphOf<A>, edits: &[Edit]) -> Batch<Stored<A::Node>, Stored<A::Edge>> {
        let mut present: hashbrown::HashSet<_> = graph.view().nodes().map(|node| node.0).collect();
        let mut batch = Batch::new();
        for &edit in edits {
            match edit {
                Edit::InsertEdge(tail, head, data) => {
                    for end in [tail, head].into_iter().filter(|&end| present.insert(end)) {
                        batch.set_node(end, self.nodes[0].clone());
                    }
                    batch.insert_edge(tail, head, self.edges[data].clone())
                }
                Edit::RemoveEdge(tail, head) => batch.remove_edge(tail, head),
                Edit::SetNode(node, data) => {
                    present.insert(node);
                    batch.set_node(node, self.nodes[data].clone())
                }
                Edit::RemoveNode(node) => {
                    present.remove(&node);
                    batch.remove_node(node)
                }
            };
        }
        batch
    }

    fn recompute(&self, graph: &GraphOf<A>, sources: &Sources) -> Result<Query<A>, Error> {
        Query::new(graph, sources.clone(), self.checker.fresh_params(), self.checker.options())
    }

    /// The right answer, which the query has too; or `None` if the graph is rightly refused.
    fn judge(
        &self,
        graph: &GraphOf<A>,
        sources: &Sources,
        actual: Result<&A::Fields, Error>,
        before: &A::Fields,
        tally: &mut Tally,
    ) -> Result<Option<A::Fields>, Violation> {
        let answer = actual.as_ref().ok().copied();
        let expected = refusal(Naive::solve(self.checker, graph.view().read_as(), sources, answer, tally))?;
        let fresh = refusal(self.recompute(graph, sources))?;
        match (refusal(actual)?, fresh, expected) {
            (Ok(actual), Ok(fresh), Ok(expected)) => {
                let (fresh, unique) = (Some(&fresh.fields), self.checker.unique);
                A::Count::each(&mut Comparison::Updated::<A> {
                    actual,
                    before,
                    expected: &expected,
                    fresh,
                    unique,
                })?;
                Ok(Some(expected))
            }
            (Err(error), Err(_), Err(_)) => {
                tally.refusal = Some(error);
                Ok(None)
            }
            (actual, fresh, expected) => Err(disputed([actual.err(), fresh.err(), expected.err()])),
        }
    }
}

/// Tells a refusal, which is an outcome like any other, from a broken law.
fn refusal<T>(outcome: Result<T, impl Into<Halt>>) -> Result<Result<T, Error>, Violation> {
    match outcome.map_err(Into::into) {
        Ok(answer) => Ok(Ok(answer)),
        Err(Halt::Refused(error)) => Ok(Err(error)),
        Err(Halt::Broken(violation)) => Err(violation),
    }
}

/// For a graph that only some of the query, a run from scratch and plain iteration refuse.
fn disputed(refusals: [Option<Error>; 3]) -> Violation {
    let (law, field) = match refusals.iter().flatten().next() {
        Some(&Error::Unbounded { field, .. }) => (Law::Unbounded, Some(field)),
        Some(&(Error::Value { field, .. } | Error::Cycle { field, .. })) => (Law::Agreement, Some(field)),
        _ => (Law::Agreement, None),
    };
    let ways = ["The query", "A run from scratch", "Applying the function until nothing changes"];
    let lines = ways.iter().zip(refusals).map(|(way, refusal)| match refusal {
        Some(Error::Unbounded { .. }) => {
            format!("{way} finds a cycle that improves a value, and refuses it.")
        }
        Some(Error::Cycle { .. }) => format!("{way} finds a cycle, and refuses it."),
        Some(error) => format!("{way} is refused: {error}."),
        None => format!("{way} gives an answer."),
    });
    Violation::new(law, field, lines.collect::<Vec<_>>().join("\n"))
}
