//! Gephi's GEXF. Nested nodes count as part of the graph, and times are not read.

use std::rc::Rc;

use fixpoint_core::{Kind, NodeId};
use hashbrown::HashMap;

use super::super::receiver::Receiver;
use super::super::summary::Weights;
use super::Document;
use super::xml::{self, Tag, Walker};
use crate::assumption::Doubt;
use crate::lines::Lines;
use crate::{Cause, Error};

const KINDS: [&str; 2] = ["directed", "undirected mutual"];

pub fn is_likely(lines: &Lines) -> bool {
    xml::root(lines).is_some_and(|root| root == Gexf::ROOT)
}

pub fn read(lines: &mut Lines, receiver: &mut Receiver<'_>) -> Result<Weights, Error> {
    let document = Document::new(lines, receiver, Kind::Undirected)?;
    let mut graph = Gexf { document, titles: Default::default(), has_graph: false, timed: None };
    graph.document.weighing.default_to_one();
    xml::walk(lines, &mut graph)?;
    if !graph.has_graph {
        return Err(Error::new(lines.name(), None, Cause::Missing("element <graph>")));
    }
    if let Some(line) = graph.timed {
        let doubt = Doubt::new(line, "the times of edges are not read, so the graph has all that ever exist");
        lines.tell(doubt.or("a table of the edges", "can be replayed as a log"));
    }
    graph.document.deliver(lines, receiver)
}

enum Element {
    Root,
    /// The graph, and its lists of nodes and edges.
    Graph,
    /// The declarations of attributes, and whether they are for edges.
    Attributes(bool),
    /// That of an attribute of edges, and its default.
    Attribute(Rc<str>),
    Default(Rc<str>, u64),
    /// Each of these also stands for its lists of values and of times.
    Node(NodeId),
    Edge(usize),
    Other,
}

struct Gexf {
    document: Document,
    /// The title of each attribute: among those of nodes, and among those of edges.
    titles: [HashMap<String, Rc<str>>; 2],
    has_graph: bool,
    /// The line of the first edge with a time.
    timed: Option<u64>,
}

impl Gexf {
    /// The title and the value of an `attvalue`.
    fn value(&self, tag: &Tag<'_>, is_edge: bool) -> Result<(Rc<str>, String), Cause> {
        let id = tag.get("for")?.or(tag.get("id")?).unwrap_or_default();
        let title = self.titles[usize::from(is_edge)].get(&id).cloned().unwrap_or_else(|| id.into());
        Ok((title, tag.get("value")?.unwrap_or_default()))
    }

    fn note_time(&mut self, tag: &Tag<'_>) -> Result<(), Cause> {
        if self.timed.is_none() && tag.get("start")?.or(tag.get("end")?).or(tag.get("timestamp")?).is_some() {
            self.timed = Some(tag.line);
        }
        Ok(())
    }
}

impl Walker for Gexf {
    type Element = Element;
    const ROOT: &str = "gexf";

    fn start(&mut self, parent: Option<&Element>, tag: &Tag<'_>) -> Result<Element, Cause> {
        let Some(parent) = parent else { return Ok(Element::Root) };
        Ok(match (parent, tag.name()) {
            (Element::Root, "graph") if self.has_graph => {
                return Err(Cause::Unsupported("a second graph in one file".into()));
            }
            (Element::Root, "graph") => {
                self.document.kind = tag.kind("defaultedgetype", KINDS)?.unwrap_or(Kind::Undirected);
                self.has_graph = true;
                Element::Graph
            }
            (Element::Graph | Element::Node(_), "nodes" | "edges") => Element::Graph,
            (Element::Graph, "attributes") => {
                Element::Attributes(tag.get("class")?.as_deref() == Some("edge"))
            }
            (&Element::Attributes(is_edge), "attribute") => {
                let id = tag.get("id")?.ok_or(Cause::Missing("attribute's id"))?;
                let title: Rc<str> = tag.get("title")?.as_deref().unwrap_or(&id).into();
                self.titles[usize::from(is_edge)].insert(id, title.clone());
                if is_edge { Element::Attribute(title) } else { Element::Other }
            }
            (Element::Attribute(title), "default") => Element::Default(title.clone(), tag.line),
            (Element::Graph | Element::Node(_), "node") => {
                let node = self.document.node(tag.get("id")?.as_deref(), "node's id")?;
                tag.get("label")?.inspect(|label| self.document.naming.set(node, "label", label));
                Element::Node(node)
            }
            (Element::Graph, "edge") => {
                let (tail, head, kind) = (tag.get("source")?, tag.get("target")?, tag.kind("type", KINDS)?);
                let edge = self.document.edge([tail.as_deref(), head.as_deref()], kind, tag.line)?;
                tag.get("weight")?
                    .inspect(|weight| self.document.weighing.set(Some(edge), "weight", weight, tag.line));
                self.note_time(tag)?;
                Element::Edge(edge)
            }
            (_, name @ ("node" | "edge")) => {
                return Err(Cause::Malformed(format!(
                    "the element <{name}> must be inside <{name}s> in the graph"
                )));
            }
            (&Element::Node(node), "attvalues") => Element::Node(node),
            (&Element::Edge(edge), "attvalues" | "spells") => Element::Edge(edge),
            (&Element::Node(node), "attvalue") => {
                let (title, value) = self.value(tag, false)?;
                self.document.naming.set(node, &title, &value);
                Element::Other
            }
            (&Element::Edge(edge), "attvalue") => {
                let (title, value) = self.value(tag, true)?;
                self.document.weighing.set(Some(edge), &title, &value, tag.line);
                self.note_time(tag).map(|()| Element::Other)?
            }
            (Element::Edge(_), "spell") => self.note_time(tag).map(|()| Element::Other)?,
            _ => Element::Other,
        })
    }

    fn end(&mut self, element: Element, text: &str) {
        if let Element::Default(title, line) = element {
            self.document.weighing.set(None, &title, text, line);
        }
    }

    fn wants_text(element: &Element) -> bool {
        matches!(element, Element::Default(..))
    }
}
