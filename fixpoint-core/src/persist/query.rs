//! A query through serde: its sources, its parameters, and each field's variables with their stamps.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, DeserializeOwned, SeqAccess, Visitor};
use serde::ser::SerializeTuple;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Format, Sequence, require};
use crate::engine::Table;
use crate::engine::field::Tables;
use crate::engine::store::{Cells, Mark, NONE, Rule};
use crate::graph::Version;
use crate::model::count::for_each_count;
use crate::model::method::{Field, StepOf};
use crate::model::{Count, Links, Status};
use crate::step::Timeline;
use crate::{Column, Fixpoint, Graph, Kind, NodeId, Options, Query, Sources, Work};

/// Holds for an algorithm's [`Count`] when serde can write and read the values of all its fields, and the state of
/// any step of its own. A [`Query`] is then `Serialize` and `Deserialize`, provided that its parameters are.
#[diagnostic::on_unimplemented(
    message = "a query of `{A}` cannot be saved",
    note = "derive `Serialize` and `Deserialize` for the type of each field, and for any step of its own"
)]
pub trait Storable<A: Fixpoint>: Sealed<A> {}

pub trait Sealed<A: Fixpoint> {
    fn write<S: SerializeTuple>(fields: &A::Fields, tuple: &mut S) -> Result<(), S::Error>;
    fn read<'de, S: SeqAccess<'de>>(fields: &mut A::Fields, tuple: &mut S) -> Result<(), S::Error>;
}

macro_rules! storable {
    ($count:literal: $($index:literal)*) => {
        impl<A: Fixpoint> Storable<A> for Count<$count> where Self: Sealed<A> {}

        impl<A: $(Status<$index> +)*> Sealed<A> for Count<$count>
        where
            $(
                <A as Status<$index>>::Value: Serialize + DeserializeOwned,
                StepOf<A, $index>: Serialize + DeserializeOwned,
            )*
        {
            fn write<S: SerializeTuple>(fields: &A::Fields, tuple: &mut S) -> Result<(), S::Error> {
                $(write_field(<A as Status<$index>>::column(fields), tuple)?;)*
                Ok(())
            }

            fn read<'de, S: SeqAccess<'de>>(fields: &mut A::Fields, tuple: &mut S) -> Result<(), S::Error> {
                $(read_field(<A as Status<$index>>::column_mut(fields), tuple)?;)*
                Ok(())
            }
        }
    };
}

for_each_count!(storable);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Query")]
struct Saved<Name, Sources, Params, Fields> {
    format: Format,
    algorithm: Name,
    version: Version,
    sources: Sources,
    params: Params,
    fields: Fields,
}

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

impl<A: Fixpoint<Params: Serialize, Count: Storable<A>>> Serialize for Query<A> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { version, sources, params, .. } = self;
        let fields = Writing::<A>(&self.fields);
        Saved { format: Format, algorithm: A::NAME, version: *version, sources, params, fields }
            .serialize(serializer)
    }
}

/// A restored query has the default [`Options`], lists no changes, and has nothing to undo.
impl<'de, A: Fixpoint<Params: Deserialize<'de>, Count: Storable<A>>> Deserialize<'de> for Query<A> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Saved { version, sources, params, fields: Reading(fields), .. } =
            Saved::<Named<A>, Sources, A::Params, Reading<A>>::deserialize(deserializer)?;
        Ok(Self {
            fields,
            params,
            sources,
            options: Options::new(),
            version,
            work: Work::default(),
            previous: None,
        })
    }
}

/// Reading this refuses another algorithm's name.
struct Named<A>(PhantomData<A>);

impl<'de, A: Fixpoint> Deserialize<'de> for Named<A> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match String::deserialize(deserializer)? {
            name if name == A::NAME => Ok(Self(PhantomData)),
            name => {
                Err(de::Error::custom(format_args!("saved by the algorithm {name:?}, not by {:?}", A::NAME)))
            }
        }
    }
}

struct Writing<'a, A: Fixpoint>(&'a A::Fields);

impl<A: Fixpoint<Count: Storable<A>>> Serialize for Writing<'_, A> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tuple = serializer.serialize_tuple(<A::Count as crate::model::count::Sealed<A>>::COUNT)?;
        A::Count::write(self.0, &mut tuple)?;
        tuple.end()
    }
}

struct Reading<A: Fixpoint>(A::Fields);

impl<'de, A: Fixpoint<Count: Storable<A>>> Deserialize<'de> for Reading<A> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(
            <A::Count as crate::model::count::Sealed<A>>::COUNT,
            Self(A::Fields::default()),
        )
    }
}

