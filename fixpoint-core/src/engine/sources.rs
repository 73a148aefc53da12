//! A field with a table for each source: which tables an update concerns, and settling those on every thread.

use super::anchors::Anchors;
use super::edits::Edits;
use super::ledger::Ledger;
use super::rule::with_rule;
use super::setting::Setting;
use super::table::{self, Task, Workspace};
use crate::memory::{prefetch, prefetch_bytes};
use crate::model::Status;
use crate::model::context::Context;
use crate::model::field::{Field, TableOf};
use crate::state::cells::Cells;
use crate::{Effect, Error, NodeId, Work};

/// The tables in a lane. Lanes do not depend on the number of threads, so neither does any result.
const LANE: usize = 128;

/// What one thread needs to update a stretch of tables.
pub(super) struct Lane<A: Status<I>, const I: usize> {
    workspace: Workspace<A, I>,
    /// The tables to run on, counted from the stretch's first.
    active: Vec<u32>,
    work: Work,
    error: Option<Error>,
}

/// The tables from index `first` on.
struct Stretch<'a, A: Status<I>, const I: usize> {
    first: usize,
    tables: &'a mut [TableOf<A, I>],
    ledgers: &'a mut [Ledger<A, I>],
}

/// Settles the tables that the task concerns. Those stay in the lanes, even after a panic, until [`take_active`].
pub(super) fn settle<A: Status<I>, const I: usize>(
    task: &Task<'_, A, I>,
    (tables, ledgers): (&mut [TableOf<A, I>], &mut [Ledger<A, I>]),
    lanes: &mut Vec<Lane<A, I>>,
    work: &mut Work,
) -> Result<(), Error> {
    if task.edits.is_some_and(|edits| edits.edges.is_empty() && edits.node_count() == 0) {
        return Ok(());
    }
    lanes.resize_with(tables.len().div_ceil(LANE), || {
        let (workspace, active, work) = Default::default();
        Lane { workspace, active, work, error: None }
    });
    let jobs = tables.chunks_mut(LANE).zip(ledgers.chunks_mut(LANE)).zip(&mut *lanes).enumerate();
    crate::threads::each(jobs, |(index, ((tables, ledgers), lane))| {
        lane.work = Work::default();
        lane.error = lane.settle(task, Stretch { first: index * LANE, tables, ledgers }).err();
    });
    lanes.iter().for_each(|lane| work.add(&lane.work));
    lanes.iter_mut().find_map(|lane| lane.error.take()).map_or(Ok(()), Err)
}

/// The indices of the tables that were run on.
pub(super) fn take_active<A: Status<I>, const I: usize>(
    lanes: &mut [Lane<A, I>],
) -> impl Iterator<Item = u32> {
    let firsts = (0..).step_by(LANE);
    firsts.zip(lanes).flat_map(|(first, lane)| lane.active.drain(..).map(move |offset| first + offset))
}

