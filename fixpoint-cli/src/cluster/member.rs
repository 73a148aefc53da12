//! One process's part in the batches: process 0 gives orders, and all carry them out.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::Path;
use std::time::Instant;

use fixpoint_core::model::Status;
use fixpoint_core::{Fixpoint, NodeId, Options, Query};
use fixpoint_io::{Cause, Error, Names, Update};
use fixpoint_timely::{Partitionable, SharedQuery, Traffic};
use serde::{Deserialize, Serialize};

use super::absent;
use super::peers::{Peers, refusal};
use super::shelf::{self, Identity, Stamp};
use crate::algorithms::{Adapter, Savable};
use crate::arguments::RunOptions;
use crate::failure::Failure;
use crate::feed::Feed;
use crate::output::{Printer, Rows};
use crate::payload;
use crate::run::{Start, run};
use crate::session::{Session, Updatable, Updates};
use crate::state::{Engine, State};
use crate::stats::Cost;

/// An algorithm that can be divided among processes.
pub trait Divisible: Fixpoint<Count: Partitionable<Self>> {}

impl<A: Fixpoint<Count: Partitionable<A>>> Divisible for A {}

impl<A: Fixpoint> Engine<A> for SharedQuery<A> {
    fn local(&self) -> &Query<A> {
        SharedQuery::local(self)
    }

    fn set_options(&mut self, options: Options) {
        SharedQuery::set_options(self, options);
    }
}

pub type SharedState<A> = State<A, SharedQuery<<A as Adapter>::Algorithm>>;

#[derive(Serialize, Deserialize)]
#[serde(bound = "W: Savable")]
enum Order<W> {
    /// A batch, with the names that it is the first to use.
    Apply {
        number: i64,
        names: Vec<String>,
        updates: Vec<Sent<W>>,
    },
    Save {
        next: i64,
    },
    End,
}

#[derive(Serialize, Deserialize)]
#[serde(bound = "W: Savable")]
struct Sent<W>(#[serde(with = "SentUpdate")] Update<W>);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Update")]
enum SentUpdate<W> {
    InsertEdge(NodeId, NodeId, W),
    RemoveEdge(NodeId, NodeId),
    InsertNode(NodeId),
    RemoveNode(NodeId),
    Label(NodeId, Box<str>),
    RemoveUnknown,
}

/// When a batch began, and what had been sent until then.
pub struct Meter(Instant, Traffic);

impl Meter {
    pub fn start(peers: &Peers) -> Self {
        Self(Instant::now(), peers.cluster().traffic())
    }

    /// The time of this process, and the work and the traffic of all.
    pub fn finish(self, peers: &Peers, mut work: fixpoint_core::Work) -> Cost {
        let (total, before, after) = (self.0.elapsed(), self.1, peers.cluster().traffic());
        let all = peers.gather([
            work.evaluated,
            work.edges_read,
            after.rounds - before.rounds,
            after.messages - before.messages,
            after.bytes - before.bytes,
        ]);
        let [evaluated, edges_read, rounds, messages, bytes] =
            std::array::from_fn(|index| all.iter().map(|counts| counts[index]).sum());
        (work.evaluated, work.edges_read) = (evaluated, edges_read);
        Cost { total, work, traffic: [rounds, messages, bytes], ..Cost::default() }
    }
}

pub struct Member<'a, A: Adapter> {
    peers: &'a Peers,
    state: SharedState<A>,
    /// How many names every process has.
    named: usize,
    run: u64,
    /// Whether all have completed a save in this run.
    has_saved: Cell<bool>,
}

impl<'a, A: Adapter<Algorithm: Divisible>> Member<'a, A> {
    /// Takes part in a run until its end, which is the same everywhere. Only process 0 has a `feed`.
    pub fn serve(
        peers: &'a Peers,
        state: SharedState<A>,
        start: Start,
        feed: Option<Feed<A::Weight>>,
        options: &RunOptions,
    ) -> Result<(), Failure> {
        let (named, drawn) = (state.dataset.names.len(), peers.announce(RandomState::new().hash_one(())));
        let mut member = Self { peers, state, named, run: drawn, has_saved: Cell::new(false) };
        if !peers.leads() {
            member.obey(options.checkpoints.save.as_deref());
            return peers.agree(Ok(()));
        }
        let outcome = run(&mut member, start, feed, options);
        member.order(Order::End);
        peers.agree(outcome)
    }

    fn order(&self, order: Order<A::Weight>) {
        self.peers.announce(Some(order));
    }

