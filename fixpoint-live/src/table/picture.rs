//! Drawing what a batch affected, in Graphviz's language.

use fixpoint_core::{Effect, Kind};

use super::area::Area;
use super::rows::Table;
use super::sketch::{Reading, Sketch, Spot, Stroke};

/// How many characters of a name or a value are drawn.
const MAX_CHARS: usize = 32;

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
                let sketch = self.__sketch(area);
                let nodes = sketch.nodes.iter().map(|spot| self.node(spot));
                // Graphviz lays out from the nodes that it meets first, so this makes effects flow away from the edits.
                let statements =
                    sketch.edits.iter().map(edge).chain(nodes).chain(sketch.edges.iter().map(edge));
                (statements.collect(), caption(&sketch, title))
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

    fn node(&self, spot: &Spot) -> String {
        let mut lines = vec![format!("<b>{}</b>", text(&self.setting.names.name(spot.node).to_string()))];
        lines.extend(spot.effect.map(|effect| match effect {
            Effect::Inserted => colored(INSERTED, "new node"),
            Effect::Removed => colored(REMOVED, "removed node"),
            Effect::Changed => colored(REWEIGHTED, "new label"),
        }));
        lines.extend(spot.variables.iter().map(variable));
        lines.extend((spot.more > 0).then(|| format!("and {} more", spot.more)));
        let mut attributes = format!("label=<{}>", lines.join("<br/>"));
        if spot.is_changed {
            attributes += &format!(", fillcolor=\"{CHANGED}\"");
        }
        if spot.is_taken_back {
            attributes += &format!(", color=\"{TAKEN_BACK}\", penwidth=2.5");
        }
        format!("n{} [{attributes}]", spot.node.0)
    }
}

fn variable(reading: &Reading) -> String {
    let (key, new) =
        (reading.key.as_ref().map(|key| text(key) + ": ").unwrap_or_default(), text(&reading.new));
    match reading.old.as_deref().map(text) {
        Some(old) if old.len() + new.len() > MAX_CHARS => format!("{key}{old}<br/>→ {new}"),
        Some(old) => format!("{key}{old} → {new}"),
        None => key + &new,
    }
}

fn edge(Stroke { ends: [tail, head], effect, label }: &Stroke) -> String {
    let look = effect.map(|effect| {
        let (color, style) = match effect {
            Effect::Inserted => (INSERTED, "solid"),
            Effect::Removed => (REMOVED, "dashed"),
            Effect::Changed => (REWEIGHTED, "solid"),
        };
        format!(", color=\"{color}\", fontcolor=\"{color}\", style={style}, penwidth=2.2")
    });
    format!("n{} -> n{} [label=\"{label}\"{}]", tail.0, head.0, look.unwrap_or_default())
}

/// The title, the totals, what is left out, and the legend.
fn caption(sketch: &Sketch, title: &str) -> String {
    let heading = format!("<font point-size=\"16\"><b>{}: {}</b></font>", text(title), sketch.field);
    let mut lines = vec![heading, sketch.totals.clone()];
    lines.extend(sketch.left_out.as_ref().map(|left_out| format!("<i>{left_out}</i>")));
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