impl<A: Status<I>, const I: usize> Lane<A, I> {
    fn settle(&mut self, task: &Task<'_, A, I>, stretch: Stretch<'_, A, I>) -> Result<(), Error> {
        match task.edits {
            Some(edits) if edits.node_count() == 0 => self.select(task.setting, &stretch, edits),
            // The table of an absent source is empty, unless that has just gone.
            Some(edits) => {
                let (graph, first) = (task.setting.context.graph, stretch.first as u32);
                let offsets = first..first + stretch.tables.len() as u32;
                let nodes = &edits.nodes[edits.nodes.partition_point(|node| node.0 < first)..];
                let gone = nodes
                    .iter()
                    .take_while(|node| node.0 < offsets.end)
                    .filter(|&&node| !graph.contains(node));
                self.active.extend(
                    offsets
                        .clone()
                        .filter(|&node| graph.contains(node))
                        .chain(gone.map(|node| node.0))
                        .map(|node| node - first),
                );
                self.active.sort_unstable();
            }
            None => self.active.extend(0..stretch.tables.len() as u32),
        }
        let Stretch { first, tables, ledgers } = stretch;
        for turn in 0..self.active.len() {
            let ahead = |distance: usize| self.active.get(turn + distance).map(|&offset| offset as usize);
            if let Some(offset) = ahead(2) {
                prefetch_bytes(&tables[offset]);
                prefetch_bytes(&ledgers[offset]);
            }
            if let Some((offset, edit)) = ahead(1).zip(task.edits.and_then(|edits| edits.edges.first())) {
                let earlier = &tables[self.active[turn.saturating_sub(1)] as usize].store;
                tables[offset].store.prefetch(edit.head.index(), earlier);
            }
            let offset = self.active[turn] as usize;
            let (table, ledger, source) =
                (&mut tables[offset], &mut ledgers[offset], NodeId((first + offset) as u32));
            // The table of an absent source is empty, and one that appears starts from scratch.
            if !task.setting.context.graph.contains(source) {
                table::empty(table, ledger, &mut self.work);
                continue;
            }
            let context = Context { sources: &[source], ..*task.setting.context };
            let setting = Setting { context: &context, ..task.setting };
            let edits = task.edits.filter(|_| !table.store.cells.values.is_empty());
            let task = Task { setting, edits, ..*task };
            table::settle(&task, (source.index(), table, ledger), &mut self.workspace, &mut self.work, None)?;
        }
        Ok(())
    }

    /// Makes active the tables that edits to edges alone can change.
    fn select(&mut self, setting: Setting<'_, A, I>, stretch: &Stretch<'_, A, I>, edits: Edits<'_, A::Edge>) {
        let len = setting.layout.len(setting.graph());
        let all_cells = || stretch.tables.iter().map(|table| &table.store.cells);
        if let Some(edit) = edits.edges.first() {
            for (cells, ledger) in all_cells().zip(&*stretch.ledgers) {
                if edit.effect == Effect::Removed {
                    prefetch_bytes(&ledger.last_run.is_void);
                    prefetch_bytes(&ledger.rule);
                    prefetch(&cells.marks, edit.head.index());
                } else {
                    prefetch(&cells.values, edit.tail.index());
                    prefetch(&cells.values, edit.head.index());
                }
            }
        }
        for ((offset, cells), ledger) in (0..).zip(all_cells()).zip(&*stretch.ledgers) {
            let context = Context { sources: &[NodeId(stretch.first as u32 + offset)], ..*setting.context };
            let setting = Setting::<A, I> { context: &context, ..setting };
            if !cells.values.is_empty()
                && (cells.values.len() < len || concerns(setting, cells, ledger, edits))
            {
                self.active.push(offset);
            }
        }
        self.work.edges_read += (stretch.tables.len() * edits.edges.len()) as u64;
    }
}

/// Whether edits to edges alone can change a table. It reads two variables an edit.
#[inline(always)]
fn concerns<A: Status<I>, const I: usize>(
    setting: Setting<'_, A, I>,
    cells: &Cells<A::Value>,
    ledger: &Ledger<A, I>,
    edits: Edits<'_, A::Edge>,
) -> bool {
    edits.edges.iter().enumerate().any(|(index, edit)| {
        let mut found = false;
        setting.flows(
            edit.tail,
            edit.head,
            #[inline(always)]
            |from, to, forward| {
                if edit.effect != Effect::Inserted {
                    found |= ledger.last_run.is_void;
                    found |= with_rule!(&ledger.rule, |rule| Anchors::<A, I>::may_rest_on(
                        rule,
                        cells,
                        to.index(),
                        from.index()
                    ));
                }
                if edit.effect != Effect::Removed {
                    let edge =
                        setting.context.edge(from, to, 0, edits.data(index, setting.context.graph), forward);
                    let offer = Field::<A, I>::along(&cells.values[from.index()], edge);
                    found |= !Field::<A, I>::covers(&cells.values[to.index()], &offer);
                }
            },
        );
        found
    })
}
