//! Bringing one table to its fixpoint: by repair, or by starting over.

use std::time::{Duration, Instant};

use super::anchors::{Anchors, Suspects};
use super::budget::{LastRun, REPAIR_BUDGET, Size};
use super::edits::Edits;
use super::ledger::Ledger;
use super::promise::Promise;
use super::rule::{Rule, with_rule};
use super::run::{Agenda, Run};
use super::setting::Setting;
use super::step::{self, Alone, Queues};
use super::team::Team;
use super::{scope, touch};
use crate::model::Status;
use crate::model::field::{Field, TableOf};
use crate::state::meter::{Effort, Meter, Stop};
use crate::state::store::Store;
use crate::{Error, Options, Work};

/// The memory that updates work in, one table after another.
pub(super) struct Workspace<A: Status<I>, const I: usize> {
    agenda: Agenda,
    queues: Queues<A, I>,
}

impl<A: Status<I>, const I: usize> Default for Workspace<A, I> {
    fn default() -> Self {
        Self { agenda: Agenda::default(), queues: Queues::default() }
    }
}

/// What all the tables of a field are given for one run or update.
pub(super) struct Task<'a, A: Status<I>, const I: usize> {
    pub setting: Setting<'a, A, I>,
    /// `None` for a run from scratch.
    pub edits: Option<Edits<'a, A::Edge>>,
    pub options: &'a Options,
    /// The bytes that each variable may take within the memory limit, beyond those that it needs.
    pub spare: usize,
}

/// Brings the committed table with this index to its fixpoint. A failure leaves it to be undone.
#[inline(never)]
pub(super) fn settle<A: Status<I>, const I: usize>(
    task: &Task<'_, A, I>,
    (index, table, ledger): (usize, &mut TableOf<A, I>, &mut Ledger<A, I>),
    Workspace { agenda, queues }: &mut Workspace<A, I>,
    work: &mut Work,
    peers: Option<&mut dyn Team<A, I>>,
) -> Result<(), Error> {
    let (setting, size) = (task.setting, Size::of(task.setting));
    let mut meter = Meter::new(task.options, size.total());
    meter.full = task.options.recompute.then(|| ledger.last_run.forecast(size));
    let (store, own, share) = (&mut table.store, &mut table.own, peers.as_ref().map(|peers| peers.share()));
    let run =
        Run { setting, store, own, agenda, meter, promise: ledger.promise, share, len: size.slots as usize };
    let mut job = Job { run, ledger, queues, peers, size, spare: task.spare, scope_time: Duration::ZERO };
    let outcome = job.reach_fixpoint(task.edits);

    let Run { store, meter, .. } = job.run;
    work.evaluated += meter.evaluated;
    work.edges_read += meter.edges_read;
    work.taken_back += store.taken_back.len() as u64;
    work.recomputed |= store.is_fresh() && task.edits.is_some();
    work.scope_time += job.scope_time;
    let place = |slot| Field::<A, I>::place(setting.layout, index, slot);
    outcome.map_err(|stop| match stop {
        Stop::Failed(error) => *error,
        Stop::Limit(slot, limit) => Error::NoConvergence { field: A::FIELD, place: place(slot), limit },
        Stop::Costly | Stop::Broken => {
            unreachable!("a run from scratch that promises nothing is the last resort")
        }
    })?;
    list_changes::<A, I>(store, work);
    refused::<A, I>(store)
        .map_or(Ok(()), |(slot, reason)| Err(Error::Value { field: A::FIELD, place: place(slot), reason }))
}

/// Removes every variable of a committed table.
pub(super) fn empty<A: Status<I>, const I: usize>(
    table: &mut TableOf<A, I>,
    ledger: &mut Ledger<A, I>,
    work: &mut Work,
) {
    ledger.restart(&mut table.own, Promise::default());
    table.store.restart();
    list_changes::<A, I>(&mut table.store, work);
}

#[inline]
fn list_changes<A: Status<I>, const I: usize>(store: &mut Store<A::Value>, work: &mut Work) {
    store.finish(Field::<A, I>::PER_SOURCE.then(A::start).as_ref(), Field::<A, I>::is_same);
    work.changed += store.changes().len() as u64;
}

/// The first new value that the algorithm does not accept, with its reason.
#[inline]
fn refused<A: Status<I>, const I: usize>(store: &Store<A::Value>) -> Option<(usize, String)> {
    // A pair that returns to the start value is gone, and so has no value to accept.
    let is_shown = |new: &&A::Value| !Field::<A, I>::PER_SOURCE || **new != A::start();
    let mut first = None::<(usize, String)>;
    for (slot, _, new) in store.changes() {
        if let Some(Err(reason)) = new.filter(is_shown).map(A::accept)
            && first.as_ref().is_none_or(|first| slot < first.0)
        {
            first = Some((slot, reason));
        }
    }
    first
}

struct Job<'a, 'p, A: Status<I>, const I: usize> {
    run: Run<'a, A, I>,
    ledger: &'a mut Ledger<A, I>,
    queues: &'a mut Queues<A, I>,
    peers: Option<&'p mut dyn Team<A, I>>,
    size: Size,
    spare: usize,
    scope_time: Duration,
}

