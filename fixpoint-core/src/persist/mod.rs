//! Graphs and queries through serde, so that nothing is computed again after a restart.
//!
//! What is written does not depend on how memory is laid out. docs/checkpoints.md describes it, and it can change
//! only together with [`FORMAT`] and a reader for the old form.

mod field;
mod query;
mod sequence;

pub use query::Storable;
pub(crate) use sequence::{Sequence, Words, read_each};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

const FORMAT: u32 = 1;

/// The first field of a saved graph or query. Reading it refuses a form that this release does not know.
pub(crate) struct Format;

impl Serialize for Format {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        FORMAT.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Format {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u32::deserialize(deserializer)? {
            FORMAT => Ok(Self),
            other => Err(de::Error::custom(format_args!(
                "saved in format {other}, and this release reads format {FORMAT}"
            ))),
        }
    }
}

/// Refuses saved data that does not hold together.
pub(crate) fn require<E: de::Error>(holds: bool, what: &str) -> Result<(), E> {
    if holds { Ok(()) } else { Err(E::custom(format_args!("damaged data: {what}"))) }
}
