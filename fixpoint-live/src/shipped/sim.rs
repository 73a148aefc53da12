//! Graph simulation.
//!
//! The check strikes out pairs until each one left has its successors.

use fixpoint_algorithms::Sim;
use fixpoint_core::{Answer, Direction, Place};
use fixpoint_io::{Cause, Error, Input, Names, read_labels};
use std::collections::{BTreeSet, HashMap};

use fixpoint_algorithms::Pattern;
use fixpoint_core::{NodeId, View};

use super::verify::{Verdict, arcs, ensure, lists};
use crate::data::{EdgeData, Label};
use crate::field::Field;
use crate::graph::LiveGraph;
use crate::load::read_arcs;
use crate::report::{Case, Report};
use crate::words::{listed, quoted};

/// Reads a pattern for [`Sim`] on this graph, from a file of its edges and one of its labels. The names of its nodes come
/// with it, for [`LiveGraph::name_keys`].
///
/// # Errors
///
/// If a file is malformed or cannot be read, or a node has no label.
pub fn read_pattern<E: EdgeData>(
    graph: &mut LiveGraph<Label, E>,
    edges: Input,
    labels: Input,
) -> Result<(Pattern<Label>, Names), Error> {
    let (mut names, arcs) = read_arcs(edges)?;
    let (file, mut found) = (labels.name().to_owned(), vec![Label::default(); names.len()]);
    read_labels(labels, &mut names, |node, text| {
        found.resize(found.len().max(node.index() + 1), Label::default());
        found[node.index()] = graph.label(text).map_err(|error| Cause::Refused(error.to_string()))?;
        Ok(())
    })?;
    let refuse = |reason| Error::new(&file, None, Cause::Refused(reason));
    if let Some(bare) = found.iter().position(|label| *label == Label::default()) {
        return Err(refuse(format!(
            "the pattern's node {} has no label",
            quoted(&names, NodeId(bare as u32))
        )));
    }
    Ok((Pattern::new(found, arcs).map_err(|error| refuse(error.to_string()))?, names))
}

impl Report for Sim<Label> {
    const KEYS: &[&str] = &["node", "pattern"];
    const NO_VALUE: &str = "matches nothing: it has no label that the pattern has";

    fn fields(answer: Answer<'_, Self>) -> Vec<Field<'_>> {
        vec![Field::holding(answer, |fields| &fields.matches)]
    }

    fn reason(answer: Answer<'_, Self>, case: &Case<'_>) -> String {
        if let Some((&Place::Key(_, wanted), anchors)) = case.anchors().first().zip(case.listed_anchors()) {
            return format!(
                "needs a successor that matches {}, and all with that label fail: {anchors}",
                case.key(wanted)
            );
        }
        let Place::Key(node, key) = case.place() else { unreachable!("the field is per key") };
        let (matches, pattern) = (&answer.matches, Answer::query(answer).params());
        let wanted = || pattern.edges().filter(|&(tail, _)| tail == key).map(|(_, head)| head);
        let successors =
            |key| Answer::graph(answer).adjacent(node, Direction::Outgoing).map(move |(next, _)| (next, key));
        if !matches[(node, key)] {
            let lacking = wanted().filter(|&key| successors(key).all(|pair| matches.get(pair).is_none()));
            return format!("has no successor with the label of {}", listed(lacking, |key| case.key(key)));
        }
        let found = wanted().filter_map(|key| successors(key).find(|&pair| matches.get(pair) == Some(&true)));
        let found = listed(found, |(node, key)| case.name(Place::Key(node, key)));
        format!("holds because nothing refutes it. Successors that the pattern asks for: {found}")
    }

    fn verify(answer: Answer<'_, Self>) -> Verdict {
        let pairs = answer.matches.iter().filter(|&(_, &matches)| matches);
        let rows = pairs.map(|((node, key), _)| Row { node, pattern: NodeId(key as u32) });
        check(Answer::graph(answer), Answer::query(answer).params(), &Vec::from_iter(rows))
    }

    fn labels_in(pattern: &Pattern<Label>) -> Vec<Label> {
        pattern.labels().to_vec()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row {
    pub node: NodeId,
    pub pattern: NodeId,
}

pub fn check<E>(graph: View<'_, Label, E>, pattern: &Pattern<Label>, rows: &[Row]) -> Verdict {
    let mut right = maximum(graph, pattern);
    rows.iter().try_for_each(|row| ensure(right.remove(row), row.node, "has a match too many"))?;
    right.iter().try_for_each(|row| ensure(false, row.node, "lacks a match"))
}

fn maximum<E>(graph: View<'_, Label, E>, pattern: &Pattern<Label>) -> BTreeSet<Row> {
    let labels = pattern.labels();
    let pattern_edges = || pattern.edges().map(|(tail, head)| (NodeId(tail as u32), NodeId(head as u32)));
    let graph_tails = lists(graph.node_bound(), arcs(graph).map(|(tail, head, _)| (head, tail)));
    let pattern_tails = lists(labels.len(), pattern_edges().map(|(tail, head)| (head, tail)));
    let pairs = graph
        .nodes()
        .flat_map(|node| (0..labels.len() as u32).map(move |key| Row { node, pattern: NodeId(key) }));
    let mut pairs: BTreeSet<_> =
        pairs.filter(|row| graph.node(row.node) == labels.get(row.pattern.index())).collect();

    // For a node and a pattern node: how many of the node's successors still match the pattern node.
    let mut support: HashMap<Row, usize> = HashMap::new();
    let supported = |row: Row| graph_tails[row.node.index()].iter().map(move |&node| Row { node, ..row });
    pairs.iter().flat_map(|&row| supported(row)).for_each(|key| *support.entry(key).or_default() += 1);
    let needing =
        |key: Row| pattern_tails[key.pattern.index()].iter().map(move |&pattern| Row { pattern, ..key });

    let lacks_support = |row: &Row| {
        let mut wanted = pattern_edges().filter(|&(tail, _)| tail == row.pattern);
        wanted.any(|(_, pattern)| !support.contains_key(&Row { pattern, ..*row }))
    };
    let mut lost: Vec<Row> = pairs.iter().copied().filter(lacks_support).collect();
    while let Some(row) = lost.pop() {
        if pairs.remove(&row) {
            for key in supported(row) {
                let count = support.entry(key).or_default();
                *count -= 1;
                if *count == 0 {
                    lost.extend(needing(key));
                }
            }
        }
    }
    pairs
}
