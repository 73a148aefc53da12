//! Algorithms that use the default step, and nothing that release 0.1 lacked.

use fixpoint_core::lattice::{BitSet, Join};
use fixpoint_core::{Fixpoint, Inputs};

#[derive(Fixpoint)]
#[fixpoint(edge = u32)]
pub struct Distances {
    #[status(start = u32::MAX, falls, source = 0, along = |far, edge| far.saturating_add(*edge.data()))]
    pub distance: u32,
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

/// A block's data has a bit for each variable that it uses, and 16 bits higher for each that it defines.
fn variables(bits: u32) -> BitSet {
    vec![u64::from(bits & 0xffff)].into()
}

#[derive(Fixpoint)]
#[fixpoint(node = u32)]
pub struct Live {
    #[status(start = BitSet::new(), rises, from = outgoing, seed = |block| variables(*block.data()))]
    #[status(along = |live, edge| live.difference(&variables(edge.to().data() >> 16)))]
    live: BitSet,
}

#[derive(Fixpoint)]
#[fixpoint(node = u32)]
pub struct PulledLive {
    #[status(start = BitSet::new(), rises, from = outgoing, update = |inputs| {
        let (bits, later) = (*inputs.node().data(), inputs.values().fold(BitSet::new(), |all, live| all.join(live)));
        later.difference(&variables(bits >> 16)).join(&variables(bits))
    })]
    live: BitSet,
}

/// Pairs of cost and time, of which none is beaten in both.
#[derive(Clone, Debug, PartialEq)]
pub struct Front(Vec<(u32, u32)>);

impl Join for Front {
    fn join(&self, other: &Self) -> Self {
        let mut points = [&self.0[..], &other.0].concat();
        points.sort_unstable();
        points.dedup_by(|later, kept| kept.1 <= later.1);
        Self(points)
    }
}

#[derive(Fixpoint)]
#[fixpoint(edge = u32)]
pub struct Pareto {
    #[status(start = Front(Vec::new()), rises, source = Front(vec![(0, 0)]), along = |front, edge| {
        let road = *edge.data();
        Front(front.0.iter().map(|&(cost, time)| (cost + road, time + road * (1 + road % 3))).collect())
    })]
    front: Front,
}

#[derive(Fixpoint)]
pub struct Colouring {
    #[status(from = neighbors, update = least_free)]
    colour: u32,
}

fn least_free(inputs: Inputs<Colouring, u32>) -> u32 {
    let earlier = inputs.nodes().filter(|(node, _)| node.id() < inputs.node().id());
    let taken: Vec<_> = earlier.map(|(_, &colour)| colour).collect();
    (0..).find(|colour| !taken.contains(colour)).unwrap()
}

/// The least node that reaches each node. It is monotone, but does not say so.
#[derive(Fixpoint)]
pub struct Undeclared {
    #[status(start = u32::MAX, update = |inputs| inputs.values().copied().fold(inputs.node().id().0, u32::min))]
    least: u32,
}

#[derive(Debug, Fixpoint)]
#[fixpoint(edge = u32, step = best_first)]
pub struct PulledWidest {
    #[status(start = 0, rises, update = |inputs| {
        let widest = inputs.edges().map(|(edge, width)| *width.min(edge.data())).max();
        if inputs.node().is_source() { u32::MAX } else { widest.unwrap_or(0) }
    })]
    width: u32,
}
