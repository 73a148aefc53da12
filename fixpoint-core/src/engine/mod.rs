//! The engine: it brings one table of variables to its fixpoint, from scratch or after edits.
//!
//! An update has three parts, as in Fan et al. (2021):
//!
//! 1. [`touch`] finds the variables whose inputs the edits changed;
//! 2. [`scope`], the scope function h, takes back the values that lost their justification;
//! 3. the step resumes: [`push`] and [`best_first`] for a function along edges, [`pull`] for one over all inputs,
//!    [`topological`], or the algorithm's own.
//!
//! A run from scratch is the same step, with every variable in its scope.

mod best_first;
mod cycle;
pub(crate) mod evaluate;
pub(crate) mod field;
pub(crate) mod layout;
pub(crate) mod meter;
mod pull;
mod push;
mod queue;
mod scope;
mod scratch;
pub(crate) mod shared;
pub(crate) mod store;
mod table;
mod topological;
mod touch;

use std::time::{Duration, Instant};

use evaluate::Setting;
use meter::{Meter, Stop};
use scratch::Scratch;
use shared::Peers;
use store::{Flag, Rule};
pub(crate) use table::Table;

use crate::model::Status;
use crate::model::method::{Field, Schedule};
use crate::partition::Share;
use crate::step::{Interrupt, Scope, Step};
use crate::{EdgeEdit, NodeId, Options, Work};

/// The share of a run from scratch, in percent, that the scope function may cost before the update starts over.
/// What it takes back must then be settled again, at several times that cost.
const SCOPE_BUDGET: u64 = 12;
/// The same for the whole repair, where the step may evaluate a variable many times.
const REPAIR_BUDGET: u64 = 150;

/// A batch that edits more than one edge in this many, and more than so many edges, starts over at once.
const SWEEPING_SHARE: usize = 8;
const SWEEPING_EDITS: usize = 1 << 14;

/// What a field has to catch up with.
pub(crate) struct Edits<'a, E> {
    pub edges: &'a [EdgeEdit],
    /// For each of `edges` that is not removed, its new data.
    pub data: &'a [E],
    /// The nodes that look different to the field's functions, in ascending order.
    pub nodes: &'a [NodeId],
}

impl<E> Clone for Edits<'_, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for Edits<'_, E> {}

impl<E> Edits<'_, E> {
    pub const NONE: Self = Self { edges: &[], data: &[], nodes: &[] };
}

/// One table on its way to the fixpoint.
struct Run<'a, A: Status<I>, const I: usize> {
    setting: Setting<'a, A, I>,
    table: &'a mut Table<A, I>,
    scratch: &'a mut Scratch<A, I>,
    meter: Meter,
    /// If other workers own some of the variables: which this one does.
    share: Option<Share>,
    /// The number of slots, and of slots and edges.
    len: usize,
    size: u64,
    /// The input and the variable of an offer that broke the best-first promise.
    broken: Option<(u32, u32)>,
    /// How many variables have made their offers under the tree rule, and after how many to look for a cycle.
    offers_made: u64,
    next_search: u64,
    scope_time: Duration,
}

impl<'a, A: Status<I>, const I: usize> Run<'a, A, I> {
    pub fn new(
        setting: Setting<'a, A, I>,
        table: &'a mut Table<A, I>,
        scratch: &'a mut Scratch<A, I>,
        options: &Options,
    ) -> Self {
        let graph = setting.context.graph.bare();
        let len = setting.layout.len(graph);
        let size = (len + setting.layout.links(graph).edge_count() * setting.keys()) as u64;
        let mut meter = Meter::new(options, size);
        let cells = &table.store.cells;
        meter.full = options.recompute.then(|| cells.full_cost + 4 * size.saturating_sub(cells.full_size));
        Self {
            setting,
            table,
            scratch,
            meter,
            share: None,
            len,
            size,
            broken: None,
            offers_made: 0,
            next_search: 4,
            scope_time: Duration::ZERO,
        }
    }

