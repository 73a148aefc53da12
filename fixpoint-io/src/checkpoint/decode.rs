//! Reading postcard's wire format from a stream.
//!
//! Postcard's own reader drops the reason for which a type refuses its data, and keeps every byte string in memory.

use std::fmt::Display;
use std::io::Read;

use serde::de::{self, DeserializeOwned, DeserializeSeed, IntoDeserializer, Visitor};

use super::Fault;
use super::frame::BUFFER;
use crate::Cause;

/// How many items the sequences of one payload may have beyond the bytes that are left for them. Items such as `()`
/// take no bytes, so without a limit a wrong count of them would keep the reader busy for ever.
const EMPTY_ITEMS: u64 = 1 << 24;

/// Reads a value that takes exactly `len` bytes.
pub(super) fn decode<T: DeserializeOwned>(source: &mut dyn Read, len: u64) -> Result<T, Cause> {
    let mut decoder = Decoder { source, unread: len, buffer: Vec::new(), at: 0, spare_items: EMPTY_ITEMS };
    let value = T::deserialize(&mut decoder).map_err(|Refusal(cause)| *cause)?;
    match decoder.left() {
        0 => Ok(value),
        left => Err(Fault::Contents(format!("{left} bytes are left over")).into()),
    }
}

/// Boxed, so that results stay in registers.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
struct Refusal(Box<Cause>);

impl de::Error for Refusal {
    #[cold]
    fn custom<T: Display>(reason: T) -> Self {
        Self(Box::new(Fault::Contents(reason.to_string()).into()))
    }
}

type Outcome<T> = Result<T, Refusal>;

fn refuse<T>(reason: &str) -> Outcome<T> {
    Err(de::Error::custom(reason))
}

struct Decoder<'a> {
    source: &'a mut dyn Read,
    /// The bytes of the payload that have not reached the buffer.
    unread: u64,
    buffer: Vec<u8>,
    at: usize,
    spare_items: u64,
}

impl<'a> Decoder<'a> {
    fn left(&self) -> u64 {
        self.unread + (self.buffer.len() - self.at) as u64
    }

    #[inline(always)]
    fn take(&mut self, count: usize) -> Outcome<&[u8]> {
        if self.buffer.len() - self.at < count {
            self.refill(count)?;
        }
        self.at += count;
        Ok(&self.buffer[self.at - count..self.at])
    }

    #[cold]
    fn refill(&mut self, count: usize) -> Outcome<()> {
        if count as u64 > self.left() {
            return refuse("it ends in the middle of a value");
        }
        let (kept, len) = (self.buffer.len() - self.at, self.left().min(count.max(BUFFER) as u64) as usize);
        self.buffer.copy_within(self.at.., 0);
        self.buffer.resize(len, 0);
        (self.at, self.unread) = (0, self.unread - (len - kept) as u64);
        self.source.read_exact(&mut self.buffer[kept..]).map_err(|error| Refusal(Box::new(error.into())))
    }

    #[inline(always)]
    fn array<const N: usize>(&mut self) -> Outcome<[u8; N]> {
        self.take(N).map(|bytes| std::array::from_fn(|index| bytes[index]))
    }

    #[inline]
    fn flag(&mut self) -> Outcome<bool> {
        match self.array()? {
            [byte @ (0 | 1)] => Ok(byte == 1),
            _ => refuse("a flag is neither 0 nor 1"),
        }
    }

    /// Seven bits to a byte, the lowest first, with the top bit set in all bytes but the last.
    #[inline]
    fn varint<T: TryFrom<u128>>(&mut self) -> Outcome<T> {
        let mut number = 0;
        for shift in (0..8 * size_of::<T>()).step_by(7) {
            let [byte] = self.array()?;
            number |= u128::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                let fits = number >> shift == u128::from(byte);
                let Some(number) = T::try_from(number).ok().filter(|_| fits) else { break };
                return Ok(number);
            }
        }
        refuse("a number is too large for its type")
    }

    #[inline]
    fn bytes(&mut self) -> Outcome<&[u8]> {
        let len = self.varint()?;
        self.take(len)
    }

    #[inline]
    fn text(&mut self) -> Outcome<&str> {
        str::from_utf8(self.bytes()?).or_else(|_| refuse("a string is not UTF-8"))
    }

    /// The items of a sequence or a map, whose count comes first.
    fn counted(&mut self) -> Outcome<Items<'_, 'a>> {
        let count: usize = self.varint()?;
        let Some(spare) = self.spare_items.checked_sub((count as u64).saturating_sub(self.left())) else {
            return refuse("a sequence has more items than there is room for");
        };
        self.spare_items = spare;
        Ok(Items { decoder: self, count })
    }
}

