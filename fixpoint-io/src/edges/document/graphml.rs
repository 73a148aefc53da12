//! GraphML. Nested graphs count as part of the outer one.

use std::rc::Rc;

use fixpoint_core::{Kind, NodeId};
use hashbrown::HashMap;

use super::super::receiver::Receiver;
use super::super::summary::Weights;
use super::Document;
use super::xml::{self, Tag, Walker};
use crate::lines::Lines;
use crate::{Cause, Error};

/// Any other XML counts too, so that it is refused for what it is.
pub fn is_likely(lines: &Lines) -> bool {
    let sample = lines.sample().trim_ascii_start();
    ["<?xml", "<graphml", "<!"].iter().any(|start| sample.starts_with(start.as_bytes()))
        || xml::root(lines).is_some_and(|root| root == GraphMl::ROOT)
}

pub fn read(lines: &mut Lines, receiver: &mut Receiver<'_>) -> Result<Weights, Error> {
    let document = Document::new(lines, receiver, Kind::Directed)?;
    let mut graph = GraphMl { document, keys: Default::default(), has_graph: false };
    xml::walk(lines, &mut graph)?;
    if !graph.has_graph {
        return Err(Error::new(lines.name(), None, Cause::Missing("element <graph>")));
    }
    graph.document.deliver(lines, receiver)
}

enum Element {
    Root,
    /// A key for edges, with the name of its attribute.
    Key(Rc<str>),
    /// With its default for edges.
    Graph(Kind),
    Node(NodeId),
    Edge(usize),
    /// An attribute of an edge or its default, with its line.
    Weight(Option<usize>, Rc<str>, u64),
    Name(NodeId, Rc<str>),
    /// What is inside a node's data, where yEd has the label.
    Drawing(NodeId),
    Other,
}

struct GraphMl {
    document: Document,
    /// The attribute of each key: among those for nodes, and among those for edges.
    keys: [HashMap<String, Rc<str>>; 2],
    has_graph: bool,
}

impl GraphMl {
    /// The attribute that data is of. Writers misdeclare what a key is for, or leave the key out.
    fn attribute(&self, tag: &Tag<'_>, is_edge: bool) -> Result<Rc<str>, Cause> {
        let id = tag.get("key")?.unwrap_or_default();
        let declared =
            [is_edge, !is_edge].into_iter().find_map(|domain| self.keys[usize::from(domain)].get(&id));
        Ok(declared.cloned().unwrap_or_else(|| id.into()))
    }

    fn key(&mut self, tag: &Tag<'_>) -> Result<Element, Cause> {
        let id = tag.get("id")?.filter(|id| !id.is_empty()).ok_or(Cause::Missing("key's id"))?;
        let name: Rc<str> = tag.get("attr.name")?.as_deref().unwrap_or(&id).into();
        let is_edge = matches!(tag.get("for")?.as_deref(), None | Some("edge" | "all"));
        self.keys[usize::from(is_edge)].insert(id, name.clone());
        if is_edge {
            self.document.weighing.declare(&name);
        }
        Ok(if is_edge { Element::Key(name) } else { Element::Other })
    }
}

impl Walker for GraphMl {
    type Element = Element;
    const ROOT: &str = "graphml";

    fn start(&mut self, parent: Option<&Element>, tag: &Tag<'_>) -> Result<Element, Cause> {
        let Some(parent) = parent else { return Ok(Element::Root) };
        Ok(match (parent, tag.name()) {
            (Element::Root, "key") if self.has_graph => {
                return Err(Cause::Malformed("a key must come before the graph".into()));
            }
            (Element::Root, "key") => self.key(tag)?,
            (Element::Key(name), "default") => Element::Weight(None, name.clone(), tag.line),
            (Element::Root, "graph") if self.has_graph => {
                return Err(Cause::Unsupported("a second graph in one file".into()));
            }
            (Element::Root | Element::Node(_) | Element::Edge(_), "graph") => {
                let kind = tag.kind("edgedefault", ["directed", "undirected"])?.unwrap_or(Kind::Directed);
                if !std::mem::replace(&mut self.has_graph, true) {
                    self.document.kind = kind;
                }
                Element::Graph(kind)
            }
            (Element::Graph(_), "node") => {
                Element::Node(self.document.node(tag.get("id")?.as_deref(), "node's id")?)
            }
            (&Element::Graph(default), "edge") => {
                let (tail, head) = (tag.get("source")?, tag.get("target")?);
                let kind = tag.kind("directed", ["true 1", "false 0"])?.unwrap_or(default);
                Element::Edge(self.document.edge([tail.as_deref(), head.as_deref()], Some(kind), tag.line)?)
            }
            (Element::Graph(_), "hyperedge") => return Err(Cause::Unsupported("a hyperedge".into())),
            (Element::Root | Element::Node(_) | Element::Edge(_), name @ ("node" | "edge")) => {
                return Err(Cause::Malformed(format!(
                    "the element <{name}> must be directly inside a <graph>"
                )));
            }
            (&Element::Edge(edge), "data") => {
                Element::Weight(Some(edge), self.attribute(tag, true)?, tag.line)
            }
            (&Element::Node(node), "data") => match self.attribute(tag, false)? {
                name if self.document.naming.wants(&name) => Element::Name(node, name),
                _ => Element::Drawing(node),
            },
            (&Element::Drawing(node), "NodeLabel") => Element::Name(node, "label".into()),
            (&Element::Drawing(node), _) => Element::Drawing(node),
            _ => Element::Other,
        })
    }

    fn end(&mut self, element: Element, text: &str) {
        match element {
            Element::Weight(edge, name, line) => self.document.weighing.set(edge, &name, text, line),
            Element::Name(node, name) => self.document.naming.set(node, &name, text.trim()),
            _ => {}
        }
    }

    fn wants_text(element: &Element) -> bool {
        matches!(element, Element::Weight(..) | Element::Name(..))
    }
}
