//! What a graph file turned out to be.

use std::fmt;

use fixpoint_core::Kind;

use crate::lines::Lines;
use crate::{Format, Weight};

/// How a graph file was read. It prints as `CSV, gzip, UTF-16LE, weights from column 3 ("cost")`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    format: Format,
    kind: Kind,
    packing: [Option<&'static str>; 2],
    weights: String,
}

/// Where a file has its weights, in words, if it has any.
pub(super) type Weights = Option<String>;

impl Summary {
    pub(super) fn new<W: Weight>(lines: &Lines, format: Format, kind: Kind, weights: Weights) -> Self {
        let weights = match weights {
            _ if !W::READ => "weights not needed".into(),
            Some(place) => format!("weights from {place}"),
            None => "no weights".into(),
        };
        Self { format, kind, packing: [lines.text.compression, lines.text.encoding()], weights }
    }

    /// The file's format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Undirected if the file says so.
    pub fn kind(&self) -> Kind {
        self.kind
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}, ", self.format)?;
        self.packing.iter().flatten().try_for_each(|layer| write!(formatter, "{layer}, "))?;
        formatter.write_str(&self.weights)
    }
}
