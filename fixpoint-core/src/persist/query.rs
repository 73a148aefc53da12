//! A query through serde: its sources, its parameters, and its fields.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, DeserializeOwned, SeqAccess, Visitor};
use serde::ser::SerializeTuple;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Format;
use super::field::{check_keys, read_field, write_field};
use crate::graph::Version;
use crate::model::count::{self, for_each_count};
use crate::model::method::StepOf;
use crate::model::{Count, Status};
use crate::{Fixpoint, Options, Query, Sources, Work};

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
    fn check<E: de::Error>(fields: &A::Fields, params: &A::Params) -> Result<(), E>;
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

            fn check<E: de::Error>(fields: &A::Fields, params: &A::Params) -> Result<(), E> {
                $(check_keys(<A as Status<$index>>::column(fields), params)?;)*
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
        A::Count::check(&fields, &params)?;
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
        let mut tuple = serializer.serialize_tuple(<A::Count as count::Sealed<A>>::COUNT)?;
        A::Count::write(self.0, &mut tuple)?;
        tuple.end()
    }
}

struct Reading<A: Fixpoint>(A::Fields);

impl<'de, A: Fixpoint<Count: Storable<A>>> Deserialize<'de> for Reading<A> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(<A::Count as count::Sealed<A>>::COUNT, Self(A::Fields::default()))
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
