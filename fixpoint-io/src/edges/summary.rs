//! What a graph file turned out to be.

use std::fmt;

use fixpoint_core::Kind;

use crate::Format;
use crate::lines::Lines;

/// How a graph file was read. It prints as `CSV, gzip, UTF-16LE, weights from column 3 ("cost")`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    format: Format,
    kind: Kind,
    /// The layers, the encoding, the weights and the deletions, in words.
    remarks: Vec<String>,
}

/// Where a file has its weights, in words, if it has any.
pub(super) type Weights = Option<String>;

impl Summary {
    /// `weights` is `None` if they were not read.
    pub(super) fn new(
        lines: &Lines,
        format: Format,
        kind: Kind,
        weights: Option<Weights>,
        deletions: Option<String>,
    ) -> Self {
        let mut remarks: Vec<_> = lines.text.layers.iter().rev().cloned().collect();
        remarks.extend(lines.text.encoding().map(String::from));
        remarks.push(match weights {
            None => "weights not needed".into(),
            Some(Some(place)) => format!("weights from {place}"),
            Some(None) => "no weights".into(),
        });
        remarks.extend(deletions.map(|place| format!("deletions from {place}")));
        Self { format, kind, remarks }
    }

    /// For a table that was in no file.
    #[cfg(feature = "window")]
    pub(crate) fn of_memory() -> Self {
        Self { format: Format::Arrow, kind: Kind::Directed, remarks: vec!["in memory".into()] }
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
        write!(formatter, "{}, {}", self.format, self.remarks.join(", "))
    }
}
