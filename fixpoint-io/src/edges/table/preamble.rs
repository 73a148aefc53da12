//! What the comments at the top of KONECT's and SNAP's edge lists say.

use fixpoint_core::Kind;

use crate::assumption::Doubt;
use crate::edges::numbered::{whole_number, words};
use crate::lines::{Lines, split_lines};
use crate::{Cause, Error, Format};

pub(super) struct Preamble {
    /// The collection, if the file is from one.
    pub format: Option<Format>,
    pub kind: Kind,
    /// Whether tails and heads are numbered apart.
    pub is_bipartite: bool,
    pub third: Third,
    /// The number of edges, and the line that gives it.
    pub edges: Option<(u64, u64)>,
}

/// What a third column holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Third {
    Weight,
    /// The number of parallel edges, which some take for a weight.
    Count,
    Nothing,
    /// 1 where an edge is added, and -1 where it is deleted.
    Operation,
}

impl Preamble {
    /// Whether the file or the user has said what the rows are.
    pub fn is_known(&self) -> bool {
        matches!(self.format, Some(Format::Snap | Format::Konect))
    }

    pub fn read(lines: &Lines) -> Self {
        let given = lines.text.about.format;
        let top = split_lines(lines.sample()).zip(1..).map(|(line, number)| (line.trim_ascii(), number));
        let top =
            top.filter(|(line, _)| !line.is_empty()).take_while(|(line, _)| matches!(line[0], b'#' | b'%'));
        let top: Vec<_> =
            top.map(|(line, number)| (words(line).take(5).collect::<Vec<_>>(), number)).collect();
        let allows = |format| given.is_none_or(|given| given == format);
        let mut preamble = Self {
            format: given,
            kind: Kind::Directed,
            is_bipartite: false,
            third: Third::Weight,
            edges: None,
        };
        if let Some(([b"%", kind @ (b"sym" | b"asym" | b"bip"), rest @ ..], _)) =
            top.first().map(|(words, line)| (&words[..], line))
            && allows(Format::Konect)
        {
            preamble.format = Some(Format::Konect);
            preamble.kind = if kind == b"asym" { Kind::Directed } else { Kind::Undirected };
            preamble.is_bipartite = kind == b"bip";
            preamble.third = match rest {
                [b"unweighted", ..] => Third::Nothing,
                [b"positive", ..] => Third::Count,
                [b"dynamic", ..] => Third::Operation,
                _ => Third::Weight,
            };
            preamble.edges = top.get(1).and_then(|(words, line)| match words[..] {
                [b"%", edges, _, _] => Some((whole_number(edges)?, *line)),
                _ => None,
            });
        } else if allows(Format::Snap) {
            preamble.edges = top.iter().find_map(|(words, line)| match words[..] {
                [b"#", b"Nodes:", _, b"Edges:", edges] => Some((whole_number(edges)?, *line)),
                _ => None,
            });
            preamble.format = given.or(preamble.edges.map(|_| Format::Snap));
            let is_undirected = top.iter().any(|(words, _)| matches!(words[..], [b"#", b"Undirected", ..]));
            if preamble.format.is_some() && is_undirected {
                preamble.kind = Kind::Undirected;
            }
        }
        preamble
    }

    /// Refuses a file with fewer edges than it declares. SNAP's count is a remark that not all of its own files
    /// bear out, so there it is only reported.
    pub fn check(&self, found: u64, lines: &Lines) -> Result<(), Error> {
        let Some((declared, line)) = self.edges.filter(|&(declared, _)| found < declared) else {
            return Ok(());
        };
        let cause = Cause::Shortfall { what: "edges", declared, found };
        if self.format == Some(Format::Konect) {
            return Err(lines.error_at(line, cause));
        }
        let doubt = Doubt::new(line, format!("{cause}, and is read as it is"));
        lines.tell(doubt.or("--input-format edges", "ignores this comment"));
        Ok(())
    }
}
