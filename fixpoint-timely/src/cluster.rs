//! One process's place in a cluster.

use std::fmt;
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use std::time::{Duration, Instant};

use fixpoint_core::partition::{Disconnected, Network, Partitionable, Round, Share};
use fixpoint_core::{Fixpoint, Kind, NodeId};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_bytes::ByteBuf;
use timely::communication::Hooks;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::allocator::{Allocator, ProcessBuilder};
use timely::worker::Worker;

use crate::dataflow::{Letter, Loop};
use crate::watch::{Watch, Watched};
use crate::{Config, Error, Trouble};

/// One process's connection to the others. It stays on the thread that joined.
///
/// Every process must make the same calls on it in the same order. Dropping it waits a moment for the others to do
/// the same; to any that goes on, this process has then failed.
pub struct Cluster {
    pub(crate) link: Link,
}

/// What a process has sent since it joined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// The rounds in which it took part.
    pub rounds: u64,
    /// Its messages: at most one to each other process in a round.
    pub messages: u64,
    /// Their bytes, without timely's framing and progress updates.
    pub bytes: u64,
}

pub(crate) struct Link {
    pub share: Share,
    /// `None` only while it is dropped.
    running: Option<(Loop, Worker)>,
    sockets: Vec<TcpStream>,
    pub watch: Arc<Watch>,
    traffic: Traffic,
}

impl Cluster {
    /// Connects to the other processes, which may start in any order.
    ///
    /// # Errors
    ///
    /// If this process cannot listen, or another does not join in time or differs from this one.
    pub fn join(config: Config) -> Result<Self, Error> {
        let pairs = crate::connect::connect(&config)?;
        let (own, count) = (config.process, pairs.len());
        let no_socket = |error: std::io::Error| config.blame(own, Trouble::Listen(error.to_string()));
        let (mut sockets, mut streams, mut pulses) = (Vec::new(), Vec::new(), Vec::new());
        for (process, pair) in pairs.into_iter().enumerate() {
            let (data, pulse) = pair.map(|[data, pulse]| (data, (process, pulse))).unzip();
            sockets.extend(data.as_ref().map(TcpStream::try_clone).transpose().map_err(no_socket)?);
            streams.push(data);
            pulses.extend(pulse);
        }
        let watch = Watch::start(config.clone(), pulses);
        let watched = |(process, stream): (usize, Option<_>)| {
            Some(Watched { stream: stream?, process, watch: Arc::clone(&watch) })
        };
        let (streams, hooks) = (streams.into_iter().enumerate().map(watched).collect(), Hooks::default());
        let local = ProcessBuilder::new_typed_vector(1, hooks.refill.clone(), None);
        let (mut builders, threads) =
            initialize_networking_from_sockets(local, streams, own, 1, hooks).map_err(no_socket)?;
        // Dropping this would join timely's threads, and so wait for a frozen process. They end with their sockets.
        std::mem::forget(threads);

        let mut worker = Worker::new(
            timely::WorkerConfig::default(),
            Allocator::Tcp(builders.remove(0).build()),
            Some(Instant::now()),
        );
        let (share, running) =
            (Share { index: own as u32, count: count as u32 }, Some((Loop::new(&mut worker), worker)));
        Ok(Self { link: Link { share, running, sockets, watch, traffic: Traffic::default() } })
    }

    /// This process's index.
    pub fn process(&self) -> usize {
        self.link.share.index as usize
    }

    /// The number of processes.
    pub fn processes(&self) -> usize {
        self.link.share.count as usize
    }

    /// Whether this process needs an edge to run algorithm `A`: it does if the edge leads an input to a node that it
    /// owns. It needs every node either way.
    #[inline]
    pub fn keeps<A: Fixpoint<Count: Partitionable<A>>>(
        &self,
        kind: Kind,
        tail: impl Into<NodeId>,
        head: impl Into<NodeId>,
    ) -> bool {
        self.link.share.keeps::<A>(kind, tail.into(), head.into())
    }

