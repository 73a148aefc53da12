//! One process's share of the graph and its query. Every process makes the same calls on its own.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use fixpoint_core::{NodeId, Work};
use fixpoint_io::checkpoint::{self, __to_bytes};
use fixpoint_io::{Cause, Names, Update};
use fixpoint_live::__private::accept;
use fixpoint_live::{EdgeData, Error, LiveGraph, NamedBatch, NodeData, Table};
use fixpoint_timely::{Partitionable, SharedQuery, Traffic};

use super::absent;
use super::load::{Keeps, compare, load};
use crate::failure::{Failure, shown};
use crate::launch::{EdgeOf, Launch, Live, MakeParams, Runnable, Saved, Setup, collecting};
use crate::machine::{Cost, Machine, Standing};
use crate::payload;
use crate::peers::{Peers, abandon};
use crate::shelf::{self, Stamp};

pub struct OnCluster<A: Runnable>(pub MakeParams<A>);

fn keeps<A: Runnable<Count: Partitionable<A>>>() -> Keeps {
    |cluster, kind, tail, head| cluster.keeps::<A>(kind, tail, head)
}

impl<A: Runnable<Count: Partitionable<A>>> Launch for OnCluster<A> {
    fn afresh(&self, mut setup: Setup<'_>) -> Result<(Box<dyn Machine>, Cost), Failure> {
        let (peers, (mut graph, edges)) =
            (Rc::clone(&setup.peers), load(&setup, collecting::<A>(), keeps::<A>())?);
        let source = peers.agree(setup.source(graph.names()))?;
        let params = peers.agree(self.0(&mut setup.call, &mut graph))?;
        let source = source.map(|name| graph.pin(name)).transpose().map_err(|error| setup.refusal(&error))?;
        compare(&setup, (&graph, edges), __to_bytes(&params).ok())?;
        setup.compute(graph.view().node_count());

        let mut common = Common::new(setup.spec.name, peers, setup.call.keys.take());
        let (sources, began) = (Vec::from_iter(source), Instant::now());
        let query = SharedQuery::<A>::new(
            &mut common.peers.cluster(),
            graph.__parts().0,
            sources,
            params,
            setup.limits.options(),
        );
        let query =
            query.map_err(|error| setup.refusal(&Error::__of_engine(None, refusal(error), graph.names())))?;
        let cost = Cost { total: began.elapsed(), ..Cost::default() };
        let cost = common
            .add_up(cost, query.answer(graph.__parts().0).map(|answer| answer.work()).unwrap_or_default());
        graph.__pin_for(query.local());
        Ok((Box::new(Member::<A> { common, graph, query }), cost))
    }

    fn restore(&self, saved: &Saved<'_>) -> Result<(Box<dyn Machine>, Standing), Failure> {
        let payload::Parts { mut graph, mut query, keys, standing } =
            saved.peers.agree(payload::read::<A, _>(saved, SharedQuery::local))?;
        query.set_options(standing.limits.options());
        graph.__pin_for(query.local());
        let common = Common::new(saved.spec.name, Rc::clone(&saved.peers), keys);
        Ok((Box::new(Member::<A> { common, graph, query }), standing))
    }
}

struct Member<A: Runnable> {
    common: Common,
    graph: Live<A>,
    query: SharedQuery<A>,
}

impl<A: Runnable<Count: Partitionable<A>>> Machine for Member<A> {
    fn apply(&mut self, batch: &NamedBatch) -> Result<Cost, Error> {
        let Self { common, graph, query } = self;
        let sources = query.sources().clone();
        let outcome =
            graph.__apply_by(batch, (&accept::<A, EdgeOf<A>>, sources.as_slice()), &mut |graph, edits| {
                query.apply(&mut common.peers.cluster(), graph, edits).map_err(refusal)
            })?;
        let cost = common.add_up(
            Cost::of(batch, outcome),
            query.answer(graph.__parts().0).map(|it| it.work()).unwrap_or_default(),
        );
        Ok(Cost { absent: common.absent(graph, keeps::<A>()), ..cost })
    }

