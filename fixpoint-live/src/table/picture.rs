//! Drawing what a batch affected, in Graphviz's language.

use std::collections::{BTreeMap, BTreeSet};

use fixpoint_core::{EdgeEdit, Effect, Kind, NodeId, Place};

use super::area::Area;
use super::excerpt::Excerpt;
use super::rows::Table;
use crate::report::node_of;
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

impl Table<'_> {
    /// What the last batch affected, for Graphviz: at most 30 nodes, under a caption that begins with `title`. It takes
    /// a pass over the variables.
    pub fn picture(&self, title: &str) -> String {
        self.__picture(self.__area().as_ref(), title)
    }

    #[doc(hidden)]
    pub fn __picture(&self, area: Option<&Area>, title: &str) -> String {
        let graph = self.setting.graph.shape();
        let (mut statements, caption) = match area {
            None => (Vec::new(), "<No batch of updates was applied.>".into()),
            Some(area) => {
                let picture =
                    Picture { table: self, area, excerpt: Excerpt::choose(area, graph, self.lead()) };
                (picture.statements(), picture.caption(title))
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
}

struct Picture<'a, 'b> {
    table: &'a Table<'b>,
    area: &'a Area,
    excerpt: Excerpt,
}

impl Picture<'_, '_> {
    fn statements(&self) -> Vec<String> {
        let mut variables: BTreeMap<_, _> =
            self.excerpt.nodes.iter().map(|&node| (node, BTreeSet::new())).collect();
        let present = self.table.lead().variables.all().map(|(variable, _)| variable);
        for variable in present.chain(self.area.changed.keys().copied()) {
            variables.entry(node_of(variable)).and_modify(|own| _ = own.insert(variable));
        }
        let nodes = variables.into_iter().map(|(node, own)| self.node(node, Vec::from_iter(own)));
        let edges = self.excerpt.edges.iter().map(|&(tail, head)| {
            format!("n{} -> n{} [label=\"{}\"]", tail.0, head.0, self.weight(tail, head))
        });
        // Graphviz lays out from the nodes that it meets first, so this makes effects flow away from the edits.
        self.excerpt.edits.iter().map(|edit| self.edit(edit)).chain(nodes).chain(edges).collect()
    }

    fn node(&self, node: NodeId, mut variables: Vec<Place>) -> String {
        let mut lines = vec![format!("<b>{}</b>", text(&self.table.setting.names.name(node).to_string()))];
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

    fn variable(&self, variable: Place) -> String {
        let show = |value: Option<&String>| value.map_or("absent".into(), |value| text(value));
        let key = self.table.distinction(variable).map(|key| text(&key) + ": ").unwrap_or_default();
        let new =
            show(self.table.lead().variables.get(variable).map(|value| self.table.words(value)).as_ref());
        match self.area.changed.get(&variable).map(|old| show(old.as_ref())) {
            Some(old) if old.len() + new.len() > MAX_CHARS => format!("{key}{old}<br/>→ {new}"),
            Some(old) => format!("{key}{old} → {new}"),
            None => key + &new,
        }
    }

    /// An edge's weight now, or nothing if there is none.
    fn weight(&self, tail: NodeId, head: NodeId) -> String {
        let weight = self.table.setting.graph.weight(tail, head);
        weight.map(number).unwrap_or_default()
    }

    fn edit(&self, edit: &EdgeEdit) -> String {
        let old = self.area.old_weights[edit].map(number).unwrap_or_default();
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
    fn caption(&self, title: &str) -> String {
        let (area, excerpt) = (self.area, &self.excerpt);
        let taken_back = if area.recomputed {
            "computed afresh, so none taken back".into()
        } else {
            format!("{} taken back", area.taken_back.len())
        };
        let mut lines = vec![
            format!("<font point-size=\"16\"><b>{}: {}</b></font>", text(title), self.table.lead().name),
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