    /// Brings a committed table to the fixpoint: by repair after `edits`, or from scratch without.
    pub fn settle(
        mut self,
        edits: Option<Edits<'a, A::Edge>>,
        work: &mut Work,
        mut peers: Option<&mut dyn Peers<A::Value>>,
    ) -> Result<(), Stop> {
        self.share = peers.as_ref().map(|peers| peers.share());
        let peers = &mut peers;
        let mut outcome = match edits {
            Some(edits) if !self.is_worth_ranking_again() && !self.is_sweeping(edits) => {
                self.repair(edits, peers)
            }
            _ => Err(Stop::Costly),
        };
        if let Err(Stop::Costly) = outcome {
            let (rule, broken) = self.next_rule();
            outcome = self.start_over(rule, broken, peers);
        }
        if let Err(Stop::Broken(broken)) = outcome {
            outcome = self.start_over(Rule::Span, broken, peers);
        }
        let store = &mut self.table.store;
        work.evaluated += self.meter.evaluated;
        work.edges_read += self.meter.edges_read;
        work.taken_back += store.taken_back.len() as u64;
        work.recomputed |= store.is_fresh() && edits.is_some();
        work.scope_time += self.scope_time;
        outcome?;
        store.finish(Field::<A, I>::PER_SOURCE.then(A::start).as_ref());
        work.changed += store.changes().len() as u64;
        Ok(())
    }

    fn repair(
        &mut self,
        edits: Edits<'a, A::Edge>,
        peers: &mut Option<&mut dyn Peers<A::Value>>,
    ) -> Result<(), Stop> {
        // Tables for each source run side by side, so their times would not add up. And reading the clock costs more
        // than finding that a few edits touch no anchor.
        let clock = || (!Field::<A, I>::PER_SOURCE).then(Instant::now);
        let began = if edits.edges.len() + edits.nodes.len() > 4 { clock() } else { None };
        self.table.store.grow(self.len, &A::start());
        self.touch(edits);
        let began = if self.scratch.suspects.is_empty() { began } else { began.or_else(clock) };
        self.meter.allow(Some(SCOPE_BUDGET));
        let taken_back = match peers {
            Some(peers) => self.take_back_shared(*peers),
            None => self.take_back(),
        };
        self.scope_time = began.map_or(Duration::ZERO, |began| began.elapsed());
        taken_back?;

        // Best-first along edges settles each variable once a pass, so finishing is never dearer than starting over.
        let once = Field::<A, I>::ALONG && self.is_best_first();
        self.meter.allow((!once && !Field::<A, I>::OWN).then_some(REPAIR_BUDGET));
        self.resume(edits, peers)?;
        if let Some((_, debt)) = &mut self.table.store.cells.broken {
            *debt += self.meter.cost();
        }
        Ok(())
    }

    fn start_over(
        &mut self,
        rule: Rule,
        broken: Option<(u32, u32)>,
        peers: &mut Option<&mut dyn Peers<A::Value>>,
    ) -> Result<(), Stop> {
        *self.scratch = Scratch::default();
        (self.broken, self.meter.full) = (None, None);
        self.meter.allow(None);
        let spent = self.meter.cost();
        self.table.restart_step();
        self.table.store.restart(self.len, A::start(), rule);
        self.table.store.cells.broken = broken.map(|link| (link, 0));
        self.touch_all();
        self.resume(Edits::NONE, peers)?;
        let cells = &mut self.table.store.cells;
        (cells.full_cost, cells.full_size) = (self.meter.cost() - spent, self.size);
        Ok(())
    }

    /// Runs the step on the scope.
    fn resume(
        &mut self,
        edits: Edits<'a, A::Edge>,
        peers: &mut Option<&mut dyn Peers<A::Value>>,
    ) -> Result<(), Stop> {
        if Field::<A, I>::OWN {
            let (context, store, meter) = (self.setting.context, &mut self.table.store, &mut self.meter);
            let mut scope = Scope { context, edits, store, meter, last: NodeId(0) };
            self.table.step.own.resume(&mut scope).map_err(|Interrupt(stop)| stop)
        } else if Field::<A, I>::TOPOLOGICAL {
            self.step_topologically(edits)
        } else {
            self.run_step(|run| run.open_step(edits), peers)?;
            if Field::<A, I>::ALONG && self.is_best_first() && self.table.store.is_fresh() {
                self.run_step(Self::offer_start_values, peers)?;
            }
            Ok(())
        }
    }

