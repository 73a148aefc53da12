//! The graph and its query on one machine.

use std::marker::PhantomData;
use std::path::Path;
use std::time::Instant;

use fixpoint_core::{Answer, Query};
use fixpoint_io::Names;
use fixpoint_live::{Error, NamedBatch, QueryId, Table};

use crate::failure::Failure;
use crate::launch::{Launch, Live, MakeParams, Runnable, Saved, Setup, collecting};
use crate::machine::{Cost, Machine, Standing};
use crate::payload::{self, Parts, WHOLE};

pub struct Alone<A: Runnable> {
    name: &'static str,
    graph: Live<A>,
    query: QueryId,
    keys: Option<Names>,
    algorithm: PhantomData<A>,
}

impl<A: Runnable> Alone<A> {
    pub fn start(
        mut setup: Setup<'_>,
        mut graph: Live<A>,
        params: MakeParams<A>,
    ) -> Result<(Self, Cost), Failure> {
        let source = setup.source(graph.names())?;
        let params = params(&mut setup.call, &mut graph)?;
        setup.compute(graph.view().node_count());
        let (options, began) = (setup.limits.options(), Instant::now());
        let query =
            graph.keep::<A>(source.as_slice(), params, options).map_err(|error| setup.refusal(&error))?;
        let cost = Cost { total: began.elapsed(), ..Cost::default() };
        Ok((Self::new(setup.spec.name, graph, query, setup.call.keys), cost))
    }

    pub fn restore(name: &'static str, mut parts: Parts<Live<A>, Query<A>>) -> (Self, Standing) {
        parts.query.set_options(parts.standing.limits.options());
        let query = parts.graph.__adopt(parts.query);
        (Self::new(name, parts.graph, query, parts.keys), parts.standing)
    }

    fn new(name: &'static str, mut graph: Live<A>, query: QueryId, keys: Option<Names>) -> Self {
        keys.iter().for_each(|keys| graph.name_keys(query, keys.clone()));
        Self { name, graph, query, keys, algorithm: PhantomData }
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    pub fn payload(&self, standing: &Standing) -> impl serde::Serialize {
        let query = Answer::query(self.graph.answer::<A>(self.query).expect("the query is kept"));
        payload::of(&self.graph, query, self.keys.as_ref(), standing, WHOLE)
    }
}

impl<A: Runnable> Machine for Alone<A> {
    fn apply(&mut self, batch: &NamedBatch) -> Result<Cost, Error> {
        self.graph.apply(batch).map(|outcome| Cost::of(batch, outcome))
    }

    fn undo(&mut self) {
        self.graph.undo();
    }

    fn table(&self) -> Table<'_> {
        self.graph.table(self.query)
    }

    fn save(&mut self, path: &Path, standing: &Standing) -> Result<(), fixpoint_io::Error> {
        fixpoint_io::checkpoint::save(
            path,
            &payload::identity(self.name, standing.bookmark),
            &self.payload(standing),
        )
    }
}

pub struct OnOne<A: Runnable>(pub MakeParams<A>);

impl<A: Runnable> Launch for OnOne<A> {
    fn afresh(&self, setup: Setup<'_>) -> Result<(Box<dyn Machine>, Cost), Failure> {
        let graph = setup.read(collecting::<A>())?;
        let (machine, cost) = Alone::<A>::start(setup, graph, self.0)?;
        Ok((Box::new(machine), cost))
    }

    fn restore(&self, saved: &Saved<'_>) -> Result<(Box<dyn Machine>, Standing), Failure> {
        let (machine, standing) =
            Alone::<A>::restore(saved.spec.name, payload::read::<A, _>(saved, |query| query)?);
        Ok((Box::new(machine), standing))
    }
}
