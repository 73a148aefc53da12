//! Weights in two bytes, not eight, until one comes that does not fit.

use std::marker::PhantomData;
use std::path::Path;

use fixpoint_core::{Builder, Kind, NodeId, Unread};
use fixpoint_io::checkpoint::{__from_bytes, __to_bytes};
use fixpoint_io::{Edit, Narrow};
use fixpoint_live::__private::{Collecting, Collector, Labels};
use fixpoint_live::{Error, NamedBatch, Table};

use crate::alone::{Alone, OnOne};
use crate::failure::Failure;
use crate::launch::{Launch, MakeParams, Runnable, Saved, Setup, collecting};
use crate::limits::Limits;
use crate::machine::{Cost, Machine, Standing};
use crate::payload::{self, Payload};

/// An algorithm on narrow weights, and the same one on wide weights.
pub trait OnNarrow: Runnable<Node = Unread, Edge = Narrow, Params = ()> {}
pub trait OnWide: Runnable<Node = Unread, Edge = f64, Params = ()> {}

impl<B: Runnable<Node = Unread, Edge = Narrow, Params = ()>> OnNarrow for B {}
impl<A: Runnable<Node = Unread, Edge = f64, Params = ()>> OnWide for A {}

/// Collects a file's edges with the narrowest weights that hold them all.
struct Fitting {
    narrow: Option<Collecting<(), Narrow>>,
    wide: Collecting<(), f64>,
}

impl Fitting {
    fn current(&mut self) -> &mut dyn Collector {
        self.narrow.as_mut().map_or(&mut self.wide, |narrow| narrow)
    }
}

impl Collector for Fitting {
    fn start(&mut self, kind: Kind) {
        self.current().start(kind);
    }

    fn reserve(&mut self, edges: usize) {
        self.current().reserve(edges);
    }

    fn edge(&mut self, tail: NodeId, head: NodeId, weight: f64) -> Result<(), String> {
        if let Some((narrow, weight)) = self.narrow.as_mut().zip(Narrow::try_from(weight).ok()) {
            narrow.builder.insert_edge(tail, head, weight);
            return Ok(());
        }
        if let Some(narrow) = self.narrow.take() {
            self.wide.builder = Builder::__map_edges(narrow.builder, f64::from);
        }
        self.wide.edge(tail, head, weight)
    }

    fn node(&mut self, node: NodeId) {
        self.current().node(node);
    }

    fn label(&mut self, node: NodeId, text: &str, labels: &mut Labels) -> Result<(), String> {
        self.current().label(node, text, labels)
    }
}

pub struct Narrowed<B, A: Runnable>(pub PhantomData<B>, pub MakeParams<A>);

impl<B: OnNarrow, A: OnWide> Launch for Narrowed<B, A> {
    fn afresh(&self, setup: Setup<'_>) -> Result<(Box<dyn Machine>, Cost), Failure> {
        if setup.log.is_some() {
            return OnOne::<A>(self.1).afresh(setup);
        }
        let (mut fitting, limits) =
            (Fitting { narrow: Some(collecting::<B>()), wide: collecting::<A>() }, setup.limits);
        let contents = setup.collect(true, &mut fitting)?;
        let Some(narrow) = fitting.narrow else {
            let graph = setup.build(contents, fitting.wide.builder)?;
            return Alone::<A>::start(setup, graph, self.1)
                .map(|(machine, cost)| (Box::new(machine) as _, cost));
        };
        let graph = setup.build(contents, narrow.builder)?;
        let (machine, cost) = Alone::<B>::start(setup, graph, |_, _| Ok(()))?;
        Ok((Box::new(Widening::<B, A> { narrow: Some(machine), wide: None, limits }), cost))
    }

    fn restore(&self, saved: &Saved<'_>) -> Result<(Box<dyn Machine>, Standing), Failure> {
        // Whatever else is wrong with it shows again with wide weights.
        let Ok(parts) = payload::read::<B, _>(saved, |query| query) else {
            return OnOne::<A>(self.1).restore(saved);
        };
        let (machine, standing) = Alone::restore(saved.spec.name, parts);
        Ok((
            Box::new(Widening::<B, A> { narrow: Some(machine), wide: None, limits: standing.limits }),
            standing,
        ))
    }
}

/// One of two machines.
struct Widening<B: Runnable, A: Runnable> {
    narrow: Option<Alone<B>>,
    wide: Option<Alone<A>>,
    limits: Limits,
}

impl<B: OnNarrow, A: OnWide> Widening<B, A> {
    fn current(&mut self) -> &mut dyn Machine {
        self.narrow
            .as_mut()
            .map_or_else(|| self.wide.as_mut().expect("there is one") as _, |narrow| narrow as _)
    }
}

impl<B: OnNarrow, A: OnWide> Machine for Widening<B, A> {
    fn apply(&mut self, batch: &NamedBatch) -> Result<Cost, Error> {
        let is_wide =
            |(_, edit)| matches!(edit, Edit::InsertEdge(_, _, weight) if Narrow::try_from(weight).is_err());
        if let Some(narrow) = self.narrow.take_if(|_| batch.edits().any(is_wide)) {
            // Both are saved alike, which carries over the graph and the answer without a new run.
            let standing = Standing { limits: self.limits, ..Standing::default() };
            let (name, bytes) =
                (narrow.name(), __to_bytes(&narrow.payload(&standing)).expect("it can be saved"));
            drop(narrow);
            let payload: Payload<'_, _, _> =
                __from_bytes(&bytes).expect("narrow weights are saved as wide ones");
            self.wide = Some(Alone::restore(name, payload.into_parts(self.limits)).0);
        }
        self.current().apply(batch)
    }

    fn undo(&mut self) {
        self.current().undo();
    }

    fn table(&self) -> Table<'_> {
        self.narrow.as_ref().map_or_else(|| self.wide.as_ref().expect("there is one").table(), Alone::table)
    }

    fn save(&mut self, path: &Path, standing: &Standing) -> Result<(), fixpoint_io::Error> {
        self.current().save(path, standing)
    }
}