impl<A: Status<I>, const I: usize> Job<'_, '_, A, I> {
    fn reach_fixpoint(&mut self, edits: Option<Edits<'_, A::Edge>>) -> Result<(), Stop> {
        let mut outcome = match edits {
            Some(edits) if !self.ledger.last_run.is_void && !self.is_hopeless(edits) => self.repair(edits),
            _ => Err(Stop::Costly),
        };
        if outcome.is_ok() && self.is_worth_ranking_again() {
            outcome = self.start_over(Promise::default());
        } else if let Err(Stop::Costly) = outcome {
            let may_rank =
                A::UNBOUNDED || !self.ledger.promise.broken || Field::<A, I>::ALONG && self.is_mended();
            outcome = self.start_over(if may_rank { Promise::default() } else { self.ledger.promise });
        }
        if let Err(Stop::Broken) = outcome {
            outcome = self.start_over(Promise { broken: true, debt: 0, ..self.run.promise });
        }
        self.ledger.promise = self.run.promise;
        self.ledger.rule.follow_promise(self.run.promise.broken);
        outcome
    }

    /// Whether to start over without trying repair. Workers that share a graph could not agree on that without a
    /// word, so they find out by trying.
    #[inline]
    fn is_hopeless(&self, edits: Edits<'_, A::Edge>) -> bool {
        let Run { meter, share, setting, len, .. } = &self.run;
        let is_overgrown = || with_rule!(&self.ledger.rule, |rule| Anchors::<A, I>::is_overgrown(rule, *len));
        meter.full.is_some()
            && share.is_none()
            && (self.size.is_swept_by(edits, setting.keys()) || is_overgrown())
    }

    /// No worker can tell that alone, so on a cluster a promise stays broken.
    #[inline(never)]
    fn is_mended(&self) -> bool {
        self.run.share.is_none() && self.run.promise.is_mended(self.run.setting, &self.run.store.cells)
    }

    /// Whether to try the faster rule again. Waiting until the slower one has cost as much as a run from
    /// scratch keeps an edge that comes and goes from causing one each time. An update that was dear already is spared.
    #[inline]
    fn is_worth_ranking_again(&self) -> bool {
        let Run { promise, meter, .. } = &self.run;
        promise.broken
            && meter.full.is_some_and(|full| promise.debt >= full.cost)
            && !meter.is_dearer_than_starting_over(2 * meter.evaluated, 2 * meter.edges_read)
            && self.is_mended()
    }

    /// Adds the slots that are new.
    #[inline(never)]
    fn grow(&mut self) {
        let len = self.run.len;
        self.run.store.cells.grow(len, Field::<A, I>::room_to_grow(len), A::start);
        with_rule!(&mut self.ledger.rule, |rule| rule.prepare(&mut self.run, self.spare));
    }

    fn repair(&mut self, edits: Edits<'_, A::Edge>) -> Result<(), Stop> {
        self.grow();
        let Self { run, ledger, peers, scope_time, .. } = self;
        take_back(run, &mut ledger.rule, edits, peers, scope_time)?;
        run.meter.allow(REPAIR_BUDGET, REPAIR_BUDGET);
        self.resume(edits)?;
        let run = &mut self.run;
        if run.promise.broken {
            run.promise.debt += run.meter.cost();
        }
        Ok(())
    }

    #[inline(never)]
    fn resume(&mut self, edits: Edits<'_, A::Edge>) -> Result<(), Stop> {
        let Self { run, ledger: Ledger { rule, order, .. }, queues, peers, .. } = self;
        match peers {
            Some(peers) => peers.resume(run, rule, (queues, order), edits),
            None => with_rule!(rule, |rule| step::resume(run, rule, (queues, order), edits, Alone)),
        }
    }

    #[inline(never)]
    fn start_over(&mut self, promise: Promise) -> Result<(), Stop> {
        let run = &mut self.run;
        (*run.agenda, *self.queues) = Default::default();
        (run.promise, run.meter.full) = (promise, None);
        run.meter.go_through();
        self.ledger.restart(run.own, promise);
        run.store.restart();
        let (cost, work) = (run.meter.cost(), run.meter.work());
        self.grow();

        touch::create_all(&mut self.run);
        self.resume(Edits::NONE)?;
        let Self { run, ledger, .. } = self;
        let effort = Effort { cost: run.meter.cost() - cost, work: run.meter.work() - work };
        ledger.last_run = LastRun { effort, size: self.size.total(), is_void: false };
        Ok(())
    }
}

/// Touches what the edits changed and runs the scope function, within its budget and with its time taken.
#[inline]
fn take_back<A: Status<I>, const I: usize>(
    run: &mut Run<'_, A, I>,
    rule: &mut Rule<A, I>,
    edits: Edits<'_, A::Edge>,
    peers: &mut Option<&mut dyn Team<A, I>>,
    time: &mut Duration,
) -> Result<(), Stop> {
    // Tables for each source run side by side, so their times would not add up. And reading the clock costs more
    // than finding that a few edits touch no anchor.
    let clock = || (!Field::<A, I>::PER_SOURCE).then(Instant::now);
    let mut began =
        if edits.edges.len() + edits.node_count() > 4 || peers.is_some() { clock() } else { None };
    let budget = with_rule!(&*rule, |rule| budget::<A, I, _>(rule));
    run.meter.allow(budget, REPAIR_BUDGET);
    let outcome = match peers {
        Some(peers) => peers.take_back(run, rule, edits),
        None => with_rule!(rule, |rule| {
            let mut suspects = Suspects::default();
            match touch::touch(run, rule, edits, &mut suspects) {
                Ok(()) if !suspects.is_empty() => {
                    began = began.or_else(clock);
                    suspects.set_first_apart();
                    scope::take_back(run, rule, &mut suspects)
                }
                touched => touched,
            }
        }),
    };
    *time = began.map_or(Duration::ZERO, |began| began.elapsed());
    outcome
}

fn budget<A: Status<I>, const I: usize, R: Anchors<A, I>>(_: &R) -> u64 {
    R::BUDGET
}
