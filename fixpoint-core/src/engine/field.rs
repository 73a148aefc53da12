//! One field's tables, and taking them through an update together.

use super::evaluate::Setting;
use super::layout::Layout;
use super::meter::Stop;
use super::shared::Peers;
use super::store::{Mark, Rule};
use super::{Edits, Run, Scratch, Table, touch};
use crate::memory::{prefetch, prefetch_bytes};
use crate::model::context::Context;
use crate::model::method::{Field, Form, Schedule};
use crate::model::shape::Per;
use crate::model::{Links, Status};
use crate::{Effect, Error, NodeId, Options, Place, Work};

/// The tables in a lane. Lanes do not depend on the number of threads, so neither does any result.
const LANE: usize = 128;

/// What one thread needs to update a stretch of tables.
struct Lane<A: Status<I>, const I: usize> {
    scratch: Scratch<A, I>,
    /// The tables that the last update ran on.
    active: Vec<u32>,
    work: Work,
    error: Option<Error>,
}

/// The tables from index `first` on, of which the first `known` have run before.
struct Stretch<'a, A: Status<I>, const I: usize> {
    tables: &'a mut [Table<A, I>],
    first: usize,
    known: usize,
}

pub(crate) struct Tables<A: Status<I>, const I: usize> {
    pub layout: Layout,
    pub tables: Vec<Table<A, I>>,
    /// The number of tables before the last update.
    old_count: usize,
    lanes: Vec<Lane<A, I>>,
}

impl<A: Status<I>, const I: usize> Default for Tables<A, I> {
    fn default() -> Self {
        const { Self::check_model() };
        Self {
            layout: Layout::new(Field::<A, I>::PER, A::FROM),
            tables: Vec::new(),
            old_count: 0,
            lanes: Vec::new(),
        }
    }
}

impl<A: Status<I>, const I: usize> Tables<A, I> {
    /// Stops the compilation of a hand-written field whose parts do not fit. The derive has said so already.
    const fn check_model() {
        let (per, form) = (Field::<A, I>::PER, Field::<A, I>::FORM);
        let per_node = matches!(per, Per::Node);
        let one_way = matches!(A::FROM, Links::Incoming | Links::Outgoing);
        let along_edges = one_way || matches!(A::FROM, Links::All);
        assert!(
            matches!(form, Form::Update) || along_edges,
            "only `ByInputs` can have inputs that are not along edges"
        );
        assert!(
            !A::UNBOUNDED || Field::<A, I>::ALONG && Field::<A, I>::BEST_FIRST,
            "`UNBOUNDED` needs `ByEdge` and `BestFirst`"
        );
        assert!(!matches!(form, Form::Own) || per_node, "`ByStep` needs `PerNode`");
        assert!(!matches!(A::FROM, Links::Listed) || per_node, "`Links::Listed` needs `PerNode`");
        assert!(!matches!(per, Per::Source) || matches!(form, Form::Along), "`PerSource` needs `ByEdge`");
        assert!(!matches!(per, Per::Edge) || matches!(form, Form::Update), "`PerEdge` needs `ByInputs`");
        assert!(
            !matches!((per, A::FROM), (Per::Edge, Links::Neighbors)),
            "an edge has no `Links::Neighbors`"
        );
        assert!(
            !Field::<A, I>::TOPOLOGICAL || per_node && (one_way || matches!(A::FROM, Links::Listed)),
            "`Topological` needs `PerNode`, and inputs that are incoming, outgoing or listed"
        );
    }

    /// The tables that the last update ran on, with their indices.
    pub fn active(&self) -> impl Iterator<Item = (usize, &Table<A, I>)> {
        self.lanes
            .iter()
            .flat_map(|lane| &lane.active)
            .map(|&index| (index as usize, &self.tables[index as usize]))
    }

    /// Where a slot of a table lives.
    #[inline]
    pub fn place(layout: &Layout, table: usize, slot: usize) -> Place {
        match Field::<A, I>::PER {
            Per::Node => Place::Node(NodeId(slot as u32)),
            Per::Source => Place::Pair(NodeId(table as u32), NodeId(slot as u32)),
            Per::Key | Per::Edge => layout.place(slot),
        }
    }

    /// The table and the slot of a place. Either may be past the end.
    #[inline]
    pub fn locate(&self, place: Place) -> Option<(usize, usize)> {
        Some((if let Place::Pair(source, _) = place { source.index() } else { 0 }, self.layout.slot(place)?))
    }

    pub fn commit(&mut self) {
        for index in self.lanes.iter_mut().flat_map(|lane| lane.active.drain(..)) {
            self.tables[index as usize].commit();
        }
        self.layout.commit();
        self.old_count = self.tables.len();
    }

