//! One field of a query through serde: its layout, and its variables with their stamps.

use serde::de::{self, DeserializeOwned, SeqAccess};
use serde::ser::SerializeTuple;
use serde::{Deserialize, Deserializer, Serialize};

use crate::engine::budget::LastRun;
use crate::engine::field::Engine;
use crate::engine::ledger::Ledger;
use crate::engine::promise::Promise;
use crate::engine::rule::{OwnedRule, Rule};
use crate::guard::guard;
use crate::memory::reserve;
use crate::model::field::{Field, StepOf, TableOf};
use crate::model::sight::Sight;
use crate::model::step::Step;
use crate::model::{Links, Status};
use crate::serial::{Sequence, damaged, read_each, require};
use crate::state::cells::{Cells, Mark, NONE};
use crate::state::meter::Effort;
use crate::state::tables::{Table, Tables};
use crate::timeline::Timeline;
use crate::{Column, Graph, Kind, NodeId};

/// Counters above these are refused, since the engine's sums could overflow. No real one comes near.
const MAX_CLOCK: u64 = 1 << 63;
const MAX_COST: u64 = 1 << 56;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Field")]
struct SavedField<Reads, Edges, Listed, Tables> {
    kind: Kind,
    /// For each key, the keys that it reads.
    reads: Reads,
    /// For a field per edge: the edge that has each slot, if any does.
    edges: Edges,
    listed: Option<Listed>,
    tables: Tables,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Table")]
struct SavedTable<Rule, Variables, Order, Step> {
    rule: Rule,
    clock: u64,
    full_cost: u64,
    full_size: u64,
    broken: Option<((u32, u32), u64)>,
    variables: Variables,
    order: Order,
    step: Step,
}

/// A variable's value, the times at which its last change began and ended, and its witness's slot.
type Variable<V> = Option<(V, u64, u64, Option<u32>)>;

pub(super) fn write_field<A: Status<I, Value: Serialize>, const I: usize, S: SerializeTuple>(
    column: &Column<A, I>,
    engine: &Engine<A, I>,
    tuple: &mut S,
) -> Result<(), S::Error>
where
    StepOf<A, I>: Serialize,
{
    let Tables { layout, tables, .. } = column.tables();
    let saved = tables.iter().zip(&engine.ledgers).map(|(Table { store, own }, ledger)| {
        let (cells, Ledger { rule, order, promise, last_run, .. }) = (&store.cells, ledger);
        let variables = cells.marks.iter().enumerate().map(|(slot, mark)| {
            let witness = Some(mark.witness).filter(|&slot| slot != NONE);
            cells.get(slot).map(|value| (value, rule.first(slot), mark.stamp, witness))
        });
        SavedTable {
            rule: rule.save(store),
            clock: store.clock,
            full_cost: last_run.effort.cost,
            full_size: last_run.size,
            broken: promise.culprit.map(|culprit| (culprit, promise.debt)),
            variables: Sequence::new(cells.values.len(), variables),
            order,
            step: own,
        }
    });
    // An update that was undone can leave spare slots past the table's end.
    let slots = if Field::<A, I>::PER_EDGE { tables[0].store.cells.values.len() } else { 0 };
    let edges = (0..slots).map(|slot| tables[0].store.cells.get(slot).map(|_| layout.edges.ends[slot]));
    tuple.serialize_element(&SavedField {
        kind: layout.kind,
        reads: &layout.reads,
        edges: Sequence::new(slots, edges),
        listed: layout.listed.as_ref(),
        tables: Sequence::new(tables.len(), saved),
    })
}

type OwnedTable<A, const I: usize> =
    SavedTable<OwnedRule<<A as Status<I>>::Value>, Variables<A, I>, Timeline, StepOf<A, I>>;
type OwnedField<A, const I: usize> =
    SavedField<Vec<Vec<usize>>, Vec<Option<(NodeId, NodeId)>>, Graph, Vec<OwnedTable<A, I>>>;

pub(super) fn read_field<'de, A: Status<I, Value: DeserializeOwned>, const I: usize, S: SeqAccess<'de>>(
    column: &mut Column<A, I>,
    engine: &mut Engine<A, I>,
    tuple: &mut S,
) -> Result<(), S::Error>
where
    StepOf<A, I>: DeserializeOwned,
{
    let saved: OwnedField<A, I> = tuple.next_element()?.ok_or_else(|| de::Error::missing_field(A::FIELD))?;
    let keys = saved.reads.len();
    require(saved.reads.iter().flatten().all(|&key| key < keys), "a key is out of range")?;
    require(
        saved.listed.as_ref().map(|listed| listed.view().kind())
            == (A::FROM == Links::Listed).then_some(Kind::Directed),
        "the inputs are not those of the field",
    )?;
    let fits = |table: &OwnedTable<A, I>| {
        let Cells { values, present, .. } = &table.variables.cells;
        let edges = if Field::<A, I>::PER_EDGE { values.len() } else { 0 };
        values.len().is_multiple_of(keys)
            && (!Field::<A, I>::PER_SOURCE || values.len() <= saved.tables.len())
            && saved.edges.len() == edges
            && saved.edges.iter().enumerate().all(|(slot, edge)| edge.is_some() == present.get(slot))
    };
    let shaped = Field::<A, I>::PER_SOURCE || saved.tables.len() == 1;
    require(shaped && saved.tables.iter().all(fits), "the variables do not have the field's shape")?;

    let mut field = Box::new(Tables::new(Field::<A, I>::PER, A::FROM));
    (field.layout.kind, field.layout.listed) = (saved.kind, saved.listed);
    field.layout.set_keys(saved.reads);
    field.layout.edges = saved.edges.iter().copied().collect();
    let is_found = |(slot, edge): (usize, &Option<(NodeId, NodeId)>)| {
        edge.is_none_or(|(tail, head)| field.layout.edges.slot(saved.kind.ends(tail, head)) == Some(slot))
    };
    require(saved.edges.iter().enumerate().all(is_found), "an edge is repeated or reversed")?;
    (field.tables, engine.ledgers) =
        saved.tables.into_iter().map(read_table::<A, I, _>).collect::<Result<_, _>>()?;
    column.tables = Some(field);
    Ok(())
}

/// What format 2 adds for each field. It follows all the fields, which so read the same in both formats.
#[derive(Serialize, Deserialize)]
pub(super) struct Notes {
    /// What the field's functions have read.
    sight: u32,
    /// For each table, the work of its last run from scratch.
    full_work: Vec<u64>,
}

impl Notes {
    pub fn of<A: Status<I>, const I: usize>(engine: &Engine<A, I>) -> Self {
        Self {
            sight: engine.sight.0,
            full_work: engine.ledgers.iter().map(|it| it.last_run.effort.work).collect(),
        }
    }
}

/// Makes a field that has been read ready for updates. Without notes, its functions may have read anything.
pub(super) fn complete<A: Status<I>, const I: usize, E: de::Error>(
    column: &mut Column<A, I>,
    engine: &mut Engine<A, I>,
    notes: Option<&Notes>,
) -> Result<(), E> {
    engine.sight = notes.map_or(Sight::ALL, |notes| Sight(notes.sight));
    if let Some(Notes { full_work, .. }) = notes {
        require(full_work.len() == engine.ledgers.len(), "the notes are not those of the fields")?;
        require(full_work.iter().all(|&work| work <= MAX_COST), "a counter is too large")?;
        engine
            .ledgers
            .iter_mut()
            .zip(full_work)
            .for_each(|(ledger, &work)| ledger.last_run.effort.work = work);
    }
    let tables = column.tables.iter_mut().flat_map(|field| &mut field.tables);
    tables.zip(&mut engine.ledgers).for_each(|(table, ledger)| ledger.commit(&mut table.own));
    Ok(())
}

/// Refuses a field whose keys are not those that the algorithm gives for these parameters.
pub(super) fn check_keys<A: Status<I>, const I: usize, E: de::Error>(
    column: &Column<A, I>,
    params: &A::Params,
) -> Result<(), E> {
    let saved = &column.tables().layout.reads;
    let agree = || Ok(Field::<A, I>::reads(params).eq(saved.iter().cloned()));
    require(guard(A::FIELD, agree).map_err(E::custom)?, "the keys are not those of the parameters")
}

fn read_table<A: Status<I>, const I: usize, E: de::Error>(
    saved: OwnedTable<A, I>,
) -> Result<(TableOf<A, I>, Ledger<A, I>), E> {
    let SavedTable { rule, clock, full_cost, full_size, broken, variables, order, step } = saved;
    let Variables { cells, firsts } = variables;
    let len = cells.values.len();
    let ordered = if Field::<A, I>::TOPOLOGICAL { len } else { 0 };
    require(
        order.iter().count() == ordered && order.iter().all(|slot| slot < len),
        "the order is not one of the field's variables",
    )?;

    let witnesses = cells.marks.iter().map(|mark| mark.witness).filter(|&slot| slot != NONE);
    let anchors = cells.values.iter().filter_map(StepOf::<A, I>::anchor).map(|node| node.0);
    let breach = broken.into_iter().flat_map(|((from, to), _)| [from, to]);
    require(
        witnesses.chain(anchors).chain(breach).all(|slot| (slot as usize) < len),
        "a slot is out of range",
    )?;
    let mut stamps = cells.marks.iter().map(|mark| &mark.stamp).chain(&firsts);
    require(stamps.all(|&stamp| stamp <= clock), "a stamp lies in the future")?;
    let debt = broken.map_or(0, |(_, debt)| debt);
    require(clock <= MAX_CLOCK && full_cost.max(full_size).max(debt) <= MAX_COST, "a counter is too large")?;

    let (mut table, mut ledger) = (TableOf::<A, I>::default(), Ledger::default());
    (table.store.cells, table.store.clock, table.own) = (cells, clock, step);
    let (rule, is_broken) = Rule::restore(rule, firsts, &mut table.store).map_err(damaged)?;
    let culprit = broken.map(|(culprit, _)| culprit).filter(|_| is_broken);
    (ledger.rule, ledger.order) = (rule, order);
    ledger.promise = Promise { broken: is_broken, culprit, debt };
    // The work is a guess, until the field's notes give it.
    let (effort, is_void) =
        (Effort { cost: full_cost, work: full_cost / 4 }, !ledger.rule.is_sound(&table.store.cells));
    ledger.last_run = LastRun { effort, size: full_size, is_void };
    table.store.commit();
    Ok((table, ledger))
}

/// A table's variables, read straight into its cells.
struct Variables<A: Status<I>, const I: usize> {
    cells: Cells<A::Value>,
    /// When each one's last change began. It ends at the last that is not 0.
    firsts: Vec<u64>,
}

impl<'de, A: Status<I, Value: Deserialize<'de>>, const I: usize> Deserialize<'de> for Variables<A, I> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (mut cells, mut firsts) = (Cells::default(), Vec::new());
        let Cells { values, marks, present } = &mut cells;
        read_each(deserializer, |variable: Variable<A::Value>| {
            let slot = values.len();
            present.set(slot, variable.is_some());
            let (value, first, stamp, witness) = variable.unwrap_or_else(|| (A::start(), 0, 0, None));
            reserve(values, 1);
            values.push(value);
            reserve(marks, 1);
            marks.push(Mark::new(stamp, witness.unwrap_or(NONE)));
            if first != 0 {
                let more = slot + 1 - firsts.len();
                reserve(&mut firsts, more);
                firsts.resize(slot, 0);
                firsts.push(first);
            }
            if slot < NONE as usize { Ok(()) } else { Err("too many variables") }
        })?;
        // As much room to grow as after a run.
        let room = values.len() + Field::<A, I>::room_to_grow(values.len());
        values.shrink_to(room);
        marks.shrink_to(room);
        firsts.shrink_to(room);
        Ok(Self { cells, firsts })
    }
}
