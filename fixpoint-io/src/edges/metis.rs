//! METIS: `nodes edges [mode [constraints]]`, and then a line with the neighbours of each node.

use std::collections::{BTreeSet, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use fixpoint_core::Kind;
use hashbrown::HashMap;

use super::numbered::{Numbered, Tally, count, end, next_entry, whole_number, words};
use super::receiver::Receiver;
use super::summary::Weights;
use crate::assumption::Doubt;
use crate::lines::{Lines, split_lines};
use crate::{Cause, Error};

struct Header {
    nodes: u64,
    edges: u64,
    /// How many numbers about the node itself start its line.
    leading: usize,
    weighted: bool,
}

impl Header {
    fn parse(line: &[u8]) -> Result<Self, Cause> {
        let mut words = words(line);
        let (nodes, edges) =
            (count(words.next(), "number of nodes")?, count(words.next(), "number of edges")?);
        let mut optional = |role| words.next().map(|word| count(Some(word), role)).transpose();
        let (mode, constraints) = (optional("mode")?.unwrap_or(0), optional("number of node weights")?);
        end(words.next())?;
        if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&mode) {
            return Err(Cause::Malformed(format!("the mode {mode} is not three digits that are 0 or 1")));
        }
        let leading = (mode / 100).saturating_add(mode / 10 % 10 * constraints.unwrap_or(1).max(1));
        Ok(Self { nodes, edges, leading: leading.try_into().unwrap_or(usize::MAX), weighted: mode % 10 == 1 })
    }
}

pub(super) fn read(lines: &mut Lines, receiver: &mut Receiver<'_>) -> Result<Weights, Error> {
    next_entry(lines, b'%', false)?;
    let header = Header::parse(&lines.line).map_err(|cause| lines.error(cause))?;
    receiver.start(Kind::Undirected);
    let mut graph = Numbered::new(receiver, "edges", Some((header.nodes, header.edges)), lines)?;
    let mut nodes = Tally::new("nodes", header.nodes, lines);
    // Each edge is on the lines of both ends. This sums the hashes of those that a node's line has yet to repeat.
    let mut owed = HashMap::<u64, u64>::new();
    while next_entry(lines, b'%', header.leading == 0 && !nodes.is_full())? {
        let at_line = |cause| lines.error(cause);
        nodes.add().map_err(at_line)?;
        let (node, mut words) = (nodes.found, words(&lines.line));
        (0..header.leading)
            .try_for_each(|_| count(words.next(), "node weight").map(drop))
            .map_err(at_line)?;
        let mut debt = owed.remove(&node).unwrap_or(0);
        while let Some(word) = words.next() {
            let neighbour = graph.node(Some(word), "neighbour").map_err(at_line)?;
            let weight = graph.weight(&mut words, header.weighted).map_err(at_line)?;
            let edge = (node.min(neighbour), weight.to_bits());
            let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(edge);
            if neighbour < node {
                debt = debt.wrapping_sub(hash);
                continue;
            }
            if neighbour > node {
                let sum = owed.entry(neighbour).or_default();
                *sum = sum.wrapping_add(hash);
            }
            graph.count().map_err(at_line)?;
            graph.push(node, neighbour, weight, lines)?;
        }
        if debt != 0 {
            let reason = format!("the edges of node {node} are not those that the lines above give it");
            return Err(at_line(Cause::Malformed(reason)));
        }
    }
    nodes.finish(lines)?;
    graph.finish(lines)?;
    Ok(header.weighted.then(|| "the edges".into()))
}

/// Whether the sample is METIS rather than an edge list. Both are rows of numbers, and a damaged METIS file must
/// not pass for edges, so this weighs evidence instead of trying to read it.
pub(super) fn is_likely(lines: &Lines) -> bool {
    let Some(evidence) = Evidence::gather(lines.sample()) else { return false };
    let Evidence { widths, header_width, rows, is_consistent, pairs, adds_up } = evidence;
    let is_named = lines.text.is_called(&["graph", "metis"]);
    let (adds_up, widest) = (adds_up && lines.text.finished, widths.last().copied().unwrap_or(0));
    let could_be_edges = widths.iter().all(|width| (2..=3).contains(width)) && header_width <= 3;
    let is_uniform = widths.iter().all(|&width| width == header_width);
    let fits = is_consistent && (adds_up || pairs >= 3 || pairs > 0 && !could_be_edges);
    let is_metis = if is_named {
        fits || !is_uniform
    } else if could_be_edges {
        fits && (!is_uniform || rows > 8)
    } else {
        let is_ragged = widths.len() >= 3 && (widest > 4 || is_consistent && rows >= 100);
        fits || is_ragged || adds_up && !is_uniform || is_consistent && widest > 4 && rows > 8
    };
    if could_be_edges && !is_named && fits || is_named && !is_metis {
        let (chosen, other, effect) =
            if is_metis { ("METIS", "edges", "an edge list") } else { ("an edge list", "metis", "METIS") };
        let doubt = Doubt::new(None, format!("it is read as {chosen}"));
        lines.tell(doubt.or(format!("--input-format {other}"), format!("reads it as {effect}")));
    }
    is_metis
}

/// What a sample looks like as METIS.
struct Evidence {
    header_width: usize,
    /// How many numbers the lines below the header have, but for blank ones.
    widths: BTreeSet<usize>,
    rows: u64,
    /// Whether it could be the start of a sound file.
    is_consistent: bool,
    /// How many edges are on the lines of both ends.
    pairs: usize,
    /// Whether it has as many lines and edges as it declares.
    adds_up: bool,
}

impl Evidence {
    /// `None` unless there is a header with nothing but numbers below it.
    fn gather(sample: &[u8]) -> Option<Self> {
        let lines = split_lines(sample).map(<[u8]>::trim_ascii).filter(|line| !line.starts_with(b"%"));
        let mut lines = lines.skip_while(|line| line.is_empty());
        let first = lines.next()?;
        let header = Header::parse(first).ok().filter(|header| header.nodes > 0)?;
        let (mut widths, mut arcs, mut rows, mut is_consistent) = (BTreeSet::new(), HashSet::new(), 0, true);
        for line in lines {
            if line.is_empty() && (rows >= header.nodes || header.leading > 0) {
                continue;
            }
            let (width, step) = (words(line).count(), 1 + usize::from(header.weighted));
            rows += 1;
            widths.extend((width > 0).then_some(width));
            is_consistent &= rows <= header.nodes
                && width.checked_sub(header.leading).is_some_and(|rest| rest % step == 0);
            for word in words(line).skip(header.leading).step_by(step).take(1 << 18) {
                let neighbour = whole_number(word)?;
                is_consistent &= (1..=header.nodes).contains(&neighbour);
                if rows <= header.nodes {
                    arcs.insert((rows, neighbour));
                }
            }
        }
        let is_repeated = |&&(node, neighbour): &&(u64, u64)| arcs.contains(&(neighbour, node));
        is_consistent &= arcs.iter().all(|arc| arc.1 > rows || is_repeated(&arc));
        let pairs = arcs.iter().filter(|arc| arc.0 < arc.1).filter(is_repeated).count();
        let adds_up = rows == header.nodes && header.edges.checked_mul(2) == Some(arcs.len() as u64);
        Some(Self { header_width: words(first).count(), widths, rows, is_consistent, pairs, adds_up })
    }
}
