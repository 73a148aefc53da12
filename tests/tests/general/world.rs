//! What a function may read, as the engine gives it and as the oracle works it out from the model.

use std::collections::{BTreeMap, BTreeSet};

use fixpoint_core::model::Links;
use fixpoint_core::{Edge, Fixpoint, Kind, Node, NodeId, Sources};
use fixpoint_tests::{Label, Model};

use crate::failures::Fuse;

/// The parameters of every algorithm here.
pub struct Knobs {
    /// Picks one of several functions, so that one compiled algorithm stands for many.
    pub variant: u32,
    pub fuse: Fuse,
}

impl Knobs {
    pub fn new(variant: u32) -> Self {
        Self { variant, fuse: Fuse::default() }
    }

    pub fn keys(&self) -> usize {
        [3, 2, 1, 3, 2, 0][self.variant as usize % 6]
    }
}

/// All that a function can see of a node.
#[derive(Clone, Copy)]
pub struct Site {
    pub id: u32,
    pub label: Label,
    pub is_source: bool,
    pub key: usize,
    pub variant: u32,
}

/// All that it can see of an edge.
#[derive(Clone, Copy)]
pub struct Link {
    pub from: Site,
    pub to: Site,
    pub weight: u32,
}

/// Every function goes through here, and so can be made to fail.
pub fn site<A: Fixpoint<Node = Label, Params = Knobs>>(node: Node<'_, A>) -> Site {
    let Knobs { variant, ref fuse } = *node.params();
    fuse.burn();
    Site { id: node.id().0, label: *node.data(), is_source: node.is_source(), key: node.key(), variant }
}

pub fn link<A: Fixpoint<Node = Label, Edge = u32, Params = Knobs>>(edge: Edge<'_, A>) -> Link {
    Link { from: site(edge.from()), to: site(edge.to()), weight: *edge.data() }
}

/// An edge, by its tail and head.
pub type Ends = (NodeId, NodeId);

/// The graph and the query, as the oracle sees them.
pub struct World<'a> {
    pub model: &'a Model<u32>,
    pub knobs: &'a Knobs,
    sources: &'a Sources,
    /// At each node, each edge with its far end and its weight, and whether it comes in.
    around: BTreeMap<NodeId, Vec<(Ends, NodeId, u32, bool)>>,
}

impl<'a> World<'a> {
    pub fn new(model: &'a Model<u32>, sources: &'a Sources, knobs: &'a Knobs) -> Self {
        let mut around: BTreeMap<_, _> = model.nodes.keys().map(|&node| (NodeId(node), Vec::new())).collect();
        for (&(tail, head), &weight) in &model.edges {
            let (tail, head) = (NodeId(tail), NodeId(head));
            around.entry(head).or_default().push(((tail, head), tail, weight, true));
            if tail != head || model.kind == Kind::Directed {
                around.entry(tail).or_default().push(((tail, head), head, weight, false));
            }
        }
        Self { model, knobs, sources, around }
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone {
        self.around.keys().copied()
    }

    pub fn keyed(&self) -> impl Iterator<Item = (NodeId, usize)> {
        self.nodes().flat_map(|node| (0..self.knobs.keys()).map(move |key| (node, key)))
    }

    pub fn pairs(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.nodes().flat_map(|source| self.nodes().map(move |node| (source, node)))
    }

    pub fn edges(&self) -> impl Iterator<Item = Ends> {
        self.model.edges.keys().map(|&(tail, head)| (NodeId(tail), NodeId(head)))
    }

    pub fn contains(&self, node: NodeId) -> bool {
        self.around.contains_key(&node)
    }

    pub fn site(&self, node: NodeId) -> Site {
        let (label, is_source) = (self.model.nodes[&node.0], self.sources.as_slice().contains(&node));
        Site { id: node.0, label, is_source, key: 0, variant: self.knobs.variant }
    }

    /// An edge, from its tail to its head.
    pub fn link(&self, (tail, head): Ends) -> Link {
        Link { from: self.site(tail), to: self.site(head), weight: self.model.edges[&(tail.0, head.0)] }
    }

    /// The edges along which a node's inputs lie.
    pub fn links(&self, node: NodeId, from: Links) -> impl Iterator<Item = (Ends, Link)> {
        let is_input = move |comes_in: bool| {
            from == Links::All || self.model.kind == Kind::Undirected || comes_in == (from == Links::Incoming)
        };
        let edges = self.around[&node].iter().filter(move |edge| is_input(edge.3));
        edges.map(move |&(ends, far, weight, _)| {
            (ends, Link { from: self.site(far), to: self.site(node), weight })
        })
    }

    pub fn neighbors(&self, node: NodeId) -> BTreeSet<NodeId> {
        self.around[&node].iter().map(|edge| edge.1).filter(|&other| other != node).collect()
    }

    /// The edges whose variables an edge's variable reads.
    pub fn beside(&self, (tail, head): Ends, from: Links) -> Vec<(Ends, Link)> {
        if from == Links::All || self.model.kind == Kind::Undirected {
            let all = BTreeSet::from([tail, head]).into_iter().flat_map(|near| self.links(near, from));
            all.filter(|(ends, _)| *ends != (tail, head)).collect()
        } else {
            self.links(if from == Links::Incoming { tail } else { head }, from).collect()
        }
    }
}
