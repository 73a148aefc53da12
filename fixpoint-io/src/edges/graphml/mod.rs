//! GraphML. A node's name is its `id`, and nested graphs count as part of the outer one.

mod markup;

use std::fmt::Display;

use fixpoint_core::{Kind, NodeId};
use hashbrown::HashSet;
use markup::Markup;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::sink::{Edge, Receiver, Sink};
use super::summary::Weights;
use super::{Column, Columns};
use crate::error::excerpt;
use crate::input::LINE_LIMIT;
use crate::lines::Lines;
use crate::table::Role;
use crate::weight::{self, Decimals};
use crate::{Cause, Error, Names, Weight};

const DEPTH_LIMIT: usize = 1000;

/// The edges are held until the end, since any of them may be the one that makes the graph directed.
pub(super) fn read<W: Weight>(
    lines: &mut Lines,
    columns: &Columns,
    receiver: &mut Receiver<'_, impl Sink<W>>,
) -> Result<Weights, Error> {
    let mut document =
        Document::<W>::new(columns, receiver.names).map_err(|cause| lines.error_at(1, cause))?;
    document.parse(Markup::new(lines)).map_err(|(line, cause)| lines.error_at(line, cause))?;
    let Document { nodes, edges, kind, keys, .. } = document;
    if W::READ
        && columns.0.is_empty()
        && let (None, Some(other)) = (keys.chosen(), keys.numeric())
    {
        let text = format!("the attribute {other:?} is not read as weights, so each is 1");
        lines
            .text
            .about
            .assume(None, format!("{text}; --columns source,target,{} reads it", other.escape_debug()));
    }
    let is_directed = edges.iter().any(|edge| edge.kind == Kind::Directed);
    let kind = kind.filter(|_| edges.is_empty()).unwrap_or(if is_directed {
        Kind::Directed
    } else {
        Kind::Undirected
    });
    receiver.start(kind);
    nodes.into_iter().for_each(|node| receiver.sink.push_node(node));
    for Found { edge, kind: own, line } in edges {
        let mut both = [edge].into_iter().chain(edge.reversed().filter(|_| own != kind));
        both.try_for_each(|edge| receiver.push(edge)).map_err(|cause| lines.error_at(line, cause))?;
    }
    Ok(keys.chosen().map(|name| format!("the attribute {:?}", excerpt(name))))
}

struct Found<W> {
    edge: Edge<W>,
    kind: Kind,
    line: u64,
}

/// An open element, as far as it matters.
#[derive(Clone, Copy, PartialEq)]
enum Element {
    Root,
    /// The key of the weights.
    Key,
    /// The default of that key.
    Default,
    /// With its default for edges.
    Graph(Kind),
    Node,
    /// With its place among the edges.
    Edge(usize),
    Weight(usize),
    Other,
}

/// The attributes that edges may have.
#[derive(Default)]
struct Keys {
    /// The name of the weights, once it has been given or a key has a usual one.
    name: Option<String>,
    /// Whether the caller wants no weights.
    is_off: bool,
    /// The keys of that name. Some writers have one for each type of number.
    ids: HashSet<String>,
    first_numeric: Option<String>,
}

impl Keys {
    fn chosen(&self) -> Option<&str> {
        self.name.as_deref().filter(|_| !self.ids.is_empty())
    }

    fn numeric(&self) -> Option<&str> {
        self.first_numeric.as_deref()
    }
}

struct Document<'a, W> {
    names: &'a mut Names,
    keys: Keys,
    /// Whether the name of the weights was given.
    is_picked: bool,
    default: W,
    /// The default of the outer graph, once that has opened.
    kind: Option<Kind>,
    nodes: Vec<NodeId>,
    edges: Vec<Found<W>>,
    open: Vec<Element>,
    /// The text of the open weight.
    text: String,
}

