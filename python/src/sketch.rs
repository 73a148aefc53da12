//! The parts of a picture, as the dicts that the package draws.

use fixpoint_core::{Effect, NodeId};
use fixpoint_live::__private as library;
use pyo3::prelude::*;

use crate::names::retell;

#[derive(IntoPyObject)]
pub struct Sketch {
    is_directed: bool,
    totals: String,
    left_out: Option<String>,
    nodes: Vec<Spot>,
    edges: Vec<Stroke>,
}

#[derive(IntoPyObject)]
struct Spot {
    id: u32,
    name: String,
    effect: Option<&'static str>,
    /// Each variable's key, old value and new value.
    values: Vec<(Option<String>, Option<String>, String)>,
    more: usize,
    is_changed: bool,
    is_taken_back: bool,
}

#[derive(IntoPyObject)]
struct Stroke {
    tail: u32,
    head: u32,
    effect: Option<&'static str>,
    label: String,
}

fn word(effect: Effect) -> &'static str {
    match effect {
        Effect::Inserted => "inserted",
        Effect::Removed => "removed",
        Effect::Changed => "changed",
    }
}

impl Sketch {
    pub fn new(sketch: library::Sketch, is_directed: bool, name: &dyn Fn(NodeId) -> String) -> Self {
        let value = |library::Reading { key, old, new }| {
            (key.as_deref().map(retell), old.as_deref().map(retell), retell(&new))
        };
        let spot = |spot: library::Spot| Spot {
            id: spot.node.0,
            name: name(spot.node),
            effect: spot.effect.map(word),
            values: spot.variables.into_iter().map(value).collect(),
            more: spot.more,
            is_changed: spot.is_changed,
            is_taken_back: spot.is_taken_back,
        };
        let stroke = |library::Stroke { ends: [tail, head], effect, label }| Stroke {
            tail: tail.0,
            head: head.0,
            effect: effect.map(word),
            label,
        };
        Self {
            is_directed,
            totals: sketch.totals,
            left_out: sketch.left_out,
            nodes: sketch.nodes.into_iter().map(spot).collect(),
            edges: sketch.edits.into_iter().chain(sketch.edges).map(stroke).collect(),
        }
    }
}
