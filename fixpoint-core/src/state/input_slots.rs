//! Going through a variable's inputs, whatever its field's shape, in code that is compiled once.

use super::layout::{Bare, Layout, edges_beside};
use crate::graph::IN;
use crate::shape::Links;
use crate::{NodeId, Place, Runs, Unread};

/// The node and the slot of each input, absent ones too.
pub(crate) struct InputSlots<'a> {
    run: std::slice::Iter<'a, NodeId>,
    keys: usize,
    key: usize,
    rest: Rest<'a>,
}

enum Rest<'a> {
    Runs(Runs<'a, Unread, Unread>),
    Other(Box<dyn Iterator<Item = (NodeId, usize)> + 'a>),
}

impl<'a> InputSlots<'a> {
    /// Those under `key`, of the variable at a place.
    pub fn new(layout: &'a Layout, graph: Bare<'a>, place: Place, key: usize) -> Self {
        let (keys, direction) = (layout.keys, layout.from.direction());
        let rest = match place {
            _ if layout.from == Links::Nothing => Rest::Other(Box::new(std::iter::empty())),
            Place::Edge(tail, head) => Rest::Other(Box::new(
                edges_beside(graph, tail, head, direction).filter_map(move |(near, far, _, side)| {
                    Some((far, layout.edges.slot(if side == IN { (far, near) } else { (near, far) })?))
                }),
            )),
            Place::Node(node) | Place::Key(node, _) | Place::Pair(_, node) => match layout.from {
                Links::Neighbors => {
                    Rest::Other(Box::new(graph.neighbors(node).map(move |id| (id, id.index() * keys + key))))
                }
                _ => Rest::Runs(layout.links(graph).runs(node, direction)),
            },
        };
        Self { run: [].iter(), keys, key, rest }
    }

    fn after_run(&mut self) -> Option<(NodeId, usize)> {
        match &mut self.rest {
            Rest::Runs(runs) => self.run = runs.next()?.0.iter(),
            Rest::Other(others) => return others.next(),
        }
        self.next()
    }
}

impl Iterator for InputSlots<'_> {
    type Item = (NodeId, usize);

    #[inline]
    fn next(&mut self) -> Option<(NodeId, usize)> {
        match self.run.next() {
            Some(&id) => Some((id, id.index() * self.keys + self.key)),
            None => self.after_run(),
        }
    }
}
