//! The scope function and the step, when other workers own some of the variables.
//!
//! Each is one *phase*: in every round a worker takes in what the others did, runs the usual code on its own
//! variables, and tells all of what changed. Three things differ from a run in one place:
//!
//! - Suspects are not checked in one global order. So a suspect that fails goes all the way back to the start value,
//!   and one that holds is checked again whenever an anchor falls.
//! - Stamps are Lamport clocks: a change is later than every change that its worker had heard of.
//! - The step pauses after a little work, so that no worker runs far ahead on values that others will improve.

use serde::{Deserialize, Serialize};

use super::Run;
use super::meter::Stop;
use super::store::{Flag, Rule};
use crate::model::Status;
use crate::model::method::Field;
use crate::partition::{Disconnected, Round, Share};
use crate::settling::guard;
use crate::{Error, NodeId, Place};

/// The cost after which the step pauses. It is about that of a round's exchange.
const BAND: u64 = 1 << 17;

/// The other workers of a field with values `V`.
pub(crate) trait Peers<V> {
    fn share(&self) -> Share;
    fn phase(
        &mut self,
        round: &mut dyn FnMut(Vec<Packet<V>>) -> Round<Packet<V>>,
    ) -> Result<(), Disconnected>;
}

/// What one worker did in one round.
#[derive(Serialize, Deserialize)]
pub(crate) enum Packet<V> {
    Variables(Vec<News<V>>),
    /// The worker with this index has stopped.
    Halt(Halt, u32),
}

/// The state of a variable that has changed.
#[derive(Serialize, Deserialize)]
pub(crate) struct News<V> {
    slot: u32,
    taken_back: bool,
    /// Whether the sender has had to give up ranks for the tree rule.
    tree: bool,
    value: V,
    first: u64,
    stamp: u64,
    witness: u32,
}

/// A [`Stop`] on its way to the other workers. The least of those in a phase is the outcome everywhere.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Halt {
    Cancelled,
    Edge(NodeId, NodeId, String),
    Panic(String),
    NotMonotone(Place, String, String),
    Unbounded(Vec<NodeId>),
    Limit(usize, u64),
    Broken,
    Costly,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Costly => Self::Costly,
            Stop::Broken(_) => Self::Broken,
            Stop::Limit(slot, limit) => Self::Limit(slot, limit),
            Stop::Failed(error) => match *error {
                Error::Cancelled => Self::Cancelled,
                Error::Edge { tail, head, reason } => Self::Edge(tail, head, reason),
                Error::NotMonotone { place, old, new, .. } => Self::NotMonotone(place, old, new),
                Error::Unbounded { cycle, .. } => Self::Unbounded(cycle),
                Error::Panic { message, .. } => Self::Panic(message),
                other => Self::Panic(other.to_string()),
            },
        }
    }
}

impl Halt {
    fn into_stop(self, field: &'static str) -> Stop {
        match self {
            Self::Costly => Stop::Costly,
            // No worker can tell alone whether the offending edge has gone, so the span rule stays.
            Self::Broken => Stop::Broken(None),
            Self::Limit(slot, limit) => Stop::Limit(slot, limit),
            Self::Cancelled => Error::Cancelled.into(),
            Self::Edge(tail, head, reason) => Error::Edge { tail, head, reason }.into(),
            Self::NotMonotone(place, old, new) => Error::NotMonotone { field, place, old, new }.into(),
            Self::Unbounded(cycle) => Error::Unbounded { field, cycle }.into(),
            Self::Panic(message) => Error::Panic { field, message }.into(),
        }
    }
}

