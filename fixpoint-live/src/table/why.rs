//! Explaining a node's values, by following them back through their anchors.

use std::collections::{HashSet, VecDeque};

use fixpoint_core::Place;
use fixpoint_core::model::Links;

use super::rows::Table;
use crate::error::Error;
use crate::report::{Case, node_of};
use crate::words::{MAX_LISTED, counted, listed, number, quoted};

/// How many variables are explained before the rest is summed up.
const MAX_LINES: usize = 24;

impl Table<'_> {
    /// Why a node has its values: a line for each of them and then for their anchors, the nearest first, and about 24
    /// at most. Where variables belong to pairs or edges, `from` picks those from one node. It takes a pass over the
    /// variables.
    ///
    /// # Errors
    ///
    /// If the node is not in the graph, or the algorithm's function panics.
    pub fn why(&self, node: &str, from: Option<&str>) -> Result<Vec<String>, Error> {
        let (names, name) = (self.setting.names, node);
        let node = names.find(name).filter(|&node| self.setting.graph.shape().contains(node));
        let node = node.ok_or_else(|| Error::new(None, format!("{name:?} is not a node of the graph")))?;
        let is_asked = |&place: &Place| match place {
            Place::Edge(first, _) | Place::Pair(first, _)
                if from.is_some_and(|from| names.find(from) != Some(first)) =>
            {
                false
            }
            _ => node_of(place) == node,
        };
        let mut pending =
            VecDeque::from_iter(self.lead().variables.all().map(|(place, _)| place).filter(is_asked));
        let (mut seen, mut lines) = (HashSet::<_>::from_iter(pending.iter().copied()), Vec::new());
        if pending.is_empty() {
            lines.push(format!("{name:?} {}", self.subject.wording().1));
        }
        while lines.len() < MAX_LINES
            && let Some(place) = pending.pop_front()
        {
            let anchors = self.anchors(place)?;
            lines.push(self.sentence(place, &anchors));
            pending.extend(anchors.into_iter().take(MAX_LISTED).filter(|&anchor| seen.insert(anchor)));
        }

        if pending.len() == 1 {
            // Of a long chain, the far end says most.
            let (mut place, mut anchors, mut skipped) = (pending[0], self.anchors(pending[0])?, 0);
            while let [anchor] = anchors[..]
                && seen.insert(anchor)
            {
                (place, anchors, skipped) = (anchor, self.anchors(anchor)?, skipped + 1);
            }
            lines.extend((skipped > 0).then(|| format!("… {} left out …", counted(skipped, "step"))));
            lines.push(self.sentence(place, &anchors));
            pending = anchors.into_iter().filter(|anchor| !seen.contains(anchor)).collect();
        }
        if !pending.is_empty() {
            lines.push(format!("… {} not followed further", counted(pending.len(), "value")));
        }
        Ok(lines)
    }

    fn anchors(&self, place: Place) -> Result<Vec<Place>, Error> {
        self.lead()
            .variables
            .anchors(place)
            .map_err(|cause| Error::__of_engine(None, cause, self.setting.names))
    }

    /// Such as `"7"` or `"7" as "A"`.
    fn name(&self, place: Place) -> String {
        let distinction = self.distinction(place).map(|words| format!(" {words}"));
        quoted(self.setting.names, node_of(place)) + &distinction.unwrap_or_default()
    }

    fn with_value(&self, place: Place) -> String {
        let value = self.lead().variables.get(place).map_or("none".into(), |value| self.words(value));
        format!("{} ({}: {value})", self.name(place), self.lead().name)
    }

    fn sentence(&self, place: Place, anchors: &[Place]) -> String {
        let show = |&anchor: &Place| {
            let (other, own) = (node_of(anchor), node_of(place));
            let (tail, head) = if self.lead().from == Links::Outgoing { (own, other) } else { (other, own) };
            let weight = self.setting.graph.weight(tail, head).filter(|_| self.subject.reads_weights());
            let weight = weight.map(|weight| format!(" by an edge of weight {}", number(weight)));
            self.with_value(anchor) + &weight.unwrap_or_default()
        };
        let listed = (!anchors.is_empty()).then(|| listed(anchors.iter(), show));
        let case =
            Case { place, anchors, listed, name: &|place| self.name(place), key: &|key| self.key_words(key) };
        format!("{} {}", self.with_value(place), self.subject.reason(&case))
    }
}
