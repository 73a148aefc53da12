//! [`Names`] through serde: a sequence with each node's name, in the order of their numbers.

use std::borrow::Cow;
use std::fmt;

use fixpoint_core::NodeId;
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::excerpt;
use crate::names::{MAX_DIGITS, Name, Names, Spelling};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Name")]
enum Saved<'a> {
    Number(u64),
    Text(Cow<'a, str>),
}

impl Serialize for Names {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq((0..self.len() as u32).map(|node| match self.name(NodeId(node)).0 {
            Spelling::Number(number) => Saved::Number(number),
            Spelling::Text(text) => Saved::Text(text.into()),
        }))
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
            let name = match &saved {
                &Saved::Number(number) if number < 10u64.pow(MAX_DIGITS as u32) => {
                    Name(Spelling::Number(number))
                }
                Saved::Number(number) => {
                    return Err(de::Error::custom(format_args!(
                        "the name {number} is too long for a number"
                    )));
                }
                Saved::Text(text) => Name::from(&**text),
            };
            let next = names.len();
            if names.intern(name).map_err(de::Error::custom)?.index() != next {
                let name = excerpt(&name.to_string());
                return Err(de::Error::custom(format_args!("two nodes have the name {name:?}")));
            }
        }
        Ok(names)
    }
}