/// Each line is a method of the deserialiser: its arguments, the visitor's method, and what that is given.
macro_rules! methods {
    ($this:ident; $($method:ident($($name:tt: $type:ty),*) => $visit:ident($($value:expr)?);)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>($this, $($name: $type,)* visitor: V) -> Outcome<V::Value> {
            visitor.$visit($($value)?)
        }
    )*};
}

/// A signed number, whose sign is the lowest bit of a varint.
macro_rules! zigzag {
    ($this:ident, $unsigned:ty) => {
        $this.varint::<$unsigned>().map(|bits| (bits >> 1).cast_signed() ^ -(bits & 1).cast_signed())?
    };
}

type Label = &'static str;

impl<'de> de::Deserializer<'de> for &mut Decoder<'_> {
    type Error = Refusal;

    methods! { self;
        deserialize_bool() => visit_bool(self.flag()?);
        deserialize_u8() => visit_u8(u8::from_le_bytes(self.array()?));
        deserialize_u16() => visit_u16(self.varint()?);
        deserialize_u32() => visit_u32(self.varint()?);
        deserialize_u64() => visit_u64(self.varint()?);
        deserialize_u128() => visit_u128(self.varint()?);
        deserialize_i8() => visit_i8(i8::from_le_bytes(self.array()?));
        deserialize_i16() => visit_i16(zigzag!(self, u16));
        deserialize_i32() => visit_i32(zigzag!(self, u32));
        deserialize_i64() => visit_i64(zigzag!(self, u64));
        deserialize_i128() => visit_i128(zigzag!(self, u128));
        deserialize_f32() => visit_f32(f32::from_le_bytes(self.array()?));
        deserialize_f64() => visit_f64(f64::from_le_bytes(self.array()?));
        deserialize_char() => visit_char(self.text()?.parse().map_err(<Refusal as de::Error>::custom)?);
        deserialize_str() => visit_str(self.text()?);
        deserialize_string() => visit_str(self.text()?);
        deserialize_bytes() => visit_bytes(self.bytes()?);
        deserialize_byte_buf() => visit_bytes(self.bytes()?);
        deserialize_unit() => visit_unit();
        deserialize_unit_struct(_: Label) => visit_unit();
        deserialize_newtype_struct(_: Label) => visit_newtype_struct(self);
        deserialize_seq() => visit_seq(self.counted()?);
        deserialize_map() => visit_map(self.counted()?);
        deserialize_tuple(count: usize) => visit_seq(Items { decoder: self, count });
        deserialize_tuple_struct(_: Label, count: usize) => visit_seq(Items { decoder: self, count });
        deserialize_struct(_: Label, fields: &'static [Label]) => visit_seq(Items { decoder: self, count: fields.len() });
        deserialize_enum(_: Label, _: &'static [Label]) => visit_enum(self);
    }

    serde::forward_to_deserialize_any!(identifier ignored_any);

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        if self.flag()? { visitor.visit_some(self) } else { visitor.visit_none() }
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Outcome<V::Value> {
        refuse("a type needs a self-describing format, as serde's `untagged`, `tag` and `flatten` do")
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

struct Items<'a, 'b> {
    decoder: &'a mut Decoder<'b>,
    count: usize,
}

impl<'de> de::SeqAccess<'de> for Items<'_, '_> {
    type Error = Refusal;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        let Some(count) = self.count.checked_sub(1) else { return Ok(None) };
        self.count = count;
        seed.deserialize(&mut *self.decoder).map(Some)
    }

    fn size_hint(&self) -> Option<usize> {
        (self.count as u64 <= self.decoder.left()).then_some(self.count)
    }
}

impl<'de> de::MapAccess<'de> for Items<'_, '_> {
    type Error = Refusal;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        de::SeqAccess::next_element_seed(self, seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<S::Value> {
        seed.deserialize(&mut *self.decoder)
    }
}

impl<'de> de::EnumAccess<'de> for &mut Decoder<'_> {
    type Error = Refusal;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Outcome<(S::Value, Self)> {
        let index: de::value::U32Deserializer<Refusal> = self.varint::<u32>()?.into_deserializer();
        Ok((seed.deserialize(index)?, self))
    }
}

impl<'de> de::VariantAccess<'de> for &mut Decoder<'_> {
    type Error = Refusal;

    methods! { self;
        tuple_variant(count: usize) => visit_seq(Items { decoder: self, count });
        struct_variant(fields: &'static [Label]) => visit_seq(Items { decoder: self, count: fields.len() });
    }

    fn unit_variant(self) -> Outcome<()> {
        Ok(())
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Outcome<S::Value> {
        seed.deserialize(self)
    }
}
