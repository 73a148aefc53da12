//! The formats of graph files.

use std::fmt;
use std::str::FromStr;

use crate::Cause;

/// The format of a graph file. It is parsed from one of [`Format::names`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `tail head [weight]` a line, between blanks. Comments mean nothing.
    Edges,
    /// An edge list whose comments may call it undirected and count its edges, as SNAP's do.
    Snap,
    /// An edge list under a line such as `% sym unweighted`.
    Konect,
    /// A table with commas, semicolons or bars between its fields.
    Csv,
    /// A table with tabs between its fields.
    Tsv,
    /// A sparse matrix in the Matrix Market exchange format.
    MatrixMarket,
    /// The adjacency lists of METIS.
    Metis,
    /// The graphs of the DIMACS challenges.
    Dimacs,
    /// GraphML.
    GraphMl,
}

/// Each format with its name in options and its name in prose.
const FORMATS: [(Format, &str, &str); 9] = [
    (Format::Edges, "edges", "edge list"),
    (Format::Snap, "snap", "SNAP edge list"),
    (Format::Konect, "konect", "KONECT"),
    (Format::Csv, "csv", "CSV"),
    (Format::Tsv, "tsv", "TSV"),
    (Format::MatrixMarket, "mtx", "Matrix Market"),
    (Format::Metis, "metis", "METIS"),
    (Format::Dimacs, "dimacs", "DIMACS"),
    (Format::GraphMl, "graphml", "GraphML"),
];

impl Format {
    /// The short name of every format, such as `mtx`.
    pub fn names() -> impl Iterator<Item = &'static str> {
        FORMATS.into_iter().map(|(_, name, _)| name)
    }

    /// Whether a file has an edge a line, in columns that can be picked.
    pub(crate) fn is_table(self) -> bool {
        matches!(self, Self::Edges | Self::Snap | Self::Konect | Self::Csv | Self::Tsv)
    }
}

impl FromStr for Format {
    type Err = Cause;

    fn from_str(text: &str) -> Result<Self, Cause> {
        let found = FORMATS.into_iter().find(|(_, name, _)| name.eq_ignore_ascii_case(text));
        found.map(|(format, ..)| format).ok_or_else(|| Cause::Unsupported(format!("the format {text:?}")))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        FORMATS.iter().filter(|(format, ..)| format == self).try_for_each(|(.., name)| name.fmt(formatter))
    }
}
