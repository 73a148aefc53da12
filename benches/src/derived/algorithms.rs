//! Algorithms as a user would derive them from the manual, with the default step unless they say otherwise.

use std::collections::BTreeSet;
use std::sync::Arc;

use fixpoint_algorithms::{ByComponent, Summary};
use fixpoint_core::lattice::{BitSet, Join};
use fixpoint_core::{Edge, Fixpoint, Inputs, Node};

#[derive(Fixpoint)]
#[fixpoint(edge = u32)]
pub struct Distances {
    #[status(start = u32::MAX, falls, source = 0, along = |far, edge| far.saturating_add(*edge.data()))]
    distance: u32,
}

#[derive(Fixpoint)]
#[fixpoint(edge = u32, sources)]
pub struct PulledDistances {
    #[status(start = u32::MAX, falls, update = |inputs| {
        let own = if inputs.node().is_source() { 0 } else { u32::MAX };
        inputs.edges().map(|(edge, far)| far.saturating_add(*edge.data())).fold(own, u32::min)
    })]
    distance: u32,
}

/// The number of the root at a node, if there is one. The parameter is the gap between roots.
fn root<A: Fixpoint<Params = u32>>(node: Node<'_, A>) -> Option<usize> {
    let (id, gap) = (node.id().0, *node.params());
    (id % gap == 0 && id / gap < 64).then_some((id / gap) as usize)
}

/// Which of 64 roots reach each node.
#[derive(Fixpoint)]
#[fixpoint(params = u32)]
pub struct Roots {
    #[status(start = BitSet::new(), rises, seed = |node| root(node).into_iter().collect(), along = |set, _| set.clone())]
    roots: BitSet,
}

#[derive(Fixpoint)]
#[fixpoint(params = u32)]
pub struct TreeRoots {
    #[status(start = BTreeSet::new(), rises, seed = |node| root(node).into_iter().collect(), along = |set, _| set.clone())]
    roots: BTreeSet<usize>,
}

#[derive(Fixpoint)]
#[fixpoint(params = u32)]
pub struct PulledRoots {
    #[status(start = BitSet::new(), rises, update = |inputs| {
        inputs.values().fold(root(inputs.node()).into_iter().collect(), |all: BitSet, set| all.join(set))
    })]
    roots: BitSet,
}

/// The variables that a point of a program uses, and those that it defines.
#[derive(Clone, Default, PartialEq)]
pub struct Point {
    pub uses: BitSet,
    pub definitions: BitSet,
}

/// The variables that are live on entry to each point.
#[derive(Fixpoint)]
#[fixpoint(node = Point)]
pub struct Live {
    #[status(start = BitSet::new(), rises, from = outgoing, seed = |point| point.data().uses.clone())]
    #[status(along = |live, edge| live.difference(&edge.to().data().definitions))]
    live: BitSet,
}

#[derive(Fixpoint)]
#[fixpoint(node = Point)]
pub struct PulledLive {
    #[status(start = BitSet::new(), rises, from = outgoing, update = |inputs| {
        let Point { uses, definitions } = inputs.node().data();
        inputs.values().fold(BitSet::new(), |all, live| all.join(live)).difference(definitions).join(uses)
    })]
    live: BitSet,
}

/// Pairs of length and time, of which none is beaten in both. Lengths ascend.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Front(Vec<(u32, u32)>);

impl Join for Front {
    fn join(&self, other: &Self) -> Self {
        let (mut points, mut least_time) = ([&self.0[..], &other.0].concat(), u32::MAX);
        points.sort_unstable();
        points.retain(|&(_, time)| {
            let is_faster = time < least_time;
            least_time = least_time.min(time);
            is_faster
        });
        Self(points)
    }
}

#[derive(Fixpoint)]
#[fixpoint(edge = u32)]
pub struct Pareto {
    #[status(start = Front::default(), rises, source = Front(vec![(0, 0)]), along = extend)]
    front: Front,
}

/// Each street has one of three speeds, which follows from its length.
fn extend(front: &Front, edge: Edge<Pareto>) -> Front {
    let street = *edge.data();
    Front(front.0.iter().map(|&(length, time)| (length + street, time + street * (1 + street % 3))).collect())
}

/// Greedy colouring in the order of node numbers. It has one solution.
#[derive(Fixpoint)]
pub struct Colouring {
    #[status(unique, from = neighbors, update = least_free)]
    colour: u32,
}

fn least_free(inputs: Inputs<Colouring, u32>) -> u32 {
    let earlier = inputs.nodes().filter(|(node, _)| node.id() < inputs.node().id());
    let taken: BitSet = earlier.map(|(_, &colour)| colour as usize).collect();
    (0..).find(|&colour| !taken.contains(colour as usize)).unwrap_or(0)
}

/// A field for each edge, and a best-first one that reads it.
#[derive(Fixpoint)]
#[fixpoint(edge = u32)]
pub struct Tolls {
    #[status(per = edge, from = nothing, update = |inputs| 10 + inputs.edge().data() / 4)]
    toll: u32,
    #[status(start = u32::MAX, falls, source = 0, step = best_first)]
    #[status(along = |cost, edge| cost.saturating_add(*edge.get(|fields| &fields.toll)))]
    cost: u32,
}

/// What `Reach` computes, with one set for each strong component.
#[derive(Fixpoint)]
pub struct MergedReach {
    #[status(step = ByComponent, from = outgoing)]
    targets: Arc<BitSet>,
}

impl Summary for MergedReach {
    fn summarize(members: &[Node<Self>], inputs: &[&Arc<BitSet>]) -> Arc<BitSet> {
        let own = BitSet::from_iter(members.iter().map(|member| member.id().index()));
        Arc::new(inputs.iter().fold(own, |all, targets| all.join(targets)))
    }
}
