//! What labels and weights become in a graph.

use fixpoint_core::{Data, NodeId, Reads, Unread};
use fixpoint_io::{Name, Names, Narrow};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// Any text on a node, or none, which an algorithm can only compare. [`LiveGraph::label`](crate::LiveGraph::label)
/// gives the one for a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Label(pub(crate) Option<u32>);

impl Label {
    /// Its text, among those of its graph.
    #[doc(hidden)]
    pub fn __text(self, texts: &Names) -> Option<Name<'_>> {
        self.0.map(NodeId).filter(|number| number.index() < texts.len()).map(|number| texts.name(number))
    }
}

/// What a graph keeps of a node's label. A node without one has the default, and `()` keeps nothing.
#[diagnostic::on_unimplemented(
    message = "a label cannot become `{Self}`",
    note = "implement `fixpoint_live::NodeData` for it, or use `Label`, `String`, `bool`, `char` or a number"
)]
pub trait NodeData: Data + Default + Serialize + DeserializeOwned {
    /// The data for a label.
    ///
    /// # Errors
    ///
    /// Why the label is refused.
    fn from_label(text: &str) -> Result<Self, String>;
}

impl NodeData for () {
    fn from_label(_: &str) -> Result<(), String> {
        Ok(())
    }
}

/// A label belongs to its graph, which does not call this.
impl NodeData for Label {
    fn from_label(_: &str) -> Result<Self, String> {
        Err("only a graph can give a `Label`".into())
    }
}

macro_rules! parsed {
    ($($type:ty)*) => {$(
        impl NodeData for $type {
            fn from_label(text: &str) -> Result<Self, String> {
                text.parse().map_err(|error| format!("the label {text:.60?} is no {}: {error}", stringify!($type)))
            }
        }
    )*};
}

parsed!(String bool char u8 u16 u32 u64 usize i32 i64 f32 f64);

/// What a graph keeps of an edge's weight. With `()` it keeps nothing, and weights in files are not read.
#[diagnostic::on_unimplemented(
    message = "a weight cannot become `{Self}`",
    note = "implement `fixpoint_live::EdgeData` for it, or use a number"
)]
pub trait EdgeData: Data + Serialize + DeserializeOwned {
    /// The data for a weight, which is finite.
    ///
    /// # Errors
    ///
    /// Why the weight is refused.
    fn from_weight(weight: f64) -> Result<Self, String>;

    /// The weight again, if it is kept.
    fn weight(&self) -> Option<f64>;
}

/// Whether weights are read at all.
pub const fn has_weights<E: EdgeData>() -> bool {
    size_of::<E>() > 0
}

impl EdgeData for () {
    #[inline]
    fn from_weight(_: f64) -> Result<(), String> {
        Ok(())
    }

    #[inline]
    fn weight(&self) -> Option<f64> {
        None
    }
}

impl EdgeData for f64 {
    #[inline]
    fn from_weight(weight: f64) -> Result<Self, String> {
        Ok(weight)
    }

    #[inline]
    fn weight(&self) -> Option<f64> {
        Some(*self)
    }
}

/// A weight is rounded to the nearest.
impl EdgeData for f32 {
    fn from_weight(weight: f64) -> Result<Self, String> {
        Some(weight as Self)
            .filter(|near| near.is_finite())
            .ok_or_else(|| format!("the weight {weight:e} is too large"))
    }

    fn weight(&self) -> Option<f64> {
        Some((*self).into())
    }
}

#[doc(hidden)]
impl EdgeData for Narrow {
    #[inline]
    fn from_weight(weight: f64) -> Result<Self, String> {
        Ok(weight.try_into()?)
    }

    #[inline]
    fn weight(&self) -> Option<f64> {
        Some((*self).into())
    }
}

macro_rules! whole {
    ($($type:ty)*) => {$(
        impl EdgeData for $type {
            #[inline]
            fn from_weight(weight: f64) -> Result<Self, String> {
                let whole = Self::try_from(weight as i128).ok().filter(|_| weight.fract() == 0.0);
                whole.ok_or_else(|| format!("the weight {weight} is not a whole number from {} to {}", Self::MIN, Self::MAX))
            }

            #[inline]
            fn weight(&self) -> Option<f64> {
                Some(*self as f64)
            }
        }
    )*};
}

whole!(u8 u16 u32 u64 usize i32 i64);

/// What an algorithm declares as `node`, with the least that a graph must keep for it.
pub trait ReadsNodes: Reads<Self::Data> {
    /// Itself, or `()` for [`Unread`].
    type Data: NodeData;
}

/// The same for `edge`.
pub trait ReadsEdges: Reads<Self::Data> {
    /// Itself, or `()` for [`Unread`].
    type Data: EdgeData;
}

impl<N: NodeData> ReadsNodes for N {
    type Data = N;
}

impl ReadsNodes for Unread {
    type Data = ();
}

impl<E: EdgeData> ReadsEdges for E {
    type Data = E;
}

impl ReadsEdges for Unread {
    type Data = ();
}
