//! The scope function and the step, when other workers own some of the variables.
//!
//! Each is one *phase*: in every round a worker takes in what the others did, runs the usual code on its own
//! variables, and tells all of what changed. Three things differ from a run in one place:
//!
//! - Suspects are not checked in one global order. So a suspect that fails goes all the way back to the start value,
//!   and one that holds is checked again whenever an anchor falls.
//! - Stamps are Lamport clocks: a change is later than every change that its worker had heard of. A variable's
//!   history is one span, which every worker's copy has too.
//! - The step pauses after a little work, so that no worker runs far ahead on values that others will improve.

use serde::{Deserialize, Serialize};

use super::anchors::{Anchors, Suspects};
use super::edits::Edits;
use super::resume::Resume;
use super::run::{Run, Share};
use super::{scope, touch};
use crate::guard::guard;
use crate::model::Status;
use crate::state::meter::Stop;
use crate::state::store::Flag;
use crate::{Error, NodeId, Place};

/// The cost after which the step pauses. It is about that of a round's exchange.
const BAND: u64 = 1 << 17;

/// What a worker does in one round.
#[derive(Debug)]
pub struct Round<M> {
    /// For every other worker, to arrive in the next round.
    pub message: Option<M>,
    /// Whether it wants the next round even if nothing arrives.
    pub more: bool,
}

/// The connection to the other workers has failed. The call then ends with [`Error::Cancelled`].
#[derive(Debug)]
pub struct Disconnected;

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
    /// Whether the sender has found the best-first promise broken.
    broken: bool,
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
            Stop::Broken => Self::Broken,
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
            Self::Broken => Stop::Broken,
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

/// Touches what the edits changed, and runs the scope function.
pub(super) fn take_back<A: Status<I>, const I: usize, R: Anchors<A, I>>(
    run: &mut Run<'_, A, I>,
    rule: &mut R,
    edits: Edits<'_, A::Edge>,
    peers: &mut dyn Peers<A::Value>,
) -> Result<(), Stop> {
    let (mut edits, mut suspects) = (Some(edits), Suspects::default());
    phase(peers, A::FIELD, |arrived| {
        edits.take().map_or(Ok(()), |edits| touch::touch(run, rule, edits, &mut suspects))?;
        let (fallen, standing): (Vec<_>, Vec<_>) = arrived.into_iter().partition(|news| news.taken_back);
        standing.into_iter().for_each(|news| copy(run, rule, news));
        for slot in fallen.into_iter().map(|news| news.slot as usize) {
            let rank = rule.rank(run, slot);
            rule.reset(run, slot);
            run.list_as_taken_back(slot);
            scope::suspect_anchored(run, rule, slot, &rank, &mut suspects);
        }
        scope::take_back(run, rule, &mut suspects)?;
        Ok((news(run, rule, true), false))
    })
}

/// Runs a step from what `open` puts in its queues.
pub(super) fn advance<A: Status<I>, const I: usize, R: Anchors<A, I>, S: Resume<A, I>>(
    run: &mut Run<'_, A, I>,
    rule: &mut R,
    step: &mut S,
    open: impl FnOnce(&mut S, &mut Run<'_, A, I>, &mut R) -> Result<(), Stop>,
    peers: &mut dyn Peers<A::Value>,
) -> Result<(), Stop> {
    let mut open = Some(open);
    phase(peers, A::FIELD, |arrived| {
        open.take().map_or(Ok(()), |open| open(step, run, rule))?;
        for news in arrived {
            let slot = news.slot as usize;
            copy(run, rule, news);
            step.hear::<R>(run, slot);
        }
        run.meter.pause_after(BAND);
        step.advance(run, rule)?;
        Ok((news(run, rule, false), run.meter.is_paused()))
    })
}

/// Brings the copy of another worker's variable up to date.
fn copy<A: Status<I>, const I: usize>(
    run: &mut Run<'_, A, I>,
    rule: &mut impl Anchors<A, I>,
    news: News<A::Value>,
) {
    let slot = news.slot as usize;
    rule.set_first(run, slot, news.first);
    run.promise.broken |= news.broken;
    let store = &mut *run.store;
    store.save(slot);
    store.clock = store.clock.max(news.stamp);
    store.cells.values[slot] = news.value;
    (store.cells.marks[slot].stamp, store.cells.marks[slot].witness) = (news.stamp, news.witness);
}

fn news<A: Status<I>, const I: usize>(
    run: &mut Run<'_, A, I>,
    rule: &impl Anchors<A, I>,
    taking_back: bool,
) -> Vec<News<A::Value>> {
    let store = &mut *run.store;
    let news = run.agenda.announced.drain(..).filter_map(|slot| {
        let at = slot as usize;
        store.lower(at, Flag::Announced);
        // A value that has moved on since its stamp will be stamped and announced again.
        (!store.has(at, Flag::Unsent)).then(|| News {
            slot,
            taken_back: taking_back && store.has(at, Flag::TakenBack),
            broken: run.promise.broken,
            value: store.cells.values[at].clone(),
            first: rule.first(at),
            stamp: store.cells.marks[at].stamp,
            witness: store.cells.marks[at].witness,
        })
    });
    news.collect()
}
