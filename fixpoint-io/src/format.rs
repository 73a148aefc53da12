//! The formats of graph files.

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
    /// A node a line, and after it the heads of its edges.
    Adjacency,
    /// A matrix that is written out, with or without labels.
    Matrix,
    /// Cytoscape's simple interaction format.
    Sif,
    /// The road networks of Transportation Networks for Research.
    Tntp,
    /// GML.
    Gml,
    /// Pajek's networks.
    Pajek,
    /// Gephi's GEXF.
    Gexf,
    /// Graphviz's DOT.
    Dot,
    /// JSON with lists of nodes and links, or with a list of edges.
    Json,
    /// A table with a JSON object for each row.
    JsonLines,
    /// A table in Parquet. It needs the cargo feature `columnar`.
    Parquet,
    /// A table in an Arrow file or stream, also called Feather. It needs the cargo feature `columnar`.
    Arrow,
    /// A table in a sheet of Excel's. It needs the cargo feature `xlsx`.
    Xlsx,
}
