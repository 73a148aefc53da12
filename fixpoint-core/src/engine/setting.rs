//! Evaluating a field's function: for one variable, or along the edges out of one.

use std::borrow::Borrow;
use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

use super::edits::Edits;
use super::givers::Givers;
use crate::graph::IN;
use crate::model::context::Context;
use crate::model::field::Field;
use crate::model::inputs::{Lens, Reader, Watches};
use crate::model::{Links, Status};
use crate::state::cells::{Cells, NONE};
use crate::state::layout::{Bare, Layout};
use crate::{Direction, Inputs, NodeId};

/// How many items ahead a variable is prefetched.
pub(super) const AHEAD: usize = 16;

/// What a field's function is evaluated against, apart from its variables.
pub(crate) struct Setting<'a, A: Status<I>, const I: usize> {
    pub context: &'a Context<'a, A>,
    pub layout: &'a Layout,
}

impl<A: Status<I>, const I: usize> Clone for Setting<'_, A, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A: Status<I>, const I: usize> Copy for Setting<'_, A, I> {}

pub(crate) struct Evaluation<V> {
    pub value: V,
    pub givers: Givers,
    pub edges_read: u64,
}

impl<'a, A: Status<I>, const I: usize> Setting<'a, A, I> {
    /// The edges that lead to a variable's inputs, and to its dependents.
    pub const UPSTREAM: Direction = A::FROM.direction();
    pub const DOWNSTREAM: Direction = A::FROM.direction().reversed();

    #[inline(always)]
    pub fn keys(self) -> usize {
        if Field::<A, I>::PER_KEY { self.layout.keys } else { 1 }
    }

    /// The node and the key of a slot that is not an edge's.
    #[inline(always)]
    pub fn split(self, slot: usize) -> (NodeId, usize) {
        let (slot, keys) = (slot as u32, self.keys() as u32);
        (NodeId(slot / keys), (slot % keys) as usize)
    }

    #[inline(always)]
    pub fn slot(self, node: NodeId, key: usize) -> usize {
        node.index() * self.keys() + key
    }

