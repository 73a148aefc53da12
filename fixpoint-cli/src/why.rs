//! The explanation of `--why`: a node's value, followed back through its anchors.

use std::collections::{HashSet, VecDeque};

use fixpoint_core::View;
use fixpoint_core::model::Status;
use fixpoint_io::{Names, Weight};

use crate::algorithms::{Adapter, AtNode, Values, Variable};
use crate::failure::{Failure, describe};
use crate::state::State;
use crate::words::{MAX_LISTED, counted, listed, number, quoted};

/// How many variables are explained before the rest is summed up.
const MAX_LINES: usize = 24;

/// A variable to explain, with all that an explanation may draw on.
pub struct Case<'a, A: Adapter> {
    pub variable: Variable<A>,
    pub anchors: Vec<Variable<A>>,
    pub values: &'a Values<A>,
    pub graph: View<'a, A::Node, A::Weight>,
    pub names: &'a Names,
    adapter: &'a A,
}

impl<'a, A: Adapter> Case<'a, A> {
    fn new(state: &'a State<A>, variable: Variable<A>) -> Result<Self, Failure> {
        let (graph, names) = (state.dataset.graph.view(), &state.dataset.names);
        let anchors = state.answer().why::<0>(A::Algorithm::column, variable);
        let anchors = anchors.map_err(|error| Failure::Other(describe(&error, names)))?;
        Ok(Self { variable, anchors, values: state.values(), graph, names, adapter: &state.adapter })
    }

    /// Such as `"7"` or `"7" as "A"`.
    pub fn name(&self, variable: Variable<A>) -> String {
        let key = self.adapter.key(variable, self.names).map(|key| format!(" {key}"));
        quoted(self.names, variable.node()) + &key.unwrap_or_default()
    }

    /// The anchors with their values and the weights of their edges, if there are any.
    pub fn listed_anchors(&self) -> Option<String> {
        let show = |&anchor: &Variable<A>| {
            let edge = self.graph.edge(anchor.node(), self.variable.node());
            let weight = edge.and_then(|weight| weight.number());
            let weight = weight.map(|weight| format!(" by an edge of weight {}", number(weight)));
            self.with_value(anchor) + &weight.unwrap_or_default()
        };
        (!self.anchors.is_empty()).then(|| listed(self.anchors.iter(), show))
    }

    fn with_value(&self, variable: Variable<A>) -> String {
        let value = self.values.get(variable).map_or("none".into(), |value| A::show(value, self.names));
        format!("{} ({}: {value})", self.name(variable), A::Algorithm::FIELD)
    }

    fn sentence(&self) -> String {
        format!("{} {}", self.with_value(self.variable), self.adapter.reason(self))
    }
}

/// A heading, and then a line for each of the node's variables and their anchors, the nearest first.
pub fn explain<A: Adapter>(state: &State<A>, name: &str) -> Result<String, Failure> {
    let (batch, node) = (state.batch, state.dataset.names.find(name));
    let node = node.filter(|&node| state.dataset.graph.view().contains(node)).ok_or_else(|| {
        Failure::Other(format!("--why: {name:?} is not a node of the graph after batch {batch}"))
    })?;
    let variables = state.values().iter().map(|(variable, _)| variable);
    let mut pending: VecDeque<_> = variables
        .filter(|&variable| variable.node() == node && state.adapter.explains(variable, &state.dataset.names))
        .collect();
    let mut seen: HashSet<_> = pending.iter().copied().collect();
    let mut lines = Vec::new();
    if pending.is_empty() {
        lines.push(format!("{name:?} {}", A::NO_VARIABLE));
    }
    while lines.len() < MAX_LINES
        && let Some(variable) = pending.pop_front()
    {
        let case = Case::new(state, variable)?;
        lines.push(case.sentence());
        pending.extend(case.anchors.into_iter().take(MAX_LISTED).filter(|&anchor| seen.insert(anchor)));
    }

    if pending.len() == 1 {
        // Of a long chain, the far end says most.
        let (mut case, mut skipped) = (Case::new(state, pending[0])?, 0);
        while let [anchor] = case.anchors[..]
            && seen.insert(anchor)
        {
            (case, skipped) = (Case::new(state, anchor)?, skipped + 1);
        }
        lines.extend((skipped > 0).then(|| format!("… {} left out …", counted(skipped, "step"))));
        lines.push(case.sentence());
        pending = case.anchors.into_iter().filter(|anchor| !seen.contains(anchor)).collect();
    }
    if !pending.is_empty() {
        lines.push(format!("… {} not followed further", counted(pending.len(), "value")));
    }
    Ok(format!("why {name:?}, after batch {batch}:\n  {}", lines.join("\n  ")))
}