    /// Runs one of the core's steps from what `open` puts in its queues.
    #[inline]
    fn run_step(
        &mut self,
        open: impl FnOnce(&mut Self) -> Result<(), Stop>,
        peers: &mut Option<&mut dyn Peers<A::Value>>,
    ) -> Result<(), Stop> {
        match peers {
            Some(peers) => self.step_shared(open, *peers),
            None => open(self).and_then(|()| self.step()),
        }
    }

    /// Whether this worker evaluates the variable, and does not just keep a copy.
    #[inline(always)]
    fn owns(&self, slot: usize) -> bool {
        self.setting.is_owned(self.share, slot)
    }

    fn open_step(&mut self, edits: Edits<'_, A::Edge>) -> Result<(), Stop> {
        if Field::<A, I>::ALONG {
            return self.open_push(edits);
        }
        self.open_pull();
        Ok(())
    }

    fn step(&mut self) -> Result<(), Stop> {
        if Field::<A, I>::ALONG { self.push_step() } else { self.pull_step() }
    }

    /// Whether the step is best-first. It is not under the span rule, after a broken promise.
    #[inline(always)]
    fn is_best_first(&self) -> bool {
        Field::<A, I>::BEST_FIRST && (A::UNBOUNDED || self.table.store.cells.rule == Rule::Rank)
    }

    /// Whether a batch edits so many of the edges that even looking at each is no bargain. Workers that share a graph
    /// could not agree on that without a word, so they find out by trying.
    #[inline]
    fn is_sweeping(&self, edits: Edits<'_, A::Edge>) -> bool {
        let threshold = SWEEPING_EDITS.max(self.setting.context.graph.edge_count() / SWEEPING_SHARE);
        edits.edges.len() > threshold && self.meter.full.is_some() && self.share.is_none()
    }

    /// The rule for a run from scratch, and the offer that still rules out ranks.
    fn next_rule(&self) -> (Rule, Option<(u32, u32)>) {
        let cells = &self.table.store.cells;
        match Field::<A, I>::SCHEDULE {
            Schedule::BestFirst if cells.rule != Rule::Span || self.is_mended() => (Rule::Rank, None),
            Schedule::BestFirst => (Rule::Span, cells.broken.map(|(link, _)| link)),
            Schedule::Fifo if Field::<A, I>::ORDERED => (Rule::Span, None),
            Schedule::Fifo | Schedule::Topological => (Rule::Plain, None),
        }
    }

    /// Whether the offer that broke the best-first promise no longer does.
    fn is_mended(&self) -> bool {
        let cells = &self.table.store.cells;
        let Some(((from, to), _)) = cells.broken.filter(|_| Field::<A, I>::ALONG && self.share.is_none())
        else {
            return false;
        };
        let value = &cells.values[from as usize];
        let offer = self.setting.offer_between(from as usize, to as usize, value);
        offer.is_none_or(|offer| Field::<A, I>::covers(value, &offer))
    }

    /// Whether to try the faster rule again. Waiting until the slower one has cost as much as a run from
    /// scratch keeps an edge that comes and goes from causing one each time.
    #[inline]
    fn is_worth_ranking_again(&self) -> bool {
        let debt = self.table.store.cells.broken.map(|(_, debt)| debt);
        debt.zip(self.meter.full).is_some_and(|(debt, full)| debt >= full) && self.is_mended()
    }

    /// Reorders queued slots so that each comes before its dependents, as far as cycles allow. Each is then
    /// settled in few changes, which saves work now and keeps its span narrow for later updates.
    fn order_by_dependency(&mut self, slots: &mut Vec<u32>) {
        if slots.len() < 2 {
            return;
        }
        let (graph, store) = (self.setting.context.graph.bare(), &mut self.table.store);
        let mut stack: Vec<_> = slots.drain(..).rev().map(|slot| (slot, false)).collect();
        while let Some((slot, entered)) = stack.pop() {
            if entered {
                slots.push(slot);
            } else if store.raise(slot as usize, Flag::Seen) {
                stack.push((slot, true));
                self.meter.edges_read += self.setting.layout.dependents(graph, slot as usize, |dependent| {
                    if store.has(dependent, Flag::Queued) && !store.has(dependent, Flag::Seen) {
                        stack.push((dependent as u32, false));
                    }
                });
            }
        }
        slots.reverse();
    }
}