/// Runs `work` in rounds until all workers are idle or one stops. It gets what has arrived, and returns what to
/// send and whether it has more to do.
fn phase<V>(
    peers: &mut dyn Peers<V>,
    field: &'static str,
    mut work: impl FnMut(Vec<News<V>>) -> Result<(Vec<News<V>>, bool), Stop>,
) -> Result<(), Stop> {
    let (index, mut halts) = (peers.share().index, Vec::new());
    let outcome = peers.phase(&mut |packets| {
        let mut arrived = Vec::new();
        for packet in packets {
            match packet {
                Packet::Variables(news) => arrived.extend(news),
                Packet::Halt(halt, sender) => halts.push((halt, sender)),
            }
        }
        if !halts.is_empty() {
            return Round { message: None, more: false };
        }
        match guard(field, || Ok(work(arrived))).unwrap_or_else(|panic| Err(panic.into())) {
            Ok((news, more)) => {
                Round { message: (!news.is_empty()).then_some(Packet::Variables(news)), more }
            }
            Err(stop) => {
                let halt = Halt::from(stop);
                halts.push((halt.clone(), index));
                Round { message: Some(Packet::Halt(halt, index)), more: false }
            }
        }
    });
    outcome.map_err(|Disconnected| Error::Cancelled)?;
    halts.into_iter().min().map_or(Ok(()), |(halt, _)| Err(halt.into_stop(field)))
}

/// Makes the failure of any worker's own checks the outcome everywhere.
pub(crate) fn agree<V>(
    peers: &mut dyn Peers<V>,
    field: &'static str,
    outcome: Result<(), Error>,
) -> Result<(), Error> {
    match phase(peers, field, |_| outcome.clone().map(|()| (Vec::new(), false)).map_err(Stop::from)) {
        Err(Stop::Failed(error)) => Err(*error),
        _ => Ok(()),
    }
}

impl<A: Status<I>, const I: usize> Run<'_, A, I> {
    pub(super) fn take_back_shared(&mut self, peers: &mut dyn Peers<A::Value>) -> Result<(), Stop> {
        phase(peers, A::FIELD, |arrived| {
            for news in arrived {
                if news.taken_back { self.scratch.fallen.push(news.slot) } else { self.copy(news) }
            }
            self.take_back()?;
            Ok((self.news(true), false))
        })
    }

    pub(super) fn step_shared(
        &mut self,
        open: impl FnOnce(&mut Self) -> Result<(), Stop>,
        peers: &mut dyn Peers<A::Value>,
    ) -> Result<(), Stop> {
        let mut open = Some(open);
        phase(peers, A::FIELD, |arrived| {
            open.take().map_or(Ok(()), |open| open(self))?;
            for news in arrived {
                let slot = news.slot as usize;
                self.copy(news);
                if self.is_best_first() {
                    self.scratch.best.push(slot, &self.table.store.cells.values[slot]);
                } else if Field::<A, I>::ALONG {
                    self.enqueue_unsent(slot);
                } else {
                    self.queue_dependents(slot);
                }
            }
            self.meter.pause_after(BAND);
            self.step()?;
            Ok((self.news(false), self.meter.is_paused()))
        })
    }

    /// Brings the copy of another worker's variable up to date.
    fn copy(&mut self, news: News<A::Value>) {
        let (store, slot) = (&mut self.table.store, news.slot as usize);
        store.save(slot);
        if news.tree {
            store.cells.rule = Rule::Tree;
        }
        store.clock = store.clock.max(news.stamp);
        store.cells.values[slot] = news.value;
        (store.cells.marks[slot].stamp, store.cells.marks[slot].witness) = (news.stamp, news.witness);
        if let Some(first) = store.cells.firsts.get_mut(slot) {
            *first = news.first;
        }
    }

    /// Has the other workers hear of a variable at the end of the round.
    #[inline]
    pub(super) fn announce(&mut self, slot: usize) {
        if self.share.is_some() && self.table.store.raise(slot, Flag::Announced) {
            self.scratch.announced.push(slot as u32);
        }
    }

    fn news(&mut self, taking_back: bool) -> Vec<News<A::Value>> {
        let store = &mut self.table.store;
        let news = self.scratch.announced.drain(..).filter_map(|slot| {
            let at = slot as usize;
            store.lower(at, Flag::Announced);
            // A value that has moved on since its stamp will be stamped and announced again.
            (!store.has(at, Flag::Unsent)).then(|| News {
                slot,
                taken_back: taking_back && store.has(at, Flag::TakenBack),
                tree: store.cells.rule == Rule::Tree,
                value: store.cells.values[at].clone(),
                first: store.cells.firsts.get(at).copied().unwrap_or(0),
                stamp: store.cells.marks[at].stamp,
                witness: store.cells.marks[at].witness,
            })
        });
        news.collect()
    }
}