    /// Process 0 meets the same refusals and failures, and decides what follows from them.
    fn obey(&mut self, checkpoint: Option<&Path>) {
        loop {
            let meter = Meter::start(self.peers);
            match self.peers.announce(None::<Order<A::Weight>>) {
                Some(Order::Apply { number, names, updates }) => {
                    for name in names {
                        self.state
                            .dataset
                            .names
                            .intern(name.as_str())
                            .expect("process 0 had room for the same names");
                    }
                    let updates: Vec<_> = updates.into_iter().map(|Sent(update)| (0, update)).collect();
                    if self.update(number, &updates, meter).is_err() {
                        self.state.dataset.names.truncate(self.named);
                    }
                }
                Some(Order::Save { next }) => {
                    _ = self.save_share(checkpoint.expect("all processes have the same arguments"), next)
                }
                Some(Order::End) | None => return,
            }
        }
    }

    fn update(
        &mut self,
        number: i64,
        updates: &Updates<A::Weight>,
        meter: Meter,
    ) -> Result<Cost, (Option<u64>, Cause)> {
        let (state, peers) = (&mut self.state, self.peers);
        state.translate(updates)?;
        state.changes.clear();
        let applied = state.query.apply(&mut peers.cluster(), &mut state.dataset.graph, &state.edits);
        let applied = applied.map_err(|error| state.blame(updates, &refusal(error)))?;
        let answer = state.query.answer(&state.dataset.graph).expect("the query has just been updated");
        if peers.leads() {
            state.adapter.record(A::Algorithm::column(answer.fields()), &mut state.changes);
        }
        let cost = meter.finish(peers, answer.work());

        let graph = state.dataset.graph.view();
        let keeps = |tail, head| peers.cluster().keeps::<A::Algorithm>(graph.kind(), tail, head);
        let absent = peers.gather(absent::positions(graph, &applied, updates, keeps));
        // A deletion that names an unknown node never became an edit.
        state.absent +=
            BTreeSet::from_iter(absent.into_iter().flatten()).len() + (updates.len() - state.edits.len());
        (state.batch, self.named) = (number, state.dataset.names.len());
        let graph = cost.total.saturating_sub(cost.work.scope_time + cost.work.step_time);
        Ok(Cost { updates: updates.len(), graph, ..cost })
    }

    fn save_share(&self, file: &Path, next: i64) -> Result<(), Error> {
        let share = self.peers.share();
        let identity = Identity(Stamp { algorithm: A::COMMAND.into(), run: self.run, next }, share);
        let saved = shelf::make_room(self.peers, file, self.has_saved.get())
            .and_then(|path| payload::save_share(&self.state, &path, next, share, &identity.to_string()));
        let agreed = self.peers.agree(saved.map_err(Failure::File));
        self.has_saved.set(agreed.is_ok());
        agreed.map_err(|failure| match failure {
            Failure::File(error) => error,
            other => Error::new(file.display().to_string(), None, Cause::Refused(other.to_string())),
        })
    }
}

const CENTRAL: &str = "options that need the whole graph are refused before joining";

impl<A: Adapter<Algorithm: Divisible>> Session for Member<'_, A> {
    fn batch(&self) -> i64 {
        self.state.batch
    }

    fn is_shared(&self) -> bool {
        true
    }

    fn names(&mut self) -> &mut Names {
        &mut self.state.dataset.names
    }

    fn absent(&self) -> usize {
        self.state.absent
    }

    fn columns(&self) -> [&[&str]; 2] {
        [self.state.adapter.columns(), self.state.adapter.change_columns()]
    }

    fn count(&self, rows: Rows) -> usize {
        self.state.count(rows)
    }

    fn print(&self, rows: Rows, printer: &mut Printer) -> io::Result<()> {
        self.state.print(rows, printer)
    }

    fn save(&self, path: &Path, next: i64) -> Result<(), Error> {
        self.order(Order::Save { next });
        self.save_share(path, next)
    }

    fn verify(&self) -> Result<(), Failure> {
        unreachable!("{CENTRAL}")
    }

    fn explain(&self, _: &str) -> Result<String, Failure> {
        unreachable!("{CENTRAL}")
    }

    fn keep_area(&mut self) {
        unreachable!("{CENTRAL}")
    }

    fn picture(&self) -> String {
        unreachable!("{CENTRAL}")
    }
}

impl<A: Adapter<Algorithm: Divisible>> Updatable<A::Weight> for Member<'_, A> {
    fn apply(&mut self, number: i64, updates: &Updates<A::Weight>) -> Result<Cost, (Option<u64>, Cause)> {
        let (meter, names) = (Meter::start(self.peers), &self.state.dataset.names);
        let names =
            (self.named..names.len()).map(|node| names.name(NodeId(node as u32)).to_string()).collect();
        self.order(Order::Apply {
            number,
            names,
            updates: updates.iter().map(|(_, update)| Sent(update.clone())).collect(),
        });
        self.update(number, updates, meter)
    }
}
