//! What one variable of a sum does: weigh its edges, add up its inputs, and pass on its residual.

use super::precision::Precision;
use crate::engine::setting::Setting;
use crate::graph::IN;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::books::Books;
use crate::state::meter::{Meter, Stop};
use crate::{Error, NodeId, Place};

/// A variable adds up its inputs anew after sending so often, so that rounding errors never pile up.
const SENDINGS: u8 = 32;

/// One run or update of a sum.
pub(super) struct Summing<'a, A: Status<I>, const I: usize> {
    pub setting: Setting<'a, A, I>,
    pub precision: Precision,
    pub books: &'a mut Books,
    pub meter: &'a mut Meter,
}

impl<A: Status<I>, const I: usize> Summing<'_, A, I> {
    /// Calls `each` with the other end and the weight of each edge that leads to a node's dependents, or else inputs.
    #[inline(always)]
    fn each_edge(&mut self, node: NodeId, downstream: bool, mut each: impl FnMut(&mut Books, NodeId, f64)) {
        let context = self.setting.context;
        let direction = if downstream { Setting::<A, I>::DOWNSTREAM } else { Setting::<A, I>::UPSTREAM };
        for (ids, data, side) in context.graph.sided_runs(node, direction) {
            self.meter.edges_read += ids.len() as u64;
            for (&other, data) in ids.iter().zip(data) {
                let (from, to) = if downstream { (node, other) } else { (other, node) };
                let edge = context.edge(from, to, 0, data, (side == IN) != downstream);
                each(self.books, other, (Field::<A, I>::terms().weight)(edge));
            }
        }
    }

    /// Checks and adds up the weights of the edges to a node's dependents.
    pub fn weigh(&mut self, node: NodeId) -> Result<(), Stop> {
        self.meter.tick(node.index())?;
        if !self.setting.graph().contains(node) {
            self.books.account_mut(node.index()).sent = 0.0;
            return Ok(());
        }
        let (mut total, mut least, mut looping) = (0.0, 0.0f64, 0.0);
        self.each_edge(node, true, |_, dependent, weight| {
            (total, least) = (total + weight, least.min(weight));
            looping += if dependent == node { weight } else { 0.0 };
        });
        if least < 0.0 || !(total == 0.0 || f64::is_normal(total)) {
            let found =
                if least < 0.0 { format!("one is {least:?}") } else { format!("they add up to {total:?}") };
            return Err(refusal::<A, I>(node, format!("its edges need weights from 0 up, and {found}")));
        }
        let weight = if self.precision.damping.is_some() && total > 0.0 { total } else { 1.0 };
        let account = self.books.account_mut(node.index());
        account.looping = looping;
        let (held, old) = (account.held(), std::mem::replace(&mut account.weight, weight));
        // Sending as before would now be far too much or too little.
        if held > 0.0 && !(0.5..=2.0).contains(&(weight / old)) {
            self.send::<false>(node, held / weight);
        }
        Ok(())
    }

    /// Works out a node's residual from what its inputs have sent.
    pub fn add_up(&mut self, node: NodeId) -> Result<(), Stop> {
        let (slot, context) = (node.index(), self.setting.context);
        self.meter.tick(slot)?;
        if !context.graph.contains(node) {
            self.books.set_due(slot, 0.0, 0.0);
            return Ok(());
        }
        let seed = (Field::<A, I>::terms().seed)(context.node(node, 0));
        let (is_allowed, least) = match self.precision.damping {
            Some(_) => (seed >= 0.0, "from 0 up"),
            None => (seed > 0.0, "above 0"),
        };
        if !is_allowed || seed.is_infinite() {
            return Err(refusal::<A, I>(node, format!("its seed must be a number {least}, and is {seed:?}")));
        }
        let mut received = 0.0;
        self.each_edge(node, false, |books, input, weight| {
            received += weight * books.accounts()[input.index()].sent
        });
        let account = self.books.account_mut(slot);
        account.sendings = 0;
        let held = account.held();
        let residual = seed + self.precision.damping.unwrap_or(1.0) * received - held;
        self.books.totals.peak = self.books.totals.peak.max(seed);
        let limit = self.limit(held, self.precision.limit_by_seed(seed));
        self.books.set_due(slot, residual, limit);
        if residual.is_finite() { Ok(()) } else { Err(divergence::<A, I>(node)) }
    }

    /// The limit of a variable that holds so much, given what it is without damping.
    #[inline]
    fn limit(&self, held: f64, undamped: f64) -> f64 {
        let peak = self.books.totals.peak;
        self.precision.damping.map_or(undamped, |damping| self.precision.limit_by_value(damping, held, peak))
    }

    /// Makes a node have sent this much for each unit of weight. `QUIETLY` is for when every residual is in the log,
    /// and all will be looked at.
    #[inline(always)]
    fn send<const QUIETLY: bool>(&mut self, node: NodeId, sent: f64) {
        let old = std::mem::replace(&mut self.books.account_mut(node.index()).sent, sent);
        let more = self.precision.damping.unwrap_or(1.0) * (sent - old);
        let credit = if QUIETLY { Books::credit_quietly } else { Books::credit };
        self.each_edge(node, true, |books, dependent, weight| {
            credit(books, dependent.index(), weight * more)
        });
    }

    /// Makes a node hold its residual, and send the share of that. See [`send`](Self::send) for `QUIETLY`.
    #[inline]
    pub fn pass_on<const QUIETLY: bool>(&mut self, node: NodeId) -> Result<(), Stop> {
        let slot = node.index();
        self.meter.tick(slot)?;
        let account = self.books.accounts()[slot];
        // What is left after a steep fall would be mostly rounding error.
        if account.sendings >= SENDINGS || self.books.due(slot).residual < -account.held() / 2.0 {
            self.add_up(node)?;
        }
        self.books.account_mut(slot).sendings += 1;
        let due = self.books.due(slot);
        // What its loop would bring back, again and again, it takes at once.
        let kept = 1.0 - self.precision.damping.unwrap_or(1.0) * account.looping / account.weight;
        let held = (account.held() + due.residual / kept).max(0.0);
        let limit = self.limit(held, due.limit());
        if kept <= 0.0 || Precision::is_beyond_floats(held, limit) {
            return Err(divergence::<A, I>(node));
        }
        self.books.set_due(slot, 0.0, f64::MAX);
        self.send::<QUIETLY>(node, held / account.weight);
        self.books.set_due(slot, 0.0, limit);
        Ok(())
    }
}

#[cold]
fn refusal<A: Status<I>, const I: usize>(node: NodeId, reason: String) -> Stop {
    Error::Value { field: A::FIELD, place: Place::Node(node), reason }.into()
}

#[cold]
fn divergence<A: Status<I>, const I: usize>(node: NodeId) -> Stop {
    let reason = "the sum diverges, or is too large for floats to keep within the tolerance: lower the weights, or if \
                  the sum is finite, raise the tolerance";
    refusal::<A, I>(node, reason.into())
}
