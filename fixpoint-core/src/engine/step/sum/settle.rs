//! The order in which a sum's variables pass on their residuals, and when that is enough.

use super::summing::Summing;
use crate::NodeId;
use crate::engine::setting::Setting;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::books::Balance;
use crate::state::meter::Stop;

/// While more than one variable in this many must move, going through all in order is quicker than queueing them.
const DENSE: usize = 12;

/// The leeway that a run from scratch tries first, and the most.
const LEEWAY: (f64, f64) = (3.0, 15.0);
/// More leeway is tried after this much work for each variable, which pays for taking it back.
const PATIENCE: u64 = 8;

impl<A: Status<I>, const I: usize> Summing<'_, A, I> {
    /// Goes on until the residuals leave the values within the tolerance.
    pub fn settle(&mut self, is_fresh: bool) -> Result<(), Stop> {
        let Some(damping) = self.precision.damping else { return self.drain() };
        let len = self.books.accounts().len() as u64;
        if is_fresh {
            self.books.totals.leeway = LEEWAY.0;
        }
        self.drain()?;
        self.books.totals.adjustments += 1;
        let mut balance = if is_fresh || self.precision.is_worn_by(self.books.totals.adjustments) {
            self.audit()
        } else {
            self.books.adjusted_balance()
        };
        self.books.totals.work = self.books.totals.work.saturating_add(self.meter.work());
        while self.precision.usage(damping, balance) > 1.0 && self.books.totals.leeway > 0.0 {
            self.scale_limits(0.85);
            self.books.find_waiting();
            self.drain()?;
            self.meter.edges_read += len;
            balance = self.audit();
        }
        if self.books.totals.work > PATIENCE * len && self.precision.usage(damping, balance) < 0.9 {
            self.scale_limits(1.03);
        }
        let totals = &mut self.books.totals;
        (totals.balance, totals.peak) = (balance, totals.peak.max(balance.held));
        Ok(())
    }

    /// Adds up the balance anew, which rids it of the rounding of its adjustments.
    fn audit(&mut self) -> Balance {
        self.books.totals.adjustments = 0;
        self.meter.edges_read += self.books.accounts().len() as u64;
        self.books.audited_balance()
    }

    fn scale_limits(&mut self, factor: f64) {
        let totals = &mut self.books.totals;
        (totals.leeway, totals.work) = (((1.0 + totals.leeway) * factor - 1.0).clamp(0.0, LEEWAY.1), 0);
    }

    /// Goes in rounds through the variables that are over their limits, until none is.
    fn drain(&mut self) -> Result<(), Stop> {
        let (mut round, many) = (Vec::new(), self.books.accounts().len() / DENSE + 8);
        while !self.books.waiting.is_empty() {
            if self.books.waiting.len() > many {
                self.books.log_all();
                while self.sweep()? > many {
                    self.balance_out();
                }
                self.books.find_waiting();
            }
            std::mem::swap(&mut round, &mut self.books.waiting);
            for (index, &slot) in round.iter().enumerate() {
                let ahead = |distance| round.get(index + distance).copied();
                self.setting.prefetch_ahead(Setting::<A, I>::DOWNSTREAM, ahead);
                if self.books.is_over(slot as usize) {
                    self.pass_on::<false>(NodeId(slot))?;
                }
            }
            round.clear();
        }
        Ok(())
    }

    /// Goes through all variables in order, and returns how many were over their limits.
    fn sweep(&mut self) -> Result<usize, Stop> {
        let mut count = 0;
        for slot in 0..self.books.accounts().len() {
            if self.books.is_over(slot) {
                self.pass_on::<true>(NodeId(slot as u32))?;
                count += 1;
            }
        }
        Ok(count)
    }

    /// Scales all that a random walk holds so that its residuals add up to 0, if that makes them smaller. Passing them on
    /// would shrink their sum only by the damping in each round.
    fn balance_out(&mut self) {
        let (context, books) = (self.setting.context, &mut *self.books);
        let Some(damping) = self.precision.damping else { return };
        let seed = |node| (Field::<A, I>::terms().seed)(context.node(node, 0));
        let nodes = || context.graph.nodes();
        let (mut seeds, mut net, mut gross) = (0.0, 0.0, 0.0);
        for (node, residual) in nodes().map(|node| (node, books.due(node.index()).residual)) {
            (seeds, net, gross) = (seeds + seed(node), net + residual, gross + residual.abs());
        }
        let growth = net / (seeds - net);
        if net.abs() < gross / 4.0 || !(-0.5..1.0).contains(&growth) {
            return;
        }
        let scaled = |node: NodeId, residual: f64| residual - growth * (seed(node) - residual);
        if nodes().map(|node| scaled(node, books.due(node.index()).residual).abs()).sum::<f64>() < gross {
            for node in nodes() {
                let account = books.account_mut(node.index());
                account.sent += growth * account.sent;
                // It has rounded as if it had sent.
                account.sendings = account.sendings.saturating_add(1);
                let held = account.held();
                let limit = self.precision.limit_by_value(damping, held, books.totals.peak);
                books.set_due(node.index(), scaled(node, books.due(node.index()).residual), limit);
            }
        }
    }
}