impl<'a, W: Weight> Document<'a, W> {
    fn new(columns: &Columns, names: &'a mut Names) -> Result<Self, Cause> {
        let picked: Vec<_> = columns.0.iter().map(Column::name).collect();
        let keys = match picked[..] {
            [] => Keys::default(),
            [Some("source"), Some("target")] => Keys { is_off: true, ..Keys::default() },
            [Some("source"), Some("target"), Some(name)] => {
                Keys { name: Some(name.into()), ..Keys::default() }
            }
            _ => {
                return Err(Cause::Columns(
                    "the columns of GraphML are source,target and an attribute's name",
                ));
            }
        };
        let (is_picked, default) = (keys.name.is_some(), W::new(1.0));
        let (nodes, edges, open, text) = Default::default();
        Ok(Self { names, keys, is_picked, default, kind: None, nodes, edges, open, text })
    }

    fn parse(&mut self, markup: Markup<'_>) -> Result<(), (u64, Cause)> {
        let (mut reader, mut buffer) = (Reader::from_reader(markup), Vec::new());
        reader.config_mut().expand_empty_elements = true;
        loop {
            let line = reader.get_ref().line;
            reader.get_mut().gathered = 0;
            buffer.clear();
            let outcome = match reader.read_event_into(&mut buffer) {
                Ok(Event::Eof) => return self.finish().map_err(|cause| (line, cause)),
                Ok(event) => self.take(event, line),
                Err(quick_xml::Error::Encoding(_)) => Err(Cause::NotText),
                Err(error) => Err(reader.get_mut().failure.take().unwrap_or_else(|| malformed(error))),
            };
            outcome.map_err(|cause| (line, cause))?;
        }
    }

