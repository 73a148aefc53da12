//! Writing an excerpt in Graphviz's language.

use std::collections::{BTreeMap, BTreeSet};

use fixpoint_core::model::Status;
use fixpoint_core::{EdgeEdit, Effect, Kind, NodeId};
use fixpoint_io::Weight;

use super::area::Area;
use super::excerpt::Excerpt;
use crate::algorithms::{Adapter, AtNode, Value, Variable};
use crate::state::State;
use crate::words::{counted, number};

/// How many characters of a name or a value are drawn.
const MAX_CHARS: usize = 32;
/// How many of a node's variables are drawn.
const MAX_VARIABLES: usize = 4;

const INSERTED: &str = "#007a4d";
const REMOVED: &str = "#d0311e";
const REWEIGHTED: &str = "#1565c0";
const UNEDITED: &str = "#808080";
const CHANGED: &str = "#ffe9a8";
const TAKEN_BACK: &str = "#7b2fa8";

/// The whole file.
pub fn picture<A: Adapter>(state: &State<A>) -> String {
    let graph = state.dataset.graph.view();
    let (mut statements, caption) = match &state.area {
        None => (Vec::new(), "<No batch of updates was applied.>".into()),
        Some(area) => {
            let picture = Picture { state, area, excerpt: Excerpt::choose(area, graph, state.values()) };
            (picture.statements(), picture.caption())
        }
    };
    let direction = if graph.kind() == Kind::Undirected { "none" } else { "forward" };
    statements.splice(0..0, [
        format!("graph [rankdir=LR, nodesep=0.2, ranksep=0.45, pad=0.2, fontname=Helvetica, labelloc=t, label={caption}]"),
        format!("node [shape=box, style=\"rounded,filled\", fillcolor=white, color=\"{UNEDITED}\", fontname=Helvetica, fontsize=12]"),
        format!("edge [dir={direction}, color=\"{UNEDITED}\", fontcolor=\"{UNEDITED}\", fontname=Helvetica, fontsize=11, arrowsize=0.7]"),
    ]);
    format!("digraph affected {{\n  {}\n}}\n", statements.join("\n  "))
}

struct Picture<'a, A: Adapter> {
    state: &'a State<A>,
    area: &'a Area<A>,
    excerpt: Excerpt,
}

