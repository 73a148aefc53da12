//! The table of formats: what each is called, how it is recognised, and what reads it.

use std::fmt;
use std::str::FromStr;

use super::document::{dot, gexf, gml, graphml, json, networkx, pajek};
use super::numbered::words;
use super::receiver::Receiver;
use super::summary::Weights;
use super::{adjacency, dimacs, matrix, matrix_market, metis, sif, tntp};
use crate::fields::Dialect;
use crate::lines::{Lines, split_lines};
use crate::{Cause, Column, Columns, Error, Format, Input};

type Reader = fn(&mut Lines, &mut Receiver<'_>) -> Result<Weights, Error>;
type Test = fn(&Lines) -> bool;

/// How a format is recognised and read.
#[derive(Clone, Copy)]
enum Way {
    /// An edge a row, in columns that can be picked.
    Table,
    /// Such a table that is not CSV, but comes as that from its [`Input`].
    Converted,
    /// Edges and nodes with attributes, which can be picked as weights and names.
    Document(Test, Reader),
    /// Edges with fixed attributes, which can be picked as weights.
    Links(Test, Reader),
    /// There is nothing to pick.
    Fixed(Test, Reader),
    /// The same, but it can pass for a table. It does if columns or a header are spoken of.
    Rows(Test, Reader),
}

/// Each format with its name in options and its name in prose. The first that is recognised is taken.
const FORMATS: [(Format, &str, &str, Way); 22] = [
    (Format::Edges, "edges", "edge list", Way::Table),
    (Format::Snap, "snap", "SNAP edge list", Way::Table),
    (Format::Konect, "konect", "KONECT", Way::Table),
    (Format::Csv, "csv", "CSV", Way::Table),
    (Format::Tsv, "tsv", "TSV", Way::Table),
    (Format::JsonLines, "jsonl", "JSON Lines", Way::Converted),
    (Format::Parquet, "parquet", "Parquet", Way::Converted),
    (Format::Arrow, "arrow", "Arrow", Way::Converted),
    (Format::Xlsx, "xlsx", "xlsx", Way::Converted),
    (Format::Gexf, "gexf", "GEXF", Way::Document(gexf::is_likely, gexf::read)),
    (Format::GraphMl, "graphml", "GraphML", Way::Document(graphml::is_likely, graphml::read)),
    (Format::Gml, "gml", "GML", Way::Document(gml::is_likely, gml::read)),
    (Format::Dot, "dot", "DOT", Way::Document(dot::is_likely, dot::read)),
    (Format::Json, "json", "JSON", Way::Document(json::is_likely, json::read)),
    (Format::Pajek, "pajek", "Pajek", Way::Document(pajek::is_likely, pajek::read)),
    (Format::Tntp, "tntp", "TNTP", Way::Links(tntp::is_likely, tntp::read)),
    (Format::MatrixMarket, "mtx", "Matrix Market", Way::Fixed(matrix_market::is_likely, matrix_market::read)),
    (Format::Dimacs, "dimacs", "DIMACS", Way::Fixed(dimacs::is_likely, dimacs::read)),
    (Format::Sif, "sif", "SIF", Way::Rows(sif::is_likely, sif::read)),
    (Format::Adjacency, "adjlist", "adjacency list", Way::Rows(adjacency::is_likely, adjacency::read)),
    (Format::Matrix, "matrix", "matrix", Way::Rows(matrix::is_likely, matrix::read)),
    (Format::Metis, "metis", "METIS", Way::Rows(metis::is_likely, metis::read)),
];

/// Opens a graph's file. Gives its format and its reader, unless it is a table of edges.
pub(super) fn open(mut input: Input, columns: &Columns) -> Result<(Lines, Option<(Format, Reader)>), Error> {
    input.about.voice.is_graph = true;
    let lines = Lines::whole(input)?;
    match choose(&lines, columns) {
        Ok(entry) => Ok((lines, entry)),
        Err(cause) => Err(Error::new(lines.name(), None, cause)),
    }
}

fn choose(lines: &Lines, columns: &Columns) -> Result<Option<(Format, Reader)>, Cause> {
    if lines.sample().starts_with(b"version https://git-lfs.") {
        return Err(Cause::Refused(
            "this is a Git LFS pointer, and not the file itself: run git lfs pull".into(),
        ));
    }
    let (about, converted) = (&lines.text.about, lines.text.table);
    let is_table =
        !columns.0.is_empty() || about.header.is_some() || about.operations.is_some() || about.is_log;
    let fits = |&(format, .., way): &(Format, _, _, Way)| match way {
        _ if about.format.is_some() => about.format == Some(format),
        Way::Document(test, _) | Way::Links(test, _) | Way::Fixed(test, _) => {
            converted.is_none() && test(lines)
        }
        Way::Rows(test, _) if format == Format::Matrix => {
            columns.0.is_empty() && !about.is_log && test(lines)
        }
        Way::Rows(test, _) => !is_table && converted.is_none() && test(lines),
        Way::Table | Way::Converted => false,
    };
    let (mut format, _, _, mut way) = FORMATS.into_iter().find(fits).unwrap_or(FORMATS[0]);
    match (about.format, converted, way) {
        (Some(given), Some(found), _)
            if given != found && !matches!(given, Format::Matrix | Format::Adjacency) =>
        {
            return Err(Cause::Refused(format!("the file is {found}, and not {given}")));
        }
        (Some(given), None, Way::Converted) => {
            return Err(Cause::Refused(format!("the file is not {given}")));
        }
        _ => {}
    }
    let is_by_name = columns.0.iter().map(Column::name).all(|name| name.is_some());
    if format == Format::Edges
        && converted.is_none()
        && is_by_name
        && !about.is_log
        && networkx::is_likely(lines)
    {
        (format, way) = (Format::Edges, Way::Links(networkx::is_likely, networkx::read));
    }
    if about.format.is_none() && matches!(way, Way::Table | Way::Rows(..)) {
        refuse_lookalikes(lines)?;
    }
    match way {
        Way::Document(_, read) => Ok(Some((format, read))),
        _ if about.node_names.is_some() => {
            Err(Cause::Unsupported("--node-names for a file without attributes of nodes".into()))
        }
        Way::Fixed(..) | Way::Rows(..) if !columns.0.is_empty() => {
            Err(Cause::Unsupported(format!("picking columns in a {format} file")))
        }
        Way::Links(_, read) | Way::Fixed(_, read) | Way::Rows(_, read) => Ok(Some((format, read))),
        Way::Table | Way::Converted => Ok(None),
    }
}

/// Refuses what would pass for rows of names, and give another graph.
fn refuse_lookalikes(lines: &Lines) -> Result<(), Cause> {
    if lines.text.is_called(&["lgl"]) && lines.sample().starts_with(b"# ") {
        return Err(Cause::Unsupported("LGL (save the graph as NCOL)".into()));
    }
    let first = split_lines(lines.sample()).find(|line| !Dialect::PLAIN.is_comment(line)).unwrap_or_default();
    let word = words(first).next().unwrap_or_default();
    let is_cut = word.starts_with(b"(") && word.ends_with(b",") && !word.contains(&b')');
    if is_cut && !first.iter().any(|byte| b"\t;|".contains(byte)) {
        return Err(Cause::Refused(
            "names such as (0, 1) have blanks and commas: put tabs between them, or quote them".into(),
        ));
    }
    Ok(())
}

/// The advice for an error in a file whose format was a guess among rows of numbers.
pub(super) fn other_reading(format: Format, lines: &Lines) -> Option<String> {
    (format == Format::Metis && lines.text.about.format.is_none()).then(|| {
        "the file was taken for METIS, and --input-format adjlist reads lines that each start with their node".into()
    })
}

impl Format {
    /// The short name of every format, such as `mtx`.
    pub fn names() -> impl Iterator<Item = &'static str> {
        FORMATS.into_iter().map(|(_, name, ..)| name)
    }
}

impl FromStr for Format {
    type Err = Cause;

    fn from_str(text: &str) -> Result<Self, Cause> {
        let found = FORMATS.into_iter().find(|(_, name, ..)| name.eq_ignore_ascii_case(text));
        found.map(|(format, ..)| format).ok_or_else(|| Cause::Unsupported(format!("the format {text:?}")))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        FORMATS
            .iter()
            .filter(|(format, ..)| format == self)
            .try_for_each(|(_, _, name, _)| name.fmt(formatter))
    }
}
