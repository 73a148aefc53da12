//! Names through serde. [`Names`] is a sequence with each node's name, in the order of their numbers.

use std::borrow::Cow;
use std::fmt;

use fixpoint_core::NodeId;
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::excerpt;
use crate::named_batch::{Edit, NamedBatch};
use crate::names::{Name, Names, Spelling};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Name")]
enum Saved<'a> {
    Number(u64),
    Text(Cow<'a, str>),
}

impl<'a> Saved<'a> {
    fn new(name: Name<'a>) -> Self {
        match name.0 {
            Spelling::Number(number) => Self::Number(number),
            Spelling::Text(text) => Self::Text(text.into()),
        }
    }

    /// `None` for a number that no name is kept as.
    fn name(&self) -> Option<Name<'_>> {
        match self {
            &Self::Number(number) => Name::__of_number(number),
            Self::Text(text) => Some(Name::from(&**text)),
        }
    }
}

impl Serialize for Names {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq((0..self.len() as u32).map(|node| Saved::new(self.name(NodeId(node)))))
    }
}

/// For sending to another process of the same release. The form is not one to store.
#[doc(hidden)]
impl Serialize for NamedBatch {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.edits().map(|(_, edit)| edit.map(Saved::new)))
    }
}

#[doc(hidden)]
impl<'de> Deserialize<'de> for NamedBatch {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut batch = Self::new();
        for (line, edit) in (1..).zip(Vec::<Edit<Saved<'_>>>::deserialize(deserializer)?) {
            batch.push(line, edit.each_ref().map(|saved| saved.name().unwrap_or("".into())));
        }
        Ok(batch)
    }
}

impl<'de> Deserialize<'de> for Names {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Interning)
    }
}

struct Interning;

impl<'de> Visitor<'de> for Interning {
    type Value = Names;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the name of each node")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Names, A::Error> {
        let mut names = Names::new();
        while let Some(saved) = items.next_element()? {
            let name =
                Saved::name(&saved).ok_or_else(|| de::Error::custom("a name is too long for a number"))?;
            let next = names.len();
            if names.intern(name).map_err(de::Error::custom)?.index() != next {
                let name = excerpt(&name.to_string());
                return Err(de::Error::custom(format_args!("two nodes have the name {name:?}")));
            }
        }
        Ok(names)
    }
}