    pub fn undo(&mut self) {
        for lane in self.lanes.iter_mut().filter(|lane| !lane.active.is_empty()) {
            lane.active.drain(..).for_each(|index| self.tables[index as usize].undo());
            lane.scratch = Scratch::default();
        }
        self.tables.truncate(self.old_count);
        self.layout.undo();
    }

    /// Brings committed tables to the fixpoint, after `edits` or for the first time. A failure leaves them to be undone.
    pub fn settle(
        &mut self,
        context: &Context<'_, A>,
        edits: Option<Edits<'_, A::Edge>>,
        options: &Options,
        work: &mut Work,
        peers: Option<&mut dyn Peers<A::Value>>,
    ) -> Result<(), Error> {
        self.lay_out(context, edits)?;
        let len = self.layout.len(context.graph.bare());
        let count = if Field::<A, I>::PER_SOURCE { len } else { 1 };
        Self::check_size(count, len, context, options)?;
        self.tables.resize_with(count, Table::default);
        self.lanes.resize_with(count.div_ceil(LANE), || Lane {
            scratch: Scratch::default(),
            active: Vec::new(),
            work: Work::default(),
            error: None,
        });

        let (layout, old_count) = (&self.layout, self.old_count);
        let edits = edits.map(|edits| {
            layout.relisted.as_ref().map_or(edits, |links| Edits { edges: &links.edges, ..edits })
        });
        let setting = Setting { context, layout };
        let settle =
            |index: usize, tables: &mut [_], lane: &mut Lane<A, I>, peers: Option<&mut dyn Peers<_>>| {
                lane.work = Work::default();
                let stretch =
                    Stretch { tables, first: index * LANE, known: old_count.saturating_sub(index * LANE) };
                lane.error = lane.settle(setting, stretch, edits, options, peers).err();
            };
        if Field::<A, I>::PER_SOURCE {
            let jobs = self.tables.chunks_mut(LANE).zip(&mut self.lanes).enumerate();
            crate::threads::each(jobs, |(index, (tables, lane))| settle(index, tables, lane, None));
        } else {
            settle(0, &mut self.tables, &mut self.lanes[0], peers);
        }
        self.lanes.iter().for_each(|lane| work.add(&lane.work));
        self.lanes.iter_mut().find_map(|lane| lane.error.take()).map_or(Ok(()), Err)
    }

    /// Puts the outcome of a table's run in the caller's terms, and has the algorithm accept its new values.
    fn conclude(
        layout: &Layout,
        index: usize,
        table: &Table<A, I>,
        outcome: Result<(), Stop>,
    ) -> Result<(), Error> {
        let place = |slot| Self::place(layout, index, slot);
        outcome.map_err(|stop| match stop {
            Stop::Failed(error) => *error,
            Stop::Limit(slot, limit) => Error::NoConvergence { field: A::FIELD, place: place(slot), limit },
            Stop::Costly | Stop::Broken(_) => {
                unreachable!("a run under the span rule from scratch is the last resort")
            }
        })?;
        // A pair that returns to the start value is gone, and so has no value to accept.
        let is_shown = |new: &&A::Value| !Field::<A, I>::PER_SOURCE || **new != A::start();
        let changes = table.store.changes();
        let refusals =
            changes.filter_map(|(slot, _, new)| Some((slot, A::accept(new.filter(is_shown)?).err()?)));
        refusals.min().map_or(Ok(()), |(slot, reason)| {
            Err(Error::Value { field: A::FIELD, place: place(slot), reason })
        })
    }

    /// Gives every variable a slot, and brings listed inputs up to date.
    pub fn lay_out(
        &mut self,
        context: &Context<'_, A>,
        edits: Option<Edits<'_, A::Edge>>,
    ) -> Result<(), Error> {
        let (layout, graph) = (&mut self.layout, context.graph);
        let listed =
            |node| (node, if graph.contains(node) { A::inputs(context.node(node, 0)) } else { Vec::new() });
        if let Some(edits) = edits {
            if Field::<A, I>::PER_EDGE {
                layout.edges.edit(edits.edges);
            }
            return layout.relist(edits.nodes.iter().copied().map(listed));
        }
        layout.kind = graph.kind();
        let reads = |key| if Field::<A, I>::UPDATE { A::reads(context.params, key) } else { vec![key] };
        if Field::<A, I>::PER_KEY {
            layout.set_keys((0..A::keys(context.params)).map(reads).collect());
        } else {
            layout.set_keys(vec![vec![0]]);
        }
        if Field::<A, I>::PER_EDGE {
            graph.edges().for_each(|(tail, head, _)| layout.edges.insert((tail, head)));
        }
        layout.relist(graph.nodes().map(listed))
    }

