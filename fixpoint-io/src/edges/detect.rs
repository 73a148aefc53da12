//! Finding a graph file's format from its first lines.

use super::{Columns, dimacs, matrix_market, metis};
use crate::lines::{Lines, split_lines};
use crate::{Cause, Error, Format};

/// The format that was given or that the content shows. `None` stands for a table of some kind.
pub(super) fn format(lines: &Lines, columns: &Columns) -> Result<Option<Format>, Error> {
    if let Some(format) = lines.text.about.format {
        return Ok(Some(format));
    }
    let sample = lines.sample().trim_ascii_start();
    if let Some(what) = foreign(sample) {
        return Err(Error::new(lines.name(), None, Cause::Unsupported(what.into())));
    }
    let is_table = !columns.0.is_empty() || lines.text.about.header.is_some();
    Ok(if ["<?xml", "<graphml", "<!"].iter().any(|start| sample.starts_with(start.as_bytes())) {
        Some(Format::GraphMl)
    } else if matrix_market::is_likely(sample) {
        Some(Format::MatrixMarket)
    } else if dimacs::has_problem(sample) {
        Some(Format::Dimacs)
    } else {
        (!is_table && metis::is_likely(lines)).then_some(Format::Metis)
    })
}

/// Names a format that is not read, but whose lines could pass for edges.
fn foreign(sample: &[u8]) -> Option<&'static str> {
    // These formats break their lines anywhere, so only the first words count.
    let is_comment = |line: &&[u8]| matches!(line.trim_ascii(), [b'#' | b'%', ..] | [b'/', b'/', ..]);
    let first = split_lines(sample).filter(|line| !is_comment(line)).flat_map(words).take(4);
    let first: Vec<_> = first.map(<[u8]>::to_ascii_lowercase).collect();
    let first: Vec<_> = first.iter().map(Vec::as_slice).collect();
    match *first.strip_prefix(&[&b"strict"[..]]).unwrap_or(&first) {
        [b"*vertices" | b"*network", ..] => Some("a Pajek file"),
        [b"graph", b"[", ..] | [b"graph[", ..] | [b"creator", [b'"', ..], ..] => Some("a GML file"),
        [b"graph{" | b"digraph{", ..] => Some("a DOT file"),
        [b"graph" | b"digraph", ref rest @ ..] if rest.iter().take(2).any(|word| word.contains(&b'{')) => {
            Some("a DOT file")
        }
        [b"{" | b"[" | b"[[", ..]
        | [[b'{', b'"', ..] | [b'[', b'{', ..] | [b'[', b'[', b'"' | b'0'..=b'9', ..], ..] => {
            Some("a JSON file")
        }
        [[b'<', b'g', b'e', b'x', b'f', ..], ..] => Some("a GEXF file"),
        _ => None,
    }
}

/// The runs of a line between blanks.
pub(super) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}