    fn take(&mut self, event: Event<'_>, line: u64) -> Result<(), Cause> {
        let in_weight = matches!(self.open.last(), Some(Element::Default | Element::Weight(_)));
        match event {
            Event::Start(_) if self.open.len() == DEPTH_LIMIT => {
                return Err(Cause::Unsupported(format!("nesting more than {DEPTH_LIMIT} elements")));
            }
            Event::Start(tag) => {
                let element = self.start(&tag, line)?;
                self.open.push(element);
            }
            Event::End(_) => match self.open.pop() {
                Some(Element::Default) => self.default = self.weight()?,
                Some(Element::Weight(index)) => self.edges[index].edge.weight = self.weight()?,
                _ => {}
            },
            _ if self.text.len() > LINE_LIMIT => return Err(Cause::LineTooLong(LINE_LIMIT)),
            Event::Text(text) if in_weight => self.text.push_str(&text.into_inner()),
            Event::CData(text) if in_weight => self.text.push_str(&text.into_inner()),
            Event::GeneralRef(entity) if in_weight => {
                self.text.push(entity.resolve_char_ref().map_err(malformed)?.unwrap_or('&'));
            }
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, tag: &BytesStart<'_>, line: u64) -> Result<Element, Cause> {
        let require =
            |name, role| attribute(tag, name)?.filter(|text| !text.is_empty()).ok_or(Cause::Missing(role));
        Ok(match (self.open.last().copied(), tag.local_name().into_inner()) {
            (None, "graphml") => Element::Root,
            (None, other) => {
                return Err(Cause::Unsupported(format!("XML with the root {:?}", excerpt(other))));
            }
            (Some(Element::Root), "key") if self.kind.is_some() => {
                return Err(Cause::Malformed("a key must come before the graph".into()));
            }
            (Some(Element::Root), "key") => self.key(tag, require("id", "key's id")?)?,
            (Some(Element::Key), "default") => Element::Default,
            (Some(Element::Root), "graph") if self.kind.is_some() => {
                return Err(Cause::Unsupported("a second graph in one file".into()));
            }
            (Some(Element::Root | Element::Node | Element::Edge(_)), "graph") => {
                let kind = kind_of(tag, "edgedefault", ["directed", "undirected"])?.unwrap_or(Kind::Directed);
                self.kind.get_or_insert(kind);
                Element::Graph(kind)
            }
            (Some(Element::Graph(_)), "node") => {
                self.nodes.push(self.names.intern(&*require("id", "node's id")?)?);
                Element::Node
            }
            (Some(Element::Graph(default)), "edge") => {
                let tail = self.names.intern(&*require("source", "edge's source")?)?;
                let head = self.names.intern(&*require("target", "edge's target")?)?;
                let kind = kind_of(tag, "directed", ["true 1", "false 0"])?.unwrap_or(default);
                self.edges.push(Found { edge: Edge { tail, head, weight: self.default }, kind, line });
                Element::Edge(self.edges.len() - 1)
            }
            (Some(Element::Graph(_)), "hyperedge") => return Err(Cause::Unsupported("a hyperedge".into())),
            (Some(Element::Root | Element::Node | Element::Edge(_)), name @ ("node" | "edge")) => {
                return Err(Cause::Malformed(format!(
                    "the element <{name}> must be directly inside a <graph>"
                )));
            }
            (Some(Element::Edge(index)), "data")
                if self.keys.ids.contains(&require("key", "data's key")?) =>
            {
                Element::Weight(index)
            }
            _ => Element::Other,
        })
    }

    fn key(&mut self, tag: &BytesStart<'_>, id: String) -> Result<Element, Cause> {
        let keys = &mut self.keys;
        if keys.is_off || !matches!(attribute(tag, "for")?.as_deref(), None | Some("edge" | "all")) {
            return Ok(Element::Other);
        }
        let name = attribute(tag, "attr.name")?.unwrap_or_else(|| id.clone());
        let is_numeric =
            matches!(attribute(tag, "attr.type")?.as_deref(), Some("int" | "long" | "float" | "double"));
        let is_better = |rank| {
            keys.name.as_deref().and_then(|name| Role::WEIGHT.rank(name)).is_none_or(|best| rank < best)
        };
        if !self.is_picked && Role::WEIGHT.rank(&name).is_some_and(is_better) {
            (keys.name, keys.ids, self.default) = (Some(name.clone()), HashSet::new(), W::new(1.0));
        }
        if keys.name.as_ref() == Some(&name) {
            keys.ids.insert(id);
            return Ok(Element::Key);
        }
        if is_numeric {
            keys.first_numeric.get_or_insert(excerpt(&name));
        }
        Ok(Element::Other)
    }

    fn weight(&mut self) -> Result<W, Cause> {
        weight::parse(Some(std::mem::take(&mut self.text).trim()), Decimals::POINT)
    }

    fn finish(&self) -> Result<(), Cause> {
        match &self.keys.name {
            _ if !self.open.is_empty() => Err(Cause::Malformed("the file ends before </graphml>".into())),
            _ if self.kind.is_none() => Err(Cause::Missing("element <graph>")),
            Some(name) if self.keys.ids.is_empty() => {
                Err(Cause::Malformed(format!("no key declares the edge attribute {name:?}")))
            }
            _ => Ok(()),
        }
    }
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Result<Option<String>, Cause> {
    let Some(attribute) = tag.try_get_attribute(name).map_err(malformed)? else { return Ok(None) };
    Ok(Some(attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?.into_owned()))
}

/// The kind that an attribute gives, by the words for directed and those for undirected.
fn kind_of(tag: &BytesStart<'_>, name: &str, spellings: [&str; 2]) -> Result<Option<Kind>, Cause> {
    let Some(value) = attribute(tag, name)? else { return Ok(None) };
    match spellings.map(|words| words.split(' ').any(|word| word.eq_ignore_ascii_case(value.trim()))) {
        [true, _] => Ok(Some(Kind::Directed)),
        [_, true] => Ok(Some(Kind::Undirected)),
        _ => Err(Cause::Malformed(format!("{name} cannot be {:?}", excerpt(&value)))),
    }
}

fn malformed(error: impl Display) -> Cause {
    let reason: String = error.to_string().chars().filter(|letter| !letter.is_control()).take(200).collect();
    Cause::Malformed(format!("the XML is damaged: {reason}"))
}
