//! One field of a query through serde: its layout, and its variables with their stamps.

use serde::de::{self, DeserializeOwned, SeqAccess};
use serde::ser::SerializeTuple;
use serde::{Deserialize, Deserializer, Serialize};

use super::{Sequence, read_each, require};
use crate::engine::Table;
use crate::engine::field::Tables;
use crate::engine::store::{Cells, Mark, NONE, Rule};
use crate::memory::reserve;
use crate::model::method::{Field, StepOf};
use crate::model::{Links, Status};
use crate::step::{Step, Timeline};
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
struct SavedTable<Variables, Order, Step> {
    rule: Rule,
    clock: u64,
    full_cost: u64,
    full_size: u64,
    broken: Option<((u32, u32), u64)>,
    variables: Variables,
    order: Order,
    step: Step,
}

/// A variable's value, the times of its first and last change, and its witness's slot.
type Variable<V> = Option<(V, u64, u64, Option<u32>)>;

pub(super) fn write_field<A: Status<I, Value: Serialize>, const I: usize, S: SerializeTuple>(
    column: &Column<A, I>,
    tuple: &mut S,
) -> Result<(), S::Error>
where
    StepOf<A, I>: Serialize,
{
    let Tables { layout, tables, .. } = column.tables();
    let saved = tables.iter().map(|Table { store, step, .. }| {
        let Cells { ref values, ref marks, ref firsts, rule, full_cost, full_size, broken, .. } = store.cells;
        let variables = (0..values.len()).map(move |slot| {
            let (mark, first) = (marks[slot], firsts.get(slot).copied().unwrap_or(0));
            store
                .cells
                .get(slot)
                .map(|value| (value, first, mark.stamp, Some(mark.witness).filter(|&slot| slot != NONE)))
        });
        let variables = Sequence::new(values.len(), variables);
        SavedTable {
            rule,
            clock: store.clock,
            full_cost,
            full_size,
            broken,
            variables,
            order: &step.order,
            step: &step.own,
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

type OwnedTable<A, const I: usize> = SavedTable<Variables<A, I>, Timeline, StepOf<A, I>>;
type OwnedField<A, const I: usize> =
    SavedField<Vec<Vec<usize>>, Vec<Option<(NodeId, NodeId)>>, Graph, Vec<OwnedTable<A, I>>>;

pub(super) fn read_field<'de, A: Status<I, Value: DeserializeOwned>, const I: usize, S: SeqAccess<'de>>(
    column: &mut Column<A, I>,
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
        let Cells { values, present, .. } = &table.variables.0;
        let edges = if Field::<A, I>::PER_EDGE { values.len() } else { 0 };
        values.len().is_multiple_of(keys)
            && (!Field::<A, I>::PER_SOURCE || values.len() <= saved.tables.len())
            && saved.edges.len() == edges
            && saved.edges.iter().enumerate().all(|(slot, edge)| edge.is_some() == present.get(slot))
    };
    let shaped = Field::<A, I>::PER_SOURCE || saved.tables.len() == 1;
    require(shaped && saved.tables.iter().all(fits), "the variables do not have the field's shape")?;

    let mut field = Box::<Tables<A, I>>::default();
    (field.layout.kind, field.layout.listed) = (saved.kind, saved.listed);
    field.layout.set_keys(saved.reads);
    field.layout.edges = saved.edges.iter().copied().collect();
    let is_found = |(slot, edge): (usize, &Option<(NodeId, NodeId)>)| {
        edge.is_none_or(|(tail, head)| field.layout.edges.slot(saved.kind.ends(tail, head)) == Some(slot))
    };
    require(saved.edges.iter().enumerate().all(is_found), "an edge is repeated or reversed")?;
    field.tables = saved.tables.into_iter().map(read_table::<A, I, _>).collect::<Result<_, _>>()?;
    column.tables = Some(field);
    Ok(())
}

/// Refuses a field whose keys are not those that the algorithm gives for these parameters.
pub(super) fn check_keys<A: Status<I>, const I: usize, E: de::Error>(
    column: &Column<A, I>,
    params: &A::Params,
) -> Result<(), E> {
    let saved = &column.tables().layout.reads;
    let keys = || if Field::<A, I>::PER_KEY { A::keys(params) } else { 1 };
    let reads =
        |key| if Field::<A, I>::PER_KEY && Field::<A, I>::UPDATE { A::reads(params, key) } else { vec![key] };
    let agree =
        || Ok(saved.len() == keys() && saved.iter().enumerate().all(|(key, saved)| *saved == reads(key)));
    require(
        crate::settling::guard(A::FIELD, agree).map_err(E::custom)?,
        "the keys are not those of the parameters",
    )
}

fn read_table<A: Status<I>, const I: usize, E: de::Error>(saved: OwnedTable<A, I>) -> Result<Table<A, I>, E> {
    let SavedTable {
        rule,
        clock,
        full_cost,
        full_size,
        broken,
        variables: Variables(mut cells),
        order,
        step,
    } = saved;
    let len = cells.values.len();
    let allowed = match rule {
        Rule::Rank => Field::<A, I>::BEST_FIRST,
        Rule::Tree => A::UNBOUNDED,
        Rule::Span => Field::<A, I>::ORDERED && !Field::<A, I>::TOPOLOGICAL,
        Rule::Plain => {
            !Field::<A, I>::ORDERED || Field::<A, I>::TOPOLOGICAL || Field::<A, I>::PER_SOURCE && len == 0
        }
    };
    require(
        allowed && (rule == Rule::Span || cells.firsts.is_empty()),
        "the stamps are not those of the field's step",
    )?;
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
    let mut stamps = cells.marks.iter().map(|mark| &mark.stamp).chain(&cells.firsts);
    require(stamps.all(|&stamp| stamp <= clock), "a stamp lies in the future")?;
    let debt = broken.map_or(0, |(_, debt)| debt);
    require(clock <= MAX_CLOCK && full_cost.max(full_size).max(debt) <= MAX_COST, "a counter is too large")?;

    if rule == Rule::Span {
        cells.firsts.resize(len, 0);
    }
    let mut table = Table::<A, I>::default();
    table.store.cells = Cells { rule, full_cost, full_size, broken, ..cells };
    (table.store.clock, table.step.order, table.step.own) = (clock, order, step);
    table.commit();
    Ok(table)
}

/// A table's variables, read straight into its cells. `firsts` ends at the last one that is not 0.
struct Variables<A: Status<I>, const I: usize>(Cells<A::Value>);

impl<'de, A: Status<I, Value: Deserialize<'de>>, const I: usize> Deserialize<'de> for Variables<A, I> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut cells = Cells::default();
        let Cells { values, marks, firsts, present, .. } = &mut cells;
        read_each(deserializer, |variable: Variable<A::Value>| {
            let slot = values.len();
            present.set(slot, variable.is_some());
            let (value, first, stamp, witness) = variable.unwrap_or_else(|| (A::start(), 0, 0, None));
            reserve(values, 1);
            values.push(value);
            reserve(marks, 1);
            marks.push(Mark::new(stamp, witness.unwrap_or(NONE)));
            if first != 0 {
                reserve(firsts, slot + 1 - firsts.len());
                firsts.resize(slot, 0);
                firsts.push(first);
            }
            if slot < NONE as usize { Ok(()) } else { Err("too many variables") }
        })?;
        // As much room to grow as after a run, which matters where there is a table for each source.
        let room = values.len() + values.len() / 4;
        values.shrink_to(room);
        marks.shrink_to(room);
        firsts.shrink_to(room);
        Ok(Self(cells))
    }
}
