//! What every reader of a graph feeds. It hides the types of the sink and the weights, so the readers are compiled once.

use std::marker::PhantomData;

use fixpoint_core::{Kind, NodeId};

use super::sink::{Edge, Sink};
use crate::lines::Lines;
use crate::weight::{self, Decimals};
use crate::{Cause, Columns, Name, Names, Weight};

/// A [`Sink`] of any type.
pub(super) trait Outlet {
    /// Takes edges, each in both directions if it `mirrors` them. An error has the index of the edge.
    fn edges(&mut self, edges: &[Edge<f64>], mirrors: bool) -> Result<(), (usize, Cause)>;
    fn node(&mut self, node: NodeId);
    fn make_undirected(&mut self) -> bool;
    fn is_undirected(&self) -> bool;
    fn reserve(&mut self, edges: usize);
}

pub(super) struct Typed<'a, W, S>(&'a mut S, PhantomData<W>);

impl<'a, W, S> Typed<'a, W, S> {
    pub fn new(sink: &'a mut S) -> Self {
        Self(sink, PhantomData)
    }
}

impl<W: Weight, S: Sink<W>> Outlet for Typed<'_, W, S> {
    fn edges(&mut self, edges: &[Edge<f64>], mirrors: bool) -> Result<(), (usize, Cause)> {
        for (index, edge) in edges.iter().enumerate() {
            let edge = edge.typed();
            self.0.push(edge).map_err(|cause| (index, cause))?;
            if mirrors && let Some(back) = edge.reversed() {
                self.0.push(back).map_err(|cause| (index, cause))?;
            }
        }
        Ok(())
    }

    fn node(&mut self, node: NodeId) {
        self.0.push_node(node);
    }

    fn make_undirected(&mut self) -> bool {
        self.0.make_undirected()
    }

    fn is_undirected(&self) -> bool {
        self.0.__is_undirected()
    }

    fn reserve(&mut self, edges: usize) {
        self.0.reserve(edges);
    }
}

/// Numbers the names that a reader finds, and feeds a sink.
pub(super) struct Receiver<'a> {
    pub names: &'a mut Names,
    pub outlet: &'a mut dyn Outlet,
    pub columns: &'a Columns,
    /// How weights with a decimal point are read, if weights are.
    pub decimals: Option<Decimals>,
    pub kind: Kind,
    /// The column that deletes edges, in words.
    pub deletions: Option<String>,
    /// Whether the sink needs each edge in both directions.
    mirrors: bool,
}

impl<'a> Receiver<'a> {
    pub fn new(
        names: &'a mut Names,
        outlet: &'a mut dyn Outlet,
        columns: &'a Columns,
        has_weights: bool,
        lines: &Lines,
    ) -> Self {
        let decimals = has_weights.then(|| Decimals::POINT.rounding(lines.text.about.rounds_weights));
        Self { names, outlet, columns, decimals, kind: Kind::Directed, deletions: None, mirrors: false }
    }

    pub fn start(&mut self, kind: Kind) {
        self.kind = kind;
        self.mirrors = kind == Kind::Undirected && !self.outlet.make_undirected();
    }

    /// The weight that `text` spells, or 1 if weights are not read.
    pub fn weight(&self, text: &str) -> Result<f64, Cause> {
        self.decimals.map_or(Ok(1.0), |decimals| weight::parse(text, decimals))
    }

    pub fn node<'n>(&mut self, name: impl Into<Name<'n>>) -> Result<NodeId, Cause> {
        self.names.intern(name).inspect(|&node| self.outlet.node(node))
    }

    pub fn named(&mut self, tail: Name<'_>, head: Name<'_>, weight: f64) -> Result<(), Cause> {
        let (tail, head) = (self.names.intern(tail)?, self.names.intern(head)?);
        self.push(Edge { tail, head, weight })
    }

    pub fn push(&mut self, edge: Edge<f64>) -> Result<(), Cause> {
        self.push_all(&[edge]).map_err(|(_, cause)| cause)
    }

    /// An error has the index of the edge.
    pub fn push_all(&mut self, edges: &[Edge<f64>]) -> Result<(), (usize, Cause)> {
        self.outlet.edges(edges, self.mirrors)
    }
}
