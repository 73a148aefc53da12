//! The formats whose nodes and edges have attributes. Each fills a [`Document`], which is passed on once it is whole: its
//! last edge may make the graph directed, or be the only one with a weight.

pub(super) mod dot;
pub(super) mod gexf;
pub(super) mod gml;
pub(super) mod graphml;
pub(super) mod json;
mod naming;
pub(super) mod networkx;
pub(super) mod pajek;
mod weighing;
mod xml;

use fixpoint_core::{Kind, NodeId};
use naming::Naming;
use weighing::Weighing;

use super::receiver::Receiver;
use super::sink::Edge;
use super::summary::Weights;
use crate::lines::Lines;
use crate::scanner::Scanner;
use crate::{Cause, Error, Names};

struct Found {
    tail: NodeId,
    head: NodeId,
    /// Its own kind, if it has one.
    kind: Option<Kind>,
    line: u64,
}

struct Document {
    /// The ids by which edges refer to nodes.
    ids: Names,
    edges: Vec<Found>,
    /// The kind of an edge that has none of its own.
    kind: Kind,
    naming: Naming,
    weighing: Weighing,
}

impl Document {
    fn new(lines: &Lines, receiver: &Receiver<'_>, kind: Kind) -> Result<Self, Error> {
        let weighing = Weighing::new(receiver).map_err(|cause| Error::new(lines.name(), None, cause))?;
        let naming = Naming::new(lines.text.about.node_names.clone());
        Ok(Self { ids: Names::new(), edges: Vec::new(), kind, naming, weighing })
    }

    /// The node with this id. `role` is what an error calls that.
    fn node(&mut self, id: Option<&str>, role: &'static str) -> Result<NodeId, Cause> {
        self.ids.intern(id.filter(|id| !id.is_empty()).ok_or(Cause::Missing(role))?)
    }

    /// Adds an edge between two ids, and gives its index.
    fn edge(&mut self, ends: [Option<&str>; 2], kind: Option<Kind>, line: u64) -> Result<usize, Cause> {
        let (tail, head) = (self.node(ends[0], "edge's source")?, self.node(ends[1], "edge's target")?);
        self.edges.push(Found { tail, head, kind, line });
        Ok(self.edges.len() - 1)
    }

    fn deliver(self, lines: &Lines, receiver: &mut Receiver<'_>) -> Result<Weights, Error> {
        let Self { ids, edges, kind: usual, naming, weighing } = self;
        let weights = weighing.choose(&edges, lines)?;
        let names = naming.choose(&ids, lines)?;
        let kinds = || edges.iter().map(|edge| edge.kind.unwrap_or(usual));
        let kind = kinds().find(|&kind| kind == Kind::Directed).or(kinds().next()).unwrap_or(usual);
        receiver.start(kind);
        let names = names.as_ref().unwrap_or(&ids);
        let nodes = (0..names.len() as u32).map(|node| receiver.node(names.name(NodeId(node))));
        let nodes =
            nodes.collect::<Result<Vec<_>, _>>().map_err(|cause| Error::new(lines.name(), None, cause))?;
        for (index, (found, own)) in edges.iter().zip(kinds()).enumerate() {
            let Some(weight) = weights.of(index) else { continue };
            let edge = Edge { tail: nodes[found.tail.index()], head: nodes[found.head.index()], weight };
            let mut both = [edge].into_iter().chain(edge.reversed().filter(|_| own != kind));
            both.try_for_each(|edge| receiver.push(edge))
                .map_err(|cause| lines.error_at(found.line, cause))?;
        }
        Ok(weights.description)
    }
}

/// Has `parse` read the whole text, and gives an error the line at which it stopped.
fn scan(lines: &mut Lines, parse: impl FnOnce(&mut Scanner<'_>) -> Result<(), Cause>) -> Result<(), Error> {
    let mut scanner = Scanner::new(|run| lines.read_run(run));
    let (outcome, line) = (parse(&mut scanner), scanner.line);
    drop(scanner);
    outcome.map_err(|cause| lines.error_at(line, cause))
}

/// A scanner of as much of the sample as it takes to recognise a format.
fn glance(lines: &Lines) -> Scanner<'static> {
    Scanner::of(&lines.sample()[..lines.sample().len().min(1 << 16)])
}
