//! Taking one field's tables through a run or an update, and committing or undoing that.

use super::edits::Edits;
use super::lay_out::{lay_out, spare_bytes};
use super::ledger::Ledger;
use super::setting::Setting;
use super::sources::{self, Lane};
use super::table::{self, Task, Workspace};
use super::team::Team;
use crate::guard::guard;
use crate::model::Status;
use crate::model::context::Context;
use crate::model::field::{Field, StepOf, TablesOf};
use crate::model::sight::Sight;
use crate::state::tables::{Table, Tables};
use crate::{Error, Options, Work};

/// All that the engine keeps of a field, besides the variables in its column.
pub(crate) struct Engine<A: Status<I>, const I: usize> {
    /// One for each table.
    pub ledgers: Vec<Ledger<A, I>>,
    /// What the field's functions have read.
    pub sight: Sight,
    /// The number of tables and the sight before the last update.
    committed: (usize, Sight),
    /// For a field with one table, and for one with a table for each source.
    workspace: Workspace<A, I>,
    lanes: Vec<Lane<A, I>>,
}

impl<A: Status<I>, const I: usize> Default for Engine<A, I> {
    fn default() -> Self {
        let (ledgers, sight, committed, workspace, lanes) = Default::default();
        Self { ledgers, sight, committed, workspace, lanes }
    }
}

impl<A: Status<I>, const I: usize> Engine<A, I> {
    /// Brings committed tables to the fixpoint, after `edits` or for the first time. A failure leaves them to be
    /// undone. The context's observer must begin with [`sight`](Self::sight).
    pub fn settle(
        &mut self,
        tables: &mut TablesOf<A, I>,
        context: &Context<'_, A>,
        edits: Option<Edits<'_, A::Edge>>,
        options: &Options,
        work: &mut Work,
        peers: Option<&mut dyn Team<A, I>>,
    ) -> Result<(), Error> {
        let Tables { layout, tables, active } = tables;
        let outcome = guard(A::FIELD, || {
            lay_out::<A, I>(layout, context, edits)?;
            let len = layout.len(context.graph.bare());
            let count = if Field::<A, I>::PER_SOURCE { len } else { 1 };
            // The tables of absent sources are empty, and all together take less than a few full ones.
            let filled = count.min(context.graph.node_count() + 32);
            let spare = spare_bytes::<A, I>(filled, len, context, options)?;
            tables.resize_with(count, Table::default);
            self.ledgers.resize_with(count, Ledger::default);

            let relisted = layout.relisted.as_ref().map(|links| &links.edges[..]);
            let edits = edits.map(|edits| Edits { edges: relisted.unwrap_or(edits.edges), ..edits });
            let task = Task { setting: Setting { context, layout }, edits, options, spare };
            if Field::<A, I>::PER_SOURCE {
                return sources::settle(&task, (tables, &mut self.ledgers), &mut self.lanes, work);
            }
            active.push(0);
            table::settle(&task, (0, &mut tables[0], &mut self.ledgers[0]), &mut self.workspace, work, peers)
        });
        if Field::<A, I>::PER_SOURCE {
            active.extend(sources::take_active(&mut self.lanes));
        }
        self.sight = context.observer.sight();
        outcome
    }

    /// Forgets the last update, which can then no longer be undone.
    #[inline]
    pub fn commit(&mut self, tables: &mut TablesOf<A, I>) {
        for index in tables.active.drain(..) {
            let Table { store, own } = &mut tables.tables[index as usize];
            if Field::<A, I>::PER_SOURCE {
                // Sooner or later each table has a long log, and it may not be run on again for a long time.
                store.release();
            }
            store.commit();
            self.ledgers[index as usize].commit(own);
        }
        tables.layout.commit();
        self.committed = (tables.tables.len(), self.sight);
    }

    /// Returns to the state at the last commit.
    #[inline(never)]
    pub fn undo(&mut self, tables: &mut TablesOf<A, I>) {
        if !tables.active.is_empty() {
            (self.workspace, self.lanes) = Default::default();
        }
        for index in tables.active.drain(..) {
            let Table { store, own } = &mut tables.tables[index as usize];
            store.undo();
            if Field::<A, I>::PER_SOURCE {
                store.release();
            }
            self.ledgers[index as usize].undo(own);
        }
        let (count, sight) = self.committed;
        tables.tables.truncate(count);
        self.ledgers.truncate(count);
        tables.layout.undo();
        self.sight = sight;
    }
}

/// The queues are empty between updates.
impl<A: Status<I>, const I: usize> Clone for Engine<A, I>
where
    StepOf<A, I>: Clone,
{
    fn clone(&self) -> Self {
        Self {
            ledgers: self.ledgers.clone(),
            sight: self.sight,
            committed: self.committed,
            ..Self::default()
        }
    }
}