impl<A: Adapter> Picture<'_, A> {
    fn statements(&self) -> Vec<String> {
        let mut variables: BTreeMap<_, _> =
            self.excerpt.nodes.iter().map(|&node| (node, BTreeSet::new())).collect();
        let present = self.state.values().iter().map(|(variable, _)| variable);
        for variable in present.chain(self.area.changed.keys().copied()) {
            variables.entry(variable.node()).and_modify(|own| _ = own.insert(variable));
        }
        let nodes = variables.into_iter().map(|(node, own)| self.node(node, Vec::from_iter(own)));
        let edges = self.excerpt.edges.iter().map(|&(tail, head)| {
            format!("n{} -> n{} [label=\"{}\"]", tail.0, head.0, self.weight(tail, head))
        });
        // Graphviz lays out from the nodes that it meets first, so this makes effects flow away from the edits.
        self.excerpt.edits.iter().map(|edit| self.edit(edit)).chain(nodes).chain(edges).collect()
    }

    fn node(&self, node: NodeId, mut variables: Vec<Variable<A>>) -> String {
        let mut lines = vec![format!("<b>{}</b>", text(&self.state.dataset.names.name(node).to_string()))];
        lines.extend(self.area.nodes.iter().find(|edit| edit.node == node).map(|edit| match edit.effect {
            Effect::Inserted => colored(INSERTED, "new node"),
            Effect::Removed => colored(REMOVED, "removed node"),
            Effect::Changed => colored(REWEIGHTED, "new label"),
        }));
        variables.sort_by_key(|variable| !self.area.changed.contains_key(variable));
        lines.extend(variables.iter().take(MAX_VARIABLES).map(|&variable| self.variable(variable)));
        if variables.len() > MAX_VARIABLES {
            lines.push(format!("and {} more", variables.len() - MAX_VARIABLES));
        }
        let mut attributes = format!("label=<{}>", lines.join("<br/>"));
        if self.excerpt.changed.contains(&node) {
            attributes += &format!(", fillcolor=\"{CHANGED}\"");
        }
        if self.excerpt.taken_back.contains(&node) {
            attributes += &format!(", color=\"{TAKEN_BACK}\", penwidth=2.5");
        }
        format!("n{} [{attributes}]", node.0)
    }

    fn variable(&self, variable: Variable<A>) -> String {
        let names = &self.state.dataset.names;
        let show =
            |value: Option<&Value<A>>| value.map_or("absent".into(), |value| text(&A::show(value, names)));
        let key = self.state.adapter.key(variable, names).map(|key| text(&key) + ": ").unwrap_or_default();
        let new = show(self.state.values().get(variable));
        match self.area.changed.get(&variable).map(|old| show(old.as_ref())) {
            Some(old) if old.len() + new.len() > MAX_CHARS => format!("{key}{old}<br/>→ {new}"),
            Some(old) => format!("{key}{old} → {new}"),
            None => key + &new,
        }
    }

    /// An edge's weight now, or nothing if there is none.
    fn weight(&self, tail: NodeId, head: NodeId) -> String {
        let weight = self.state.dataset.graph.view().edge(tail, head).and_then(|weight| weight.number());
        weight.map(number).unwrap_or_default()
    }

    fn edit(&self, edit: &EdgeEdit) -> String {
        let old = self.area.old_weights.get(edit).map(number).unwrap_or_default();
        let new = self.weight(edit.tail, edit.head);
        let (color, style, label) = match edit.effect {
            Effect::Inserted => (INSERTED, "solid", format!("new {new}")),
            Effect::Removed => (REMOVED, "dashed", if old.is_empty() { old } else { format!("was {old}") }),
            Effect::Changed => (REWEIGHTED, "solid", format!("{old} → {new}")),
        };
        let (tail, head, label) = (edit.tail.0, edit.head.0, label.trim_end());
        format!(
            "n{tail} -> n{head} [label=\"{label}\", color=\"{color}\", fontcolor=\"{color}\", style={style}, penwidth=2.2]"
        )
    }

    /// The title, the totals, what is left out, and the legend.
    fn caption(&self) -> String {
        let (area, excerpt) = (self.area, &self.excerpt);
        let taken_back = if area.recomputed {
            "computed afresh, so none taken back".into()
        } else {
            format!("{} taken back", area.taken_back.len())
        };
        let mut lines = vec![
            format!(
                "<font point-size=\"16\"><b>Batch {}: {}</b></font>",
                self.state.batch,
                A::Algorithm::FIELD
            ),
            format!(
                "{} edited, {} changed, {taken_back}",
                counted(area.edges.len(), "edge"),
                counted(area.changed.len(), "value")
            ),
        ];
        let mut affected: BTreeSet<_> = area.nodes.iter().map(|edit| edit.node).collect();
        affected.extend(excerpt.changed.union(&excerpt.taken_back));
        let hidden = [
            (area.edges.len() - excerpt.edits.len(), "edited edge"),
            (affected.difference(&excerpt.nodes).count(), "affected node"),
            (excerpt.hidden_edges, "unedited edge"),
        ];
        let hidden: Vec<_> = hidden
            .into_iter()
            .filter(|&(count, _)| count > 0)
            .map(|(count, noun)| counted(count, noun))
            .collect();
        if !hidden.is_empty() {
            lines.push(format!("<i>Left out: {}</i>", hidden.join(", ")));
        }
        let edges = [
            (INSERTED, "━ inserted"),
            (REMOVED, "╍ removed"),
            (REWEIGHTED, "━ reweighted"),
            (UNEDITED, "─ unedited"),
        ];
        let edges = edges.map(|(color, meaning)| format!("<td>{}</td>", colored(color, meaning))).concat();
        lines.push(format!(
            "<table border=\"0\" cellspacing=\"6\" cellpadding=\"3\"><tr>{edges}\
             <td border=\"1\" color=\"{UNEDITED}\" bgcolor=\"{CHANGED}\">old → new</td>\
             <td border=\"2\" color=\"{TAKEN_BACK}\">taken back</td></tr></table>"
        ));
        let rows: String = lines.iter().map(|line| format!("\n    <tr><td>{line}</td></tr>")).collect();
        format!("<<font point-size=\"12\"><table border=\"0\" cellspacing=\"0\">{rows}</table></font>>")
    }
}

fn colored(color: &str, markup: &str) -> String {
    format!("<font color=\"{color}\">{markup}</font>")
}

/// A user's text as markup that shows it literally, cut short if it is long.
fn text(text: &str) -> String {
    let mut markup = String::new();
    for (index, character) in text.chars().take(MAX_CHARS + 1).enumerate() {
        match character {
            _ if index == MAX_CHARS => markup.push('…'),
            // Graphviz replaces `\N` and its like even in markup.
            '\\' => markup += "\\\\",
            '&' | '<' | '>' | '[' | ']' => markup += &format!("&#{};", u32::from(character)),
            ' ' => markup += if text.trim().is_empty() { "&#160;" } else { " " },
            // XML has no way to write these.
            _ if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') => {
                markup += &character.escape_default().to_string().replace('\\', "\\\\");
            }
            _ => markup.push(character),
        }
    }
    markup
}
