//! How an algorithm's machine comes to be. This is where its types are left behind.

use std::error::Error;
use std::rc::Rc;

use fixpoint_core::{Builder, Fixpoint, Kind};
use fixpoint_io::checkpoint::Checkpoint;
use fixpoint_io::{Cause, Names};
use fixpoint_live::__private::{Collecting, Collector, Contents, accept, counted, has_weights};
use fixpoint_live::{EdgeData, LiveGraph, Loaded, NodeData, ReadsEdges, ReadsNodes, Report};

use crate::call::Call;
use crate::failure::{Failure, say};
use crate::input::GraphOptions;
use crate::limits::{Limits, advised};
use crate::machine::{Cost, Machine, Standing};
use crate::peers::Peers;
use crate::progress::Phase;
use crate::spec::Spec;

/// An algorithm that can be a [`Command`](crate::Command): it has a [`Report`], and its node and edge data can come from
/// labels and weights.
pub trait Runnable: Report<Node: ReadsNodes, Edge: ReadsEdges> {}

impl<A: Report<Node: ReadsNodes, Edge: ReadsEdges>> Runnable for A {}

pub type NodeOf<A> = <<A as Fixpoint>::Node as ReadsNodes>::Data;
pub type EdgeOf<A> = <<A as Fixpoint>::Edge as ReadsEdges>::Data;

/// The graph on which the command runs an algorithm. It keeps only the data that this reads.
pub type Live<A> = LiveGraph<NodeOf<A>, EdgeOf<A>>;

pub type MakeParams<A> = fn(&mut Call<'_>, &mut Live<A>) -> Result<<A as Fixpoint>::Params, Box<dyn Error>>;

/// An algorithm of a program.
pub struct Entry {
    pub spec: Spec,
    pub has_weights: bool,
    pub alone: Box<dyn Launch>,
    /// Or else why it cannot run on a cluster.
    pub shared: Result<Box<dyn Launch>, &'static str>,
}

pub trait Launch {
    /// Reads the graph and computes batch 0.
    fn afresh(&self, setup: Setup<'_>) -> Result<(Box<dyn Machine>, Cost), Failure>;

    fn restore(&self, saved: &Saved<'_>) -> Result<(Box<dyn Machine>, Standing), Failure>;
}

/// All that a new run starts from.
pub struct Setup<'a> {
    pub spec: &'a Spec,
    pub call: Call<'a>,
    pub graph: &'a GraphOptions,
    /// What messages call its file.
    pub file: String,
    /// If that is a log, the kind of its graph. Batch 0 then has no edges.
    pub log: Option<Kind>,
    pub limits: Limits,
    #[cfg_attr(not(feature = "cluster"), allow(dead_code))]
    pub peers: Rc<Peers>,
    pub phase: Option<Phase>,
    /// Is set to the number of nodes in batch 0.
    pub nodes: &'a mut usize,
}

/// A checkpoint to go on from.
pub struct Saved<'a> {
    pub spec: &'a Spec,
    pub checkpoint: &'a Checkpoint,
    pub file: String,
    /// Those that replace the saved ones.
    pub limits: Limits,
    pub peers: Rc<Peers>,
}

/// Takes the edges that algorithm `A` accepts.
pub fn collecting<A: Runnable>() -> Collecting<NodeOf<A>, EdgeOf<A>> {
    Collecting::new(accept::<A, EdgeOf<A>>)
}

impl<'a> Setup<'a> {
    pub fn collect(&self, has_weights: bool, collector: &mut dyn Collector) -> Result<Contents, Failure> {
        Ok(self.graph.files(self.log)?.heaviest(self.spec.heaviest).__collect(has_weights, collector)?)
    }

    /// Reads the whole graph, and says what was read.
    pub fn read<N: NodeData, E: EdgeData>(
        &self,
        mut collecting: Collecting<N, E>,
    ) -> Result<LiveGraph<N, E>, Failure> {
        let contents = self.collect(has_weights::<E>(), &mut collecting)?;
        self.build(contents, collecting.builder)
    }

    pub fn build<N: NodeData, E: EdgeData>(
        &self,
        contents: Contents,
        builder: Builder<N, E>,
    ) -> Result<LiveGraph<N, E>, Failure> {
        let (graph, loaded) = contents.build(builder)?;
        loaded
            .iter()
            .for_each(|loaded| introduce(&self.file, graph.view().bare(), loaded, self.spec.heaviest));
        Ok(graph)
    }

    /// The name after `--source`, if there is one. In a graph file, it must be a node's.
    pub fn source(&self, names: &Names) -> Result<Option<&'a str>, Failure> {
        match self.call.source() {
            Some(name) if self.log.is_none() && names.find(name).is_none() => {
                let missing = Cause::Refused(format!("the source {name:?} is not a node of the graph"));
                Err(fixpoint_io::Error::new(&self.file, None, missing).into())
            }
            source => Ok(source),
        }
    }

    /// Notes that the graph has been read.
    pub fn compute(&mut self, nodes: usize) {
        (*self.nodes, self.phase) = (nodes, None);
        self.phase = Some(Phase::start("computing batch 0"));
    }

    pub fn refusal(&self, error: &fixpoint_live::Error) -> Failure {
        fixpoint_io::Error::new(&self.file, None, Cause::Refused(advised(error))).into()
    }
}

/// Says what a file's graph is, and warns of its parallel edges.
pub fn introduce<N, E>(file: &str, graph: fixpoint_core::View<'_, N, E>, loaded: &Loaded, heaviest: bool) {
    say(format_args!("{} ({})", size_of_graph(file, graph), loaded.summary));
    if loaded.parallel > 0 {
        warn_of_parallel(file, &counted(loaded.parallel, "parallel edge"), heaviest);
    }
}

/// Such as `roads.txt: 3 nodes, 2 directed edges`.
pub fn size_of_graph<N, E>(file: &str, graph: fixpoint_core::View<'_, N, E>) -> String {
    let edge = if graph.kind() == Kind::Directed { "directed edge" } else { "undirected edge" };
    format!("{file}: {}, {}", counted(graph.node_count(), "node"), counted(graph.edge_count(), edge))
}

pub fn warn_of_parallel(file: &str, edges: &str, heaviest: bool) {
    let best = if heaviest { "heaviest" } else { "lightest" };
    say(format_args!("warning: {file}: {edges} with another weight; the {best} is kept"));
}
