//! What a picture of a batch's effects shows, whatever draws it.

use std::collections::{BTreeMap, BTreeSet};

use fixpoint_core::{EdgeEdit, Effect, NodeId, Place};

use super::area::Area;
use super::excerpt::Excerpt;
use super::rows::Table;
use crate::report::node_of;
use crate::words::{counted, number};

/// How many of a node's variables are drawn.
const MAX_VARIABLES: usize = 4;

/// The parts of a picture. Its texts are neither escaped nor cut short.
pub struct Sketch {
    /// The name of the field that is drawn.
    pub field: &'static str,
    /// What the batch did, in numbers.
    pub totals: String,
    /// What did not fit.
    pub left_out: Option<String>,
    /// In ascending order.
    pub nodes: Vec<Spot>,
    /// The edited edges, with the likeliest causes first.
    pub edits: Vec<Stroke>,
    /// The other edges.
    pub edges: Vec<Stroke>,
}

/// A node that is drawn.
pub struct Spot {
    /// Its number.
    pub node: NodeId,
    /// What the batch did to the node itself.
    pub effect: Option<Effect>,
    /// Some of its variables, the changed ones first.
    pub variables: Vec<Reading>,
    /// How many more it has.
    pub more: usize,
    /// Whether a variable of it changed.
    pub is_changed: bool,
    /// Whether a variable of it was taken back.
    pub is_taken_back: bool,
}

/// A variable in words.
pub struct Reading {
    /// What tells it from the others at its node.
    pub key: Option<String>,
    /// Its value before, if that was another.
    pub old: Option<String>,
    /// Its value now.
    pub new: String,
}

/// An edge that is drawn.
pub struct Stroke {
    /// Its tail and head.
    pub ends: [NodeId; 2],
    /// What the batch did to it.
    pub effect: Option<Effect>,
    /// Its weights, in a few words.
    pub label: String,
}

impl Table<'_> {
    #[doc(hidden)]
    pub fn __sketch(&self, area: &Area) -> Sketch {
        let excerpt = Excerpt::choose(area, self.setting.graph.shape(), self.lead());
        let mut variables: BTreeMap<_, _> =
            excerpt.nodes.iter().map(|&node| (node, BTreeSet::new())).collect();
        let present = self.lead().variables.all().map(|(variable, _)| variable);
        for variable in present.chain(area.changed.keys().copied()) {
            variables.entry(node_of(variable)).and_modify(|own| _ = own.insert(variable));
        }
        let spot = |(node, own): (NodeId, BTreeSet<Place>)| {
            let mut own = Vec::from_iter(own);
            own.sort_by_key(|variable| !area.changed.contains_key(variable));
            Spot {
                node,
                effect: area.nodes.iter().find(|edit| edit.node == node).map(|edit| edit.effect),
                variables: own.iter().take(MAX_VARIABLES).map(|&place| self.reading(area, place)).collect(),
                more: own.len().saturating_sub(MAX_VARIABLES),
                is_changed: excerpt.changed.contains(&node),
                is_taken_back: excerpt.taken_back.contains(&node),
            }
        };
        let unedited =
            |&(tail, head): &_| Stroke { ends: [tail, head], effect: None, label: self.weight(tail, head) };
        Sketch {
            field: self.lead().name,
            totals: totals(area),
            left_out: left_out(area, &excerpt),
            nodes: variables.into_iter().map(spot).collect(),
            edits: excerpt.edits.iter().map(|edit| self.stroke(area, edit)).collect(),
            edges: excerpt.edges.iter().map(unedited).collect(),
        }
    }

    fn reading(&self, area: &Area, variable: Place) -> Reading {
        let show = |value: Option<String>| value.unwrap_or_else(|| "absent".into());
        Reading {
            key: self.distinction(variable),
            old: area.changed.get(&variable).cloned().map(show),
            new: show(self.lead().variables.get(variable).map(|value| self.words(value))),
        }
    }

    /// An edge's weight now, or nothing if there is none.
    fn weight(&self, tail: NodeId, head: NodeId) -> String {
        self.setting.graph.weight(tail, head).map(number).unwrap_or_default()
    }

    fn stroke(&self, area: &Area, edit: &EdgeEdit) -> Stroke {
        let old = area.old_weights[edit].map(number).unwrap_or_default();
        let new = self.weight(edit.tail, edit.head);
        let label = match edit.effect {
            Effect::Inserted => format!("new {new}"),
            Effect::Removed if old.is_empty() => old,
            Effect::Removed => format!("was {old}"),
            Effect::Changed => format!("{old} → {new}"),
        };
        Stroke { ends: [edit.tail, edit.head], effect: Some(edit.effect), label: label.trim_end().into() }
    }
}

fn totals(area: &Area) -> String {
    let taken_back = if area.recomputed {
        "computed afresh, so none taken back".into()
    } else {
        format!("{} taken back", area.taken_back.len())
    };
    let (edges, values) = (counted(area.edges.len(), "edge"), counted(area.changed.len(), "value"));
    format!("{edges} edited, {values} changed, {taken_back}")
}

fn left_out(area: &Area, excerpt: &Excerpt) -> Option<String> {
    let mut affected: BTreeSet<_> = area.nodes.iter().map(|edit| edit.node).collect();
    affected.extend(excerpt.changed.union(&excerpt.taken_back));
    let hidden = [
        (area.edges.len() - excerpt.edits.len(), "edited edge"),
        (affected.difference(&excerpt.nodes).count(), "affected node"),
        (excerpt.hidden_edges, "unedited edge"),
    ];
    let hidden = hidden.into_iter().filter(|&(count, _)| count > 0).map(|(count, noun)| counted(count, noun));
    let hidden = Vec::from_iter(hidden);
    (!hidden.is_empty()).then(|| format!("Left out: {}", hidden.join(", ")))
}