    /// Gives a value to all processes, and returns the value of each in order. This is how one that reads the updates
    /// can hand a batch to the others.
    ///
    /// # Errors
    ///
    /// If a process has failed or left. The error names it.
    pub fn gather<T: Serialize + DeserializeOwned>(&mut self, value: T) -> Result<Vec<T>, Error> {
        let (mut encoded, mut values) = (Some(self.link.encode(&value)), Vec::new());
        let mut heard: Vec<_> = (0..self.processes()).map(|process| process == self.process()).collect();
        self.link.rounds(|link, letters| {
            letters.iter().for_each(|&(_, sender, _)| heard[sender] = true);
            values.extend(link.decode(letters));
            Round { message: encoded.take(), more: false }
        })?;
        if let Some(missing) = heard.iter().position(|heard| !heard) {
            self.link.watch.fail(missing, Trouble::Gone);
            self.link.watch.check()?;
        }
        if values.len() + 1 != self.processes() {
            return Err(Error::Mismatch("they made different calls".to_owned()));
        }
        values.insert(self.process(), value);
        Ok(values)
    }

    /// What this process has sent so far.
    pub fn traffic(&self) -> Traffic {
        self.link.traffic
    }
}

/// What a round needs to turn values into letters and back.
struct Codec<'a> {
    own: usize,
    watch: &'a Watch,
}

impl Codec<'_> {
    fn encode(&self, value: &impl Serialize) -> Vec<u8> {
        postcard::to_stdvec(value).unwrap_or_else(|error| {
            self.watch.fail(self.own, Trouble::Garbled(error.to_string()));
            Vec::new()
        })
    }

    /// The values in the letters from others, ordered by sender.
    fn decode<T: DeserializeOwned>(&self, mut letters: Vec<Letter>) -> Vec<T> {
        letters.sort_by_key(|&(_, sender, _)| sender);
        let read = |(_, sender, bytes): Letter| {
            postcard::from_bytes(&bytes)
                .map_err(|error| self.watch.fail(sender, Trouble::Garbled(error.to_string())))
                .ok()
        };
        letters.into_iter().filter(|&(_, sender, _)| sender != self.own).filter_map(read).collect()
    }
}

impl Link {
    fn encode(&self, value: &impl Serialize) -> Vec<u8> {
        Codec { own: self.share.index as usize, watch: &self.watch }.encode(value)
    }

    /// Runs one phase.
    fn rounds(
        &mut self,
        mut round: impl FnMut(&Codec<'_>, Vec<Letter>) -> Round<Vec<u8>>,
    ) -> Result<(), Error> {
        let (own, count) = (self.share.index as usize, self.share.count as usize);
        let (codec, traffic) = (Codec { own, watch: &self.watch }, &mut self.traffic);
        let (rounds, worker) = self.running.as_mut().expect("the worker runs until the cluster is dropped");
        self.watch.check()?;
        rounds.begin(own);
        while !rounds.is_over() {
            self.watch.check()?;
            worker.step_or_park(Some(Duration::from_millis(100)));
            rounds.answer(|letters| {
                let Round { message, more } = round(&codec, letters);
                let others = (0..count).filter(|&other| other != own);
                let mut letters: Vec<_> =
                    others.filter_map(|other| Some((other, own, ByteBuf::from(message.clone()?)))).collect();
                traffic.rounds += 1;
                traffic.messages += letters.len() as u64;
                traffic.bytes += letters.iter().map(|(.., bytes)| bytes.len() as u64).sum::<u64>();
                letters.extend(more.then(|| (own, own, ByteBuf::new())));
                letters
            });
        }
        // The others may be waiting to hear that the phase is over here too, however long the next one is in coming.
        worker.step();
        self.watch.check()
    }
}

impl Network for Link {
    fn share(&self) -> Share {
        self.share
    }

    fn phase<M: Serialize + DeserializeOwned>(
        &mut self,
        round: &mut dyn FnMut(Vec<M>) -> Round<M>,
    ) -> Result<(), Disconnected> {
        let outcome = self.rounds(|codec, letters| {
            let Round { message, more } = round(codec.decode(letters));
            Round { message: message.map(|message| codec.encode(&message)), more }
        });
        outcome.map_err(|_| Disconnected)
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.watch.leave();
        if let Some((rounds, mut worker)) = self.running.take() {
            // Another process may not yet have seen the last phase end, and would take this one's leaving for a failure.
            // But one that unwinds out of a phase must look dead to the others, and not idle.
            drop(rounds);
            let (began, patience) = (Instant::now(), self.watch.timeout());
            while !std::thread::panicking()
                && self.watch.check().is_ok()
                && began.elapsed() < patience
                && worker.step_or_park(Some(Duration::from_millis(10)))
            {}
            worker.installed_dataflows().into_iter().for_each(|dataflow| worker.drop_dataflow(dataflow));
        }
        self.watch.close();
        self.sockets.iter().for_each(|socket| _ = socket.shutdown(Shutdown::Both));
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Cluster(process {} of {})", self.process(), self.processes())
    }
}