impl<'de, A: Fixpoint<Count: Storable<A>>> Visitor<'de> for Reading<A> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "the fields of `{}`", A::NAME)
    }

    fn visit_seq<S: SeqAccess<'de>>(mut self, mut tuple: S) -> Result<Self, S::Error> {
        A::Count::read(&mut self.0, &mut tuple).map(|()| self)
    }
}

fn write_field<A: Status<I, Value: Serialize>, const I: usize, S: SerializeTuple>(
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
    let has_variable = |slot: usize| tables[0].store.cells.present.get(slot);
    let edges = layout.edges.ends.iter().enumerate().map(|(slot, ends)| has_variable(slot).then_some(ends));
    tuple.serialize_element(&SavedField {
        kind: layout.kind,
        reads: &layout.reads,
        edges: Sequence::new(layout.edges.ends.len(), edges),
        listed: layout.listed.as_ref(),
        tables: Sequence::new(tables.len(), saved),
    })
}

type OwnedTable<A, const I: usize> =
    SavedTable<Vec<Variable<<A as Status<I>>::Value>>, Timeline, StepOf<A, I>>;
type OwnedField<A, const I: usize> =
    SavedField<Vec<Vec<usize>>, Vec<Option<(NodeId, NodeId)>>, Graph, Vec<OwnedTable<A, I>>>;

fn read_field<'de, A: Status<I, Value: DeserializeOwned>, const I: usize, S: SeqAccess<'de>>(
    column: &mut Column<A, I>,
    tuple: &mut S,
) -> Result<(), S::Error>
where
    StepOf<A, I>: DeserializeOwned,
{
    let saved: OwnedField<A, I> = tuple.next_element()?.ok_or_else(|| de::Error::missing_field(A::FIELD))?;
    let keys = saved.reads.len();
    require(saved.reads.iter().flatten().all(|&key| key < keys), "a key is out of range")?;
    require(saved.listed.is_some() == (A::FROM == Links::Listed), "the inputs are not those of the field")?;
    let fits = |table: &OwnedTable<A, I>| {
        let len = table.variables.len();
        len.is_multiple_of(keys) && saved.edges.len() == if Field::<A, I>::PER_EDGE { len } else { 0 }
    };
    let shaped =
        (Field::<A, I>::PER_KEY || keys == 1) && (Field::<A, I>::PER_SOURCE || saved.tables.len() == 1);
    require(shaped && saved.tables.iter().all(fits), "the variables do not have the field's shape")?;

    let mut field = Box::<Tables<A, I>>::default();
    (field.layout.kind, field.layout.listed) = (saved.kind, saved.listed);
    field.layout.set_keys(saved.reads);
    field.layout.edges = saved.edges.into_iter().collect();
    field.tables = saved.tables.into_iter().map(read_table::<A, I, _>).collect::<Result<_, _>>()?;
    column.tables = Some(field);
    Ok(())
}

fn read_table<A: Status<I>, const I: usize, E: de::Error>(saved: OwnedTable<A, I>) -> Result<Table<A, I>, E> {
    let len = saved.variables.len();
    let allowed = match saved.rule {
        Rule::Rank => Field::<A, I>::BEST_FIRST,
        Rule::Tree => A::UNBOUNDED,
        Rule::Span => Field::<A, I>::ORDERED && !Field::<A, I>::TOPOLOGICAL,
        Rule::Plain => !Field::<A, I>::ORDERED || Field::<A, I>::TOPOLOGICAL || len == 0,
    };
    require(allowed, "the stamps are not those of the field's step")?;
    require(
        saved.broken.is_none_or(|((from, to), _)| (from.max(to) as usize) < len),
        "a slot is out of range",
    )?;

    let mut table = Table::<A, I>::default();
    table.store.restart(len, A::start(), saved.rule);
    let cells = &mut table.store.cells;
    for (slot, variable) in saved.variables.into_iter().enumerate() {
        let Some((value, first, stamp, witness)) = variable else { continue };
        require(witness.is_none_or(|witness| (witness as usize) < len), "a slot is out of range")?;
        require(first.max(stamp) <= saved.clock, "a stamp lies in the future")?;
        (cells.values[slot], cells.marks[slot]) = (value, Mark::new(stamp, witness.unwrap_or(NONE)));
        cells.present.set(slot, true);
        if let Some(own) = cells.firsts.get_mut(slot) {
            *own = first;
        }
    }
    (cells.full_cost, cells.full_size, cells.broken) = (saved.full_cost, saved.full_size, saved.broken);
    (table.store.clock, table.step.order, table.step.own) = (saved.clock, saved.order, saved.step);
    table.commit();
    Ok(table)
}
