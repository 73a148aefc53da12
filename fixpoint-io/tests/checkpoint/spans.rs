//! Version 1 kept one span for each variable where there is now a history, and nothing for a field without a direction.

use std::collections::BTreeSet;

use fastrand::Rng;
use fixpoint_algorithms::Reach;
use fixpoint_core::lattice::BitSet;
use fixpoint_core::{Batch, Fixpoint, Graph, Inputs, Kind, Options, Query};
use serde::{Deserialize, Serialize};

use crate::Place;

/// A [`Saved`] after the edits of the seeds below 150, as release 0.1 wrote it. It must never be written anew.
const VERSION_1: &[u8] = include_bytes!("spans-v1.checkpoint");
const NODES: u32 = 40;
const FAR: u32 = 99;

#[derive(Fixpoint)]
#[fixpoint(node = u8, edge = u32)]
struct Spanned {
    #[status(start = FAR, falls, source = 0, along = |far, edge| FAR.min(far + edge.data()))]
    distance: u32,
    #[status(start = BTreeSet::new(), rises, seed = |node| (*node.data() == 1).then_some(node.id().0).into_iter().collect())]
    #[status(along = |roots, edge| roots.iter().copied().filter(|root| root % 4 != *edge.data()).collect())]
    roots: BTreeSet<u32>,
    #[status(start = BitSet::new(), rises, from = outgoing, update = live)]
    live: BitSet,
    #[status(from = neighbors, update = colour)]
    colour: u32,
    /// Monotone, but not declared so: a cycle could keep an old value alive.
    #[status(update = |inputs| inputs.values().fold(*inputs.node().data(), |most, &other| most.max(other)))]
    most: u8,
    #[status(from = nothing, update = |inputs| inputs.node().get(|it| &it.colour) + u32::from(*inputs.node().data()))]
    shade: u32,
    /// An edge of weight 3 breaks its promise.
    #[status(start = FAR, falls, step = best_first, update = rebated)]
    rebated: u32,
    #[status(per = source, start = 4, falls, source = 0, along = |hops, _| hops + 1)]
    hops: u8,
}

fn live(inputs: Inputs<'_, Spanned, BitSet>) -> BitSet {
    let (id, label) = (inputs.node().id().index(), *inputs.node().data());
    let kept = inputs.values().flat_map(BitSet::iter).filter(|&variable| variable != id % 5);
    kept.chain((label == 2).then_some(id % 7)).collect()
}

fn colour(inputs: Inputs<'_, Spanned, u32>) -> u32 {
    let earlier = inputs.nodes().filter(|(node, _)| node.id() < inputs.node().id());
    let taken: BTreeSet<_> = earlier.map(|(_, &colour)| colour).collect();
    (0..).find(|colour| !taken.contains(colour)).unwrap()
}

fn rebated(inputs: Inputs<'_, Spanned, u32>) -> u32 {
    let offers = inputs.edges().filter(|(_, cost)| **cost < FAR);
    let offers = offers.map(|(edge, cost)| if *edge.data() == 3 { cost / 2 + 2 } else { cost + edge.data() });
    offers.fold(if inputs.node().is_source() { 20 } else { FAR }, u32::min)
}

#[derive(Serialize, Deserialize)]
struct Saved {
    graph: Graph<u8, u32>,
    spanned: Query<Spanned>,
    reach: Query<Reach>,
}

impl Saved {
    fn edit(&mut self, seed: u64) {
        let (mut rng, mut batch) = (Rng::with_seed(seed), Batch::new());
        for _ in 0..rng.u32(1..4) {
            let (tail, head, view) = (rng.u32(..NODES), rng.u32(..NODES), self.graph.view());
            match (rng.u32(..100), view.edges().nth(rng.usize(..80))) {
                (0, _) => batch.remove_node(tail),
                (1..15, _) => batch.set_node(tail, rng.u8(..4)),
                (15..55, Some((tail, head, _))) => batch.remove_edge(tail, head),
                _ => batch.insert_edge(tail, head, rng.u32(..4)),
            };
        }
        self.graph.apply_to(&batch, &mut [&mut self.spanned, &mut self.reach]).unwrap();
    }

    #[track_caller]
    fn assert_as_a_new_run(&self, at: &str) {
        let Self { graph, spanned, reach } = self;
        let fresh = (Spanned::run(graph, [0, 1]).unwrap(), Reach::run(graph).unwrap());
        let text = |spanned: &Query<Spanned>, reach: &Query<Reach>| {
            format!("{:?} {:?}", spanned.answer(graph).unwrap(), reach.answer(graph).unwrap())
        };
        assert_eq!(text(spanned, reach), text(&fresh.0, &fresh.1), "{at}");
    }
}

#[test]
fn spans_of_version_1_go_on_rightly() {
    let place = Place::new();
    for stream in 1..=12 {
        let mut saved: Saved = place.load(VERSION_1).unwrap();
        assert_eq!(saved.graph.view().kind(), Kind::Directed);
        saved.assert_as_a_new_run("as saved");
        for batch in 0..40 {
            // Starting over would replace what was saved.
            saved.spanned.set_options(Options::new().recompute(false));
            saved.edit(1000 * stream + batch);
            saved.assert_as_a_new_run(&format!("stream {stream}, batch {batch}"));
            assert!(!saved.spanned.answer(&saved.graph).unwrap().work().recomputed);
            if batch == stream {
                saved = place.pass(&saved).unwrap();
            }
        }
    }
}
