//! What saved graphs and queries share: their version, refusals, and long sequences that are written and read
//! without a copy of the whole.

use std::cell::RefCell;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, DeserializeSeed, SeqAccess, Visitor};
use serde::ser::SerializeSeq;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::node::NodeId;

/// The first field of a saved graph or query. Reading it refuses a form after `LATEST`.
pub(crate) struct Format<const LATEST: u32>(pub u32);

impl<const LATEST: u32> Serialize for Format<LATEST> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de, const LATEST: u32> Deserialize<'de> for Format<LATEST> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u32::deserialize(deserializer)? {
            known if (1..=LATEST).contains(&known) => Ok(Self(known)),
            other => Err(de::Error::custom(format_args!(
                "saved in format {other}, and this release reads formats up to {LATEST}"
            ))),
        }
    }
}

/// Refuses saved data that does not hold together.
pub(crate) fn require<E: de::Error>(holds: bool, what: &str) -> Result<(), E> {
    if holds { Ok(()) } else { Err(damaged(what)) }
}

pub(crate) fn damaged<E: de::Error>(what: &str) -> E {
    E::custom(format_args!("damaged data: {what}"))
}

/// The numbers in one byte string of [`Words`].
const CHUNK: usize = 1 << 14;

/// Writes, once, the `len` items of an iterator as a sequence.
pub(crate) struct Sequence<I> {
    len: usize,
    items: RefCell<I>,
}

impl<I: Iterator> Sequence<I> {
    pub fn new(len: usize, items: I) -> Self {
        Self { len, items: RefCell::new(items) }
    }
}

impl<I: Iterator<Item: Serialize>> Serialize for Sequence<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut sequence = serializer.serialize_seq(Some(self.len))?;
        self.items.borrow_mut().try_for_each(|item| sequence.serialize_element(&item))?;
        sequence.end()
    }
}

/// Reads a sequence, and hands over each item as it comes. `each` may refuse one, with the reason.
pub(crate) fn read_each<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    deserializer: D,
    each: impl FnMut(T) -> Result<(), &'static str>,
) -> Result<(), D::Error> {
    struct Each<T, F>(F, PhantomData<T>);

    impl<'de, T: Deserialize<'de>, F: FnMut(T) -> Result<(), &'static str>> Visitor<'de> for Each<T, F> {
        type Value = ();

        fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
            formatter.write_str("a sequence")
        }

        fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
            while let Some(item) = items.next_element()? {
                self.0(item).or_else(|reason| require(false, reason))?;
            }
            Ok(())
        }
    }

    deserializer.deserialize_seq(Each(each, PhantomData))
}

/// Node numbers as a sequence of byte strings, four little-endian bytes each, which is far quicker than one by one.
pub(crate) struct Words(pub Vec<NodeId>);

impl Words {
    pub fn write(len: usize, mut words: impl Iterator<Item = NodeId>) -> impl Serialize {
        let chunks = std::iter::repeat_with(move || {
            let mut bytes = Vec::with_capacity(4 * CHUNK.min(len));
            words.by_ref().take(CHUNK).for_each(|word| bytes.extend(word.0.to_le_bytes()));
            Bytes(bytes)
        });
        Sequence::new(len.div_ceil(CHUNK), chunks.take(len.div_ceil(CHUNK)))
    }
}

struct Bytes(Vec<u8>);

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

impl<'de> Deserialize<'de> for Words {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Words {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a sequence of byte strings")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut chunks: A) -> Result<Self, A::Error> {
        while chunks.next_element_seed(Append(&mut self.0))?.is_some() {}
        Ok(self)
    }
}

struct Append<'a>(&'a mut Vec<NodeId>);

impl<'de> DeserializeSeed<'de> for Append<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_bytes(self)
    }
}

impl<'de> Visitor<'de> for Append<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("four bytes for each number")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<(), E> {
        let (words, []) = bytes.as_chunks() else { return Err(E::invalid_length(bytes.len(), &self)) };
        crate::memory::reserve(self.0, words.len());
        self.0.extend(words.iter().map(|&word| NodeId(u32::from_le_bytes(word))));
        Ok(())
    }

    /// Formats without byte strings write them as numbers.
    fn visit_seq<A: SeqAccess<'de>>(self, bytes: A) -> Result<(), A::Error> {
        self.visit_bytes(&Vec::deserialize(de::value::SeqAccessDeserializer::new(bytes))?)
    }
}