    fn check_size(
        count: usize,
        len: usize,
        context: &Context<'_, A>,
        options: &Options,
    ) -> Result<(), Error> {
        let heap = A::heap_bytes(context.graph.node_bound());
        let first = if Field::<A, I>::SCHEDULE == Schedule::Fifo { size_of::<u64>() } else { 0 };
        let each = (size_of::<A::Value>() + size_of::<Mark>() + first).saturating_add(heap) as u64;
        let needed = (count as u64).saturating_mul(len as u64).saturating_mul(each);
        let capped = heap > 0 || matches!(Field::<A, I>::PER, Per::Key | Per::Source);
        let addressable = (count as u64).saturating_mul(each).saturating_mul(u64::from(u32::MAX));
        let limit = if capped { options.memory_limit.min(addressable) } else { addressable };
        if needed > limit { Err(Error::TooLarge { field: A::FIELD, needed, limit }) } else { Ok(()) }
    }
}

impl<A: Status<I>, const I: usize> Lane<A, I> {
    fn settle(
        &mut self,
        setting: Setting<'_, A, I>,
        Stretch { tables, first, known }: Stretch<'_, A, I>,
        edits: Option<Edits<'_, A::Edge>>,
        options: &Options,
        mut peers: Option<&mut dyn Peers<A::Value>>,
    ) -> Result<(), Error> {
        match edits {
            Some(edits) if Field::<A, I>::PER_SOURCE && edits.nodes.is_empty() => {
                self.select(setting, tables, first, edits)
            }
            _ => self.active.extend((first..first + tables.len()).map(|index| index as u32)),
        }
        for turn in 0..self.active.len() {
            let ahead =
                |distance: usize| self.active.get(turn + distance).map(|&index| index as usize - first);
            if let Some(offset) = ahead(2) {
                prefetch_bytes(&tables[offset]);
            }
            if let Some((offset, edit)) = ahead(1).zip(edits.and_then(|edits| edits.edges.first())) {
                let earlier = &tables[self.active[turn.saturating_sub(1)] as usize - first].store;
                tables[offset].store.prefetch(edit.head.index(), earlier);
            }
            let index = self.active[turn] as usize;
            let (table, mut edits) = (&mut tables[index - first], edits.filter(|_| index - first < known));
            let source = [NodeId(index as u32)];
            if Field::<A, I>::PER_SOURCE {
                // The table of an absent source is empty, and one that returns starts from scratch.
                if !setting.context.graph.contains(source[0]) {
                    table.store.restart(0, A::start(), Rule::Plain);
                    table.store.finish(Some(&A::start()));
                    self.work.changed += table.store.changes().len() as u64;
                    continue;
                }
                edits = edits.filter(|_| !table.store.cells.values.is_empty());
            }
            let sources = if Field::<A, I>::PER_SOURCE { &source } else { setting.context.sources };
            let context = Context { sources, ..*setting.context };
            let run = Run::new(
                Setting { context: &context, layout: setting.layout },
                table,
                &mut self.scratch,
                options,
            );
            let outcome = run.settle(edits, &mut self.work, peers.take());
            Tables::conclude(setting.layout, index, table, outcome)?;
        }
        Ok(())
    }

    /// Makes active the tables, one for each source, that edits to edges alone can change.
    fn select(
        &mut self,
        setting: Setting<'_, A, I>,
        tables: &[Table<A, I>],
        first: usize,
        edits: Edits<'_, A::Edge>,
    ) {
        let len = setting.layout.len(setting.context.graph.bare());
        if let Some(edit) = edits.edges.first() {
            for cells in tables.iter().map(|table| &table.store.cells) {
                if edit.effect == Effect::Removed {
                    prefetch(&cells.marks, edit.head.index());
                } else {
                    prefetch(&cells.values, edit.tail.index());
                    prefetch(&cells.values, edit.head.index());
                }
            }
        }
        for (index, cells) in (first as u32..).zip(tables.iter().map(|table| &table.store.cells)) {
            let context = Context { sources: &[NodeId(index)], ..*setting.context };
            let setting = Setting::<A, I> { context: &context, layout: setting.layout };
            if !cells.values.is_empty()
                && (cells.values.len() < len || touch::concerns(setting, cells, edits))
            {
                self.active.push(index);
            }
        }
        self.work.edges_read += (tables.len() * edits.edges.len()) as u64;
    }
}
