//! The best paths from sources.
//!
//! The check: path values are right if no edge improves one, and the parents form a tree of paths that are just as good.

use fixpoint_algorithms::{Bfs, Longest, Sssp, Widest};
use fixpoint_core::{Answer, Fixpoint, Sources};
use fixpoint_core::{NodeId, View};
use fixpoint_io::Narrow;

use super::verify::{Verdict, arcs, by_node, ensure, flood, lists};
use crate::field::Field;
use crate::report::{Case, Report};

/// [`Sssp`] on narrow weights, whose sums cannot overflow. It is saved as that is.
#[derive(Fixpoint)]
#[fixpoint(name = "Sssp", edge = Narrow, step = best_first)]
pub struct NarrowDistances {
    #[status(start = f64::INFINITY, falls, source = 0.0, unbounded)]
    #[status(along = |distance, edge| distance + f64::from(*edge.data()))]
    distance: f64,
}

/// Takes an algorithm with its field, how it measures paths, and its values and its weights as numbers.
macro_rules! paths {
    ($algorithm:ty, $field:ident, $rules:expr, $number:expr, $weight:expr) => {
        impl Report for $algorithm {
            fn fields(answer: Answer<'_, Self>) -> Vec<Field<'_>> {
                vec![
                    Field::mapped(answer, |fields| &fields.$field, $number),
                    Field::parents(answer, |fields| &fields.$field),
                ]
            }

            fn reason(answer: Answer<'_, Self>, case: &Case<'_>) -> String {
                reason(Answer::graph(answer).bare(), Answer::query(answer).sources(), &$rules, case)
            }

            fn verify(answer: Answer<'_, Self>) -> Verdict {
                let row =
                    |(node, value)| Row { node, value: $number(value), parent: answer.$field.witness(node) };
                let (sources, rows) =
                    (Answer::query(answer).sources(), Vec::from_iter(answer.$field.iter().map(row)));
                check(Answer::graph(answer), $weight, &$rules, sources.as_slice(), true, &rows)
            }
        }
    };
}

paths!(Sssp<f64>, distance, Rules::SHORTEST, f64::clone, f64::clone);
paths!(NarrowDistances, distance, Rules::SHORTEST, f64::clone, |&weight| weight.into());
paths!(
    Bfs,
    hops,
    Rules::SHORTEST,
    |&hops: &u32| if hops == u32::MAX { f64::INFINITY } else { hops.into() },
    |_| 1.0
);
paths!(Widest<f64>, width, Rules::WIDEST, f64::clone, f64::clone);
paths!(
    Longest<f64>,
    distance,
    Rules::LONGEST,
    |far: &Option<f64>| far.unwrap_or(f64::NEG_INFINITY),
    f64::clone
);

fn reason<N, E>(graph: View<'_, N, E>, sources: &Sources, rules: &Rules, case: &Case<'_>) -> String {
    match case.listed_anchors() {
        Some(anchor) => format!("is reached from {anchor}"),
        None if sources.as_slice().contains(&case.node()) => "is the source".into(),
        None if sources.as_slice().iter().any(|&source| graph.contains(source)) => {
            format!("has no {} from the source", rules.path)
        }
        None => "has no path, since the source was removed".into(),
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Row {
    pub node: NodeId,
    pub value: f64,
    pub parent: Option<NodeId>,
}

/// How paths are measured.
pub struct Rules {
    /// What an unreached node lacks.
    path: &'static str,
    at_source: f64,
    unreached: f64,
    /// The value of a path with one more edge of this weight.
    extend: fn(f64, f64) -> f64,
    better: fn(&f64, &f64) -> bool,
}

impl Rules {
    pub const SHORTEST: Self = Self {
        path: "path",
        at_source: 0.0,
        unreached: f64::INFINITY,
        extend: |length, weight| length + weight,
        better: f64::lt,
    };
    pub const LONGEST: Self = Self { unreached: f64::NEG_INFINITY, better: f64::gt, ..Self::SHORTEST };
    pub const WIDEST: Self = Self {
        path: "path wider than 0",
        at_source: f64::INFINITY,
        unreached: 0.0,
        extend: f64::min,
        better: f64::gt,
    };
}

/// Without `parents`, any edge that explains its head's value serves as one.
pub fn check<N, E>(
    graph: View<'_, N, E>,
    weight: fn(&E) -> f64,
    rules: &Rules,
    sources: &[NodeId],
    parents: bool,
    rows: &[Row],
) -> Verdict {
    let table = by_node(graph, rows, |row| row.node)?;
    let value = |node: NodeId| table[node.index()].map_or(rules.unreached, |row| row.value);
    let offer = |tail, data: &E| (rules.extend)(value(tail), weight(data));
    for (tail, head, weight) in arcs(graph) {
        ensure(
            !(rules.better)(&offer(tail, weight), &value(head)),
            head,
            "has a better path than its value",
        )?;
    }
    let tight = arcs(graph).filter(|&(tail, head, weight)| {
        let chosen = !parents || table[head.index()].is_some_and(|row| row.parent == Some(tail));
        chosen && value(head) != rules.unreached && offer(tail, weight) == value(head)
    });
    let (mut reached, tight) =
        (vec![false; table.len()], lists(table.len(), tight.map(|(tail, head, _)| (tail, head))));
    for &source in sources.iter().filter(|&&source| graph.contains(source)) {
        // A path from another source can be better than none.
        let is_root = value(source) == rules.at_source;
        let is_beaten = sources.len() > 1 && (rules.better)(&value(source), &rules.at_source);
        ensure(is_root || is_beaten, source, "is the source, but lacks the empty path's value")?;
        if is_root {
            flood(&tight, source, &mut reached, drop);
        }
    }
    rows.iter().try_for_each(|row| {
        let reached = reached[row.node.index()];
        ensure(reached || row.value == rules.unreached, row.node, "has no path as good as its value")?;
        ensure(row.parent.is_none() || (reached && sources != [row.node]), row.node, "should have no parent")
    })
}