    #[inline(always)]
    pub fn graph(self) -> Bare<'a> {
        self.context.graph.bare()
    }

    /// The ways in which values flow over an edge: from, to, and whether that is its direction.
    #[inline(always)]
    pub fn flows(self, tail: NodeId, head: NodeId, mut each: impl FnMut(NodeId, NodeId, bool)) {
        let links =
            if Field::<A, I>::LISTED { [false, true] } else { self.context.graph.sides(Self::UPSTREAM) };
        // One call, so that `each` is compiled once.
        let (mut flow, mut more) =
            (if links[IN] { (tail, head, true) } else { (head, tail, false) }, links[0] && links[1]);
        loop {
            each(flow.0, flow.1, flow.2);
            if !std::mem::take(&mut more) {
                break;
            }
            flow = (head, tail, false);
        }
    }

    /// Calls `each` with every slot that reads this one, absent ones too, and returns the number of edges read.
    #[inline(always)]
    pub fn dependents(self, slot: usize, mut each: impl FnMut(usize)) -> u64 {
        self.search::<true>(
            slot,
            #[inline(always)]
            |slot| {
                each(slot);
                ControlFlow::Continue(())
            },
        )
    }

    /// The same for every slot that this one reads.
    #[inline(always)]
    pub fn inputs(self, slot: usize, mut each: impl FnMut(usize)) -> u64 {
        self.search::<false>(
            slot,
            #[inline(always)]
            |slot| {
                each(slot);
                ControlFlow::Continue(())
            },
        )
    }

    /// Goes through a slot's dependents or else its inputs, until `each` has found what it looks for. Only the code for
    /// the field's shape is compiled.
    #[inline(always)]
    pub fn search<const DOWN: bool>(
        self,
        slot: usize,
        mut each: impl FnMut(usize) -> ControlFlow<()>,
    ) -> u64 {
        let direction = if DOWN { Self::DOWNSTREAM } else { Self::UPSTREAM };
        if const { matches!(A::FROM, Links::Nothing) } {
            return 0;
        }
        if Field::<A, I>::PER_EDGE {
            return self.layout.beside_edge(self.graph(), slot, direction, each);
        }
        let links = if Field::<A, I>::LISTED { self.layout.links(self.graph()) } else { self.graph() };
        let ((node, key), mut count) = (self.split(slot), 0);
        let keys: &[usize] = match DOWN {
            _ if !Field::<A, I>::PER_KEY => &[0],
            true => &self.layout.readers[key],
            false => &self.layout.reads[key],
        };
        for (ids, _) in links.runs(node, direction) {
            for &key in keys {
                let mut index = 0;
                while index < ids.len() {
                    index += 1;
                    if each(self.slot(ids[index - 1], key)).is_break() {
                        return count + index as u64;
                    }
                }
            }
            count += ids.len() as u64;
        }
        count
    }

    /// Each flow, from and to, whose function the edits may have changed. It may come more than once.
    pub fn edited_flows(self, edits: Edits<'_, A::Edge>, mut each: impl FnMut(NodeId, NodeId)) {
        for edit in edits.edges {
            self.flows(edit.tail, edit.head, |from, to, _| each(from, to));
        }
        for &to in edits.nodes {
            self.graph().adjacent(to, Self::UPSTREAM).for_each(|(from, _)| each(from, to));
        }
        for &from in edits.inputs {
            self.graph().adjacent(from, Self::DOWNSTREAM).for_each(|(to, _)| each(from, to));
        }
    }

    /// The function's value over the inputs as they are.
    #[inline]
    pub fn evaluate(
        self,
        cells: &Cells<A::Value>,
        watches: &mut Watches,
        slot: usize,
    ) -> Evaluation<A::Value> {
        if Field::<A, I>::UPDATE {
            return self.update(cells, watches, slot, None::<Lens<'_, A::Value>>);
        }
        self.gather(slot, A::start(), |input| &cells.values[input], None)
    }

    /// The function's value when only the `visible` inputs have their values, and the others the start value.
    #[inline]
    pub fn evaluate_masked(
        self,
        cells: &Cells<A::Value>,
        watches: &mut Watches,
        slot: usize,
        visible: impl Fn(usize) -> bool,
    ) -> Evaluation<A::Value> {
        let start = A::start();
        let read = |input| if visible(input) { &cells.values[input] } else { &start };
        if Field::<A, I>::UPDATE {
            return self.update(cells, watches, slot, Some(read));
        }
        self.gather(slot, A::start(), read, None)
    }

    /// Calls a function over all inputs.
    #[inline]
    pub fn update<'b>(
        self,
        cells: &Cells<A::Value>,
        watches: &mut Watches,
        slot: usize,
        lens: Option<impl Fn(usize) -> &'b A::Value>,
    ) -> Evaluation<A::Value> {
        // A closure of its own gives the values the reader's shorter life.
        let lens = lens.map(|lens| move |slot| -> &A::Value { lens(slot) });
        let lens = lens.as_ref().map(|lens| lens as Lens<'_, A::Value>);
        let (watches, edges_read) = (RefCell::new(watches), Cell::new(0));
        let reader = Reader { context: self.context, layout: self.layout, cells, lens, watches, edges_read };
        let value = Field::<A, I>::update(Inputs::new(&reader, slot));
        Evaluation { value, givers: Givers::ALL, edges_read: reader.edges_read.get() }
    }

    /// For a function along edges: merges into `base` a variable's seed, and the offers of its inputs as `read` gives
    /// them. With a goal and a likely witness, it begins near the one and stops at the other.
    #[inline]
    pub fn gather<B: Borrow<A::Value>>(
        self,
        slot: usize,
        base: A::Value,
        read: impl Fn(usize) -> B,
        goal: Option<(&A::Value, u32)>,
    ) -> Evaluation<A::Value> {
        let (context, (node, key)) = (self.context, self.split(slot));
        let seed = Field::<A, I>::seed(context.node(node, key));
        let value =
            if Field::<A, I>::covers(&base, &seed) { base } else { Field::<A, I>::merge(&base, &seed) };
        let mut found = Evaluation { value, givers: Givers::one(NONE), edges_read: 0 };
        let reached = |value: &A::Value| goal.is_some_and(|(goal, _)| Field::<A, I>::covers(value, goal));
        if reached(&found.value) {
            return found;
        }
        let near = goal.and_then(|(_, witness)| self.node_of(witness));
        for (ids, data, side) in context.graph.runs_around(node, Self::UPSTREAM, near) {
            found.edges_read += ids.len() as u64;
            for (&from, data) in ids.iter().zip(data) {
                let input = self.slot(from, key);
                let edge = context.edge(from, node, key, data, side == IN);
                let offer = Field::<A, I>::along(read(input).borrow(), edge);
                if !Field::<A, I>::covers(&found.value, &offer) {
                    found.value = Field::<A, I>::merge(&found.value, &offer);
                    let giver = Givers::one(input as u32);
                    let is_alone = Field::<A, I>::BEST_FIRST || found.value == offer;
                    found.givers = if is_alone { giver } else { found.givers.and(giver) };
                    if reached(&found.value) {
                        return found;
                    }
                }
            }
        }
        found
    }

    /// Makes a variable's offers, passes each that improves a dependent to `take`, and returns the number of edges.
    /// The `values` are reached through `state`, so that `take` can change them.
    #[inline(always)]
    pub fn make_offers<S>(
        self,
        state: &mut S,
        values: impl Fn(&S) -> &[A::Value],
        slot: usize,
        mut take: impl FnMut(&mut S, usize, A::Value),
    ) -> u64 {
        let (context, (node, key)) = (self.context, self.split(slot));
        let (value, mut edges_read) = (values(state)[slot].clone(), 0);
        for (ids, data, side) in context.graph.sided_runs(node, Self::DOWNSTREAM) {
            edges_read += ids.len() as u64;
            let offer = |to: NodeId, data| {
                Field::<A, I>::along(&value, context.edge(node, to, key, data, side != IN))
            };
            let mut candidates = u64::MAX >> (64 - ids.len());
            if !std::mem::needs_drop::<A::Value>() {
                // A first pass without branches lets the loads of a whole run overlap.
                let values = values(state);
                candidates = ids.iter().zip(data).rev().fold(0, |mask, (&to, data)| {
                    2 * mask
                        + u64::from(!Field::<A, I>::covers(&values[self.slot(to, key)], &offer(to, data)))
                });
            }
            while candidates != 0 {
                let index = candidates.trailing_zeros() as usize;
                candidates &= candidates - 1;
                let (dependent, offer) = (self.slot(ids[index], key), offer(ids[index], &data[index]));
                if !Field::<A, I>::covers(&values(state)[dependent], &offer) {
                    take(state, dependent, offer);
                }
            }
        }
        edges_read
    }

    /// One stage of prefetching the edges of a slot's node.
    #[inline(always)]
    pub fn prefetch(self, slot: usize, direction: Direction, stage: u8) {
        if !Field::<A, I>::PER_EDGE {
            self.context.graph.prefetch(self.split(slot).0, direction, stage);
        }
    }

    /// Prefetches the edges of the slots that `ahead` says are a given distance from their turn.
    #[inline(always)]
    pub fn prefetch_ahead(self, direction: Direction, ahead: impl Fn(usize) -> Option<u32>) {
        if !Field::<A, I>::PER_EDGE {
            let slots = [ahead(AHEAD), ahead(5 * AHEAD / 8), ahead(AHEAD / 4)];
            if slots[2].is_some() {
                self.context.graph.prefetch_stages(slots, self.keys() as u32, direction);
            }
        }
    }

    /// Prefetches the edges of the slots that come too soon for [`Self::prefetch_ahead`].
    #[inline(never)]
    pub fn prefetch_first(self, direction: Direction, slots: &[u32]) {
        for (stage, count) in [(0, AHEAD), (2, AHEAD / 4)] {
            for &slot in slots.iter().take(count) {
                self.prefetch(slot as usize, direction, stage);
            }
        }
    }

    /// The node of a witness.
    #[inline]
    pub fn node_of(self, witness: u32) -> Option<NodeId> {
        (witness != NONE).then(|| self.split(witness as usize).0)
    }

    /// The best offer that `value` at slot `from` makes to slot `to`, if an edge links them.
    pub fn offer_between(self, from: usize, to: usize, value: &A::Value) -> Option<A::Value> {
        let ((from, key), (to, _)) = (self.split(from), self.split(to));
        let mut best = None;
        for (tail, head) in [(from, to), (to, from)] {
            let (tail, head) = self.context.graph.kind().ends(tail, head);
            let Some(data) = self.context.graph.edge(tail, head) else { continue };
            self.flows(tail, head, |source, target, forward| {
                if (source, target) == (from, to) {
                    let offer = Field::<A, I>::along(value, self.context.edge(from, to, key, data, forward));
                    best = Some(
                        best.as_ref()
                            .map_or_else(|| offer.clone(), |best| Field::<A, I>::merge(best, &offer)),
                    );
                }
            });
        }
        best
    }
}
