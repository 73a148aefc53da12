//! A query through serde: its sources, its parameters, and its fields.

use std::convert::Infallible;
use std::fmt;
use std::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{self, DeserializeOwned, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeTuple;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::field::{Notes, check_keys, complete, read_field, write_field};
use crate::graph::Version;
use crate::model::count::{self, Sealed, Stored, StoredVisitor};
use crate::model::field::StepOf;
use crate::model::{Status, Storable};
use crate::query::engines::Engines;
use crate::serial::{Format, require};
use crate::{Fixpoint, Options, Query, Sources, Work};

const FORMAT: u32 = 2;
const MEMBERS: &[&str] = &["format", "algorithm", "version", "sources", "params", "fields", "notes"];

#[derive(Serialize, Deserialize)]
#[serde(rename = "Query")]
struct Saved<Name, Sources, Params, Fields> {
    format: Format<FORMAT>,
    algorithm: Name,
    version: Version,
    sources: Sources,
    params: Params,
    fields: Fields,
    /// One for each field. Format 1 ends before this.
    #[serde(default)]
    notes: Vec<Notes>,
}

type Owned<A> = Saved<Named<A>, Sources, <A as Fixpoint>::Params, Reading<A>>;

impl<A: Fixpoint<Params: Serialize, Count: Storable<A>>> Serialize for Query<A> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (Self { version, sources, params, .. }, mut notes) = (self, Noting(self, Vec::new()));
        let Ok(()) = A::Count::each(&mut notes);
        let (format, fields, notes) = (Format(FORMAT), Writing(self), notes.1);
        Saved { format, algorithm: A::NAME, version: *version, sources, params, fields, notes }
            .serialize(serializer)
    }
}

/// A restored query has the default [`Options`], lists no changes, and has nothing to undo.
impl<'de, A: Fixpoint<Params: Deserialize<'de>, Count: Storable<A>>> Deserialize<'de> for Query<A> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Saved { format, version, sources, params, fields: Reading(fields, engines), notes, .. } =
            deserializer.deserialize_struct("Query", MEMBERS, Members::<A>(PhantomData))?;
        require(format.0 == 1 || notes.len() == A::Count::COUNT, "the notes are not those of the fields")?;
        let (options, work) = (Options::new(), Work::default());
        let (revision, previous) = (Version::fresh(), None);
        let mut query = Self { fields, engines, params, sources, options, version, work, revision, previous };
        A::Count::each(&mut Restoring(&mut query, &notes, PhantomData))?;
        Ok(query)
    }
}

/// Reads a query's members. In a form without names, its format says how many there are.
struct Members<A>(PhantomData<A>);

impl<'de, A: Fixpoint<Params: Deserialize<'de>, Count: Storable<A>>> Visitor<'de> for Members<A> {
    type Value = Owned<A>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "a query of `{}`", A::NAME)
    }

    fn visit_map<M: MapAccess<'de>>(self, members: M) -> Result<Owned<A>, M::Error> {
        Saved::deserialize(MapAccessDeserializer::new(members))
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut members: S) -> Result<Owned<A>, S::Error> {
        fn next<'de, T: Deserialize<'de>, S: SeqAccess<'de>>(
            members: &mut S,
            index: usize,
        ) -> Result<T, S::Error> {
            members.next_element()?.ok_or_else(|| de::Error::missing_field(MEMBERS[index]))
        }
        let members = &mut members;
        let format: Format<FORMAT> = next(members, 0)?;
        Ok(Saved {
            algorithm: next(members, 1)?,
            version: next(members, 2)?,
            sources: next(members, 3)?,
            params: next(members, 4)?,
            fields: next(members, 5)?,
            notes: if format.0 > 1 { next(members, 6)? } else { Vec::new() },
            format,
        })
    }
}

/// Collects each field's notes.
struct Noting<'a, A: Fixpoint>(&'a Query<A>, Vec<Notes>);

impl<A: Fixpoint> count::Visitor<A> for Noting<'_, A> {
    type Error = Infallible;

    fn visit<const I: usize>(&mut self) -> Result<(), Infallible>
    where
        A: Status<I>,
    {
        self.1.push(Notes::of(self.0.engines.get::<A, I>()));
        Ok(())
    }
}

/// Holds each field against the parameters, and gives it its notes.
struct Restoring<'a, A: Fixpoint, E>(&'a mut Query<A>, &'a [Notes], PhantomData<E>);

impl<A: Fixpoint, E: de::Error> count::Visitor<A> for Restoring<'_, A, E> {
    type Error = E;

    fn visit<const I: usize>(&mut self) -> Result<(), E>
    where
        A: Status<I>,
    {
        let Self(query, notes, _) = self;
        complete(A::column_mut(&mut query.fields), query.engines.get_mut(), notes.get(I))?;
        check_keys(A::column(&query.fields), &query.params)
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

struct Writing<'a, A: Fixpoint>(&'a Query<A>);

impl<A: Fixpoint<Count: Storable<A>>> Serialize for Writing<'_, A> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tuple = serializer.serialize_tuple(A::Count::COUNT)?;
        A::Count::each_stored(&mut Writer(self.0, &mut tuple))?;
        tuple.end()
    }
}

struct Writer<'a, A: Fixpoint, S>(&'a Query<A>, &'a mut S);

impl<A: Fixpoint, S: SerializeTuple> StoredVisitor<A> for Writer<'_, A, S> {
    type Error = S::Error;

    fn visit<const I: usize>(&mut self) -> Result<(), S::Error>
    where
        A: Status<I, Value: Serialize + DeserializeOwned>,
        StepOf<A, I>: Serialize + DeserializeOwned,
    {
        write_field(A::column(&self.0.fields), self.0.engines.get(), self.1)
    }
}

struct Reading<A: Fixpoint>(A::Fields, Engines);

impl<'de, A: Fixpoint<Count: Storable<A>>> Deserialize<'de> for Reading<A> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(A::Count::COUNT, Self(A::Fields::default(), Engines::default()))
    }
}

impl<'de, A: Fixpoint<Count: Storable<A>>> Visitor<'de> for Reading<A> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "the fields of `{}`", A::NAME)
    }

    fn visit_seq<S: SeqAccess<'de>>(mut self, tuple: S) -> Result<Self, S::Error> {
        A::Count::each_stored(&mut Reader(&mut self, tuple, PhantomData))?;
        Ok(self)
    }
}

struct Reader<'a, 'de, A: Fixpoint, S>(&'a mut Reading<A>, S, PhantomData<&'de ()>);

impl<'de, A: Fixpoint, S: SeqAccess<'de>> StoredVisitor<A> for Reader<'_, 'de, A, S> {
    type Error = S::Error;

    fn visit<const I: usize>(&mut self) -> Result<(), S::Error>
    where
        A: Status<I, Value: Serialize + DeserializeOwned>,
        StepOf<A, I>: Serialize + DeserializeOwned,
    {
        let Reading(fields, engines) = self.0;
        read_field(A::column_mut(fields), engines.get_mut(), &mut self.1)
    }
}