    fn undo(&mut self) {
        self.query.__undo();
        self.graph.undo();
    }

    fn table(&self) -> Table<'_> {
        let answer = self.query.answer(self.graph.__parts().0).expect("a batch reaches both, or neither");
        self.graph.__table(answer, self.common.keys.as_ref())
    }

    fn save(&mut self, file: &Path, standing: &Standing) -> Result<(), fixpoint_io::Error> {
        let Self { common, graph, query } = self;
        let payload = payload::of(graph, query, common.keys.as_ref(), standing, common.peers.share());
        let outcome =
            common.save(file, standing, &|path, identity| checkpoint::save(path, identity, &payload));
        common.has_saved = outcome.is_ok();
        outcome
    }
}

/// The part of a member that is alike for all algorithms.
struct Common {
    name: &'static str,
    peers: Rc<Peers>,
    keys: Option<Names>,
    run: u64,
    /// Whether all have completed the last save of this run.
    has_saved: bool,
    /// What had been sent when the last batch was done.
    traffic: Traffic,
}

type Save<'a> = dyn Fn(&Path, &str) -> Result<(), fixpoint_io::Error> + 'a;

impl Common {
    fn new(name: &'static str, peers: Rc<Peers>, keys: Option<Names>) -> Self {
        let run = peers.announce(RandomState::new().hash_one(()));
        let traffic = peers.cluster().traffic();
        Self { name, peers, keys, run, has_saved: false, traffic }
    }

    /// Adds the work and the traffic of all processes to the time of this one.
    fn add_up(&mut self, cost: Cost, mut work: Work) -> Cost {
        let (before, after) = (self.traffic, self.peers.cluster().traffic());
        let sent =
            [after.rounds - before.rounds, after.messages - before.messages, after.bytes - before.bytes];
        let all = self.peers.gather([work.evaluated, work.edges_read, sent[0], sent[1], sent[2]]);
        let [evaluated, edges_read, traffic @ ..]: [u64; 5] =
            std::array::from_fn(|index| all.iter().map(|it| it[index]).sum());
        (work.evaluated, work.edges_read, self.traffic) =
            (evaluated, edges_read, self.peers.cluster().traffic());
        Cost { work: Some(work), traffic, ..cost }
    }

    /// How many deletions of the last batch found nothing on any process.
    fn absent<N: NodeData, E: EdgeData>(&mut self, graph: &LiveGraph<N, E>, keeps: Keeps) -> usize {
        let ((updates, applied), view) = (graph.__last().expect("a batch has been applied"), graph.view());
        let keeps = |tail: NodeId, head: NodeId| keeps(&self.peers.cluster(), view.kind(), tail, head);
        let positions = self.peers.gather(absent::positions(view, applied, updates, &keeps));
        self.traffic = self.peers.cluster().traffic();
        let unknown = updates.iter().filter(|(_, update)| *update == Update::RemoveUnknown).count();
        BTreeSet::from_iter(positions.into_iter().flatten()).len() + unknown
    }

    fn save(&self, file: &Path, standing: &Standing, save: &Save<'_>) -> Result<(), fixpoint_io::Error> {
        let stamp = Stamp {
            algorithm: self.name.into(),
            run: self.run,
            next: standing.next,
            bookmark: standing.bookmark,
        };
        let path = shelf::make_room(&self.peers, file, self.has_saved);
        let agreed = self.peers.agree(path.and_then(|path| save(&path, &stamp.identity(self.peers.share()))));
        agreed.map_err(|failure| match failure {
            Failure::File(error) => error,
            other => fixpoint_io::Error::new(shown(file), None, Cause::Refused(other.to_string())),
        })
    }
}

/// The engine's reason for a refusal, which every process has alike. Any other error ends the process.
fn refusal(error: fixpoint_timely::Error) -> fixpoint_core::Error {
    match error {
        fixpoint_timely::Error::Refused(error) => error,
        other => abandon(&other),
    }
}
