//! JSON with lists of nodes and links, as NetworkX, d3, Cytoscape.js and their like write it, or with just a list of edges.

use fixpoint_core::{Kind, NodeId};

use super::super::receiver::Receiver;
use super::super::summary::Weights;
use super::{Document, glance, scan};
use crate::assumption::Doubt;
use crate::error::excerpt;
use crate::lines::{Lines, split_lines};
use crate::literal::{Literal, each_item};
use crate::roles::Role;
use crate::scanner::Scanner;
use crate::{Cause, Error, Names};

/// How far down a graph may be in objects such as `{"graph": {"elements": …}}`.
const NESTING_LIMIT: usize = 3;

pub fn is_likely(lines: &Lines) -> bool {
    // JSON has no comments. One is refused as that, so that it does not pass for a row.
    let mut top = split_lines(lines.sample()).map(<[u8]>::trim_ascii);
    if let (
        Some([b'/', b'/', ..] | [b'`', b'`', ..] | [b'#', b' ', ..]),
        Some([b'{' | b'['] | [b'{', b'"', ..]),
    ) = (top.next(), top.next())
    {
        return true;
    }
    let mut scanner = glance(lines);
    let mut sign = || scanner.next_sign().ok().flatten().inspect(|_| scanner.skip(1));
    matches!(
        [sign(), sign(), sign()],
        [Some(b'{'), Some(b'"'), _]
            | [Some(b'['), Some(b'{'), _]
            | [Some(b'['), Some(b']'), None]
            | [Some(b'['), Some(b'['), Some(b'"' | b'-' | b'0'..=b'9')]
    )
}

pub fn read(lines: &mut Lines, receiver: &mut Receiver<'_>) -> Result<Weights, Error> {
    lines.text.end = b',';
    let mut document = Document::new(lines, receiver, Kind::Directed)?;
    // Unlike the other formats, this one has no fixed names for the ends.
    let picked = document.weighing.picked.iter_mut().zip(["source", "target"]);
    let ends = picked.map(|(name, usual)| std::mem::replace(name, usual.into())).collect();
    let mut graph = Json {
        document,
        is_picked: !receiver.columns.0.is_empty(),
        ends,
        nodes: Vec::new(),
        has_edges: false,
        are_numbers: true,
    };
    scan(lines, |scanner| graph.value(scanner, 0).and_then(|()| scanner.end()))?;
    if !graph.has_edges {
        let cause = Cause::Malformed(
            "the JSON has no list of edges under \"links\", \"edges\" or \"elements\"".into(),
        );
        return Err(Error::new(lines.name(), None, cause));
    }
    graph.resolve(lines)?.deliver(lines, receiver)
}

struct Node {
    id: Option<String>,
    /// The attributes that could name it.
    names: Vec<(String, String)>,
    line: u64,
}

struct Json {
    /// Until the nodes are known, its ids are those that the edges have.
    document: Document,
    /// The keys of the ends: those that were picked, or else those of the last edge.
    ends: Vec<String>,
    is_picked: bool,
    nodes: Vec<Node>,
    has_edges: bool,
    /// Whether every end has been a number, and so may be a place in the list of nodes.
    are_numbers: bool,
}

impl Json {
    /// A list of nodes and edges, or an object that holds such lists.
    fn value(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Result<(), Cause> {
        match scanner.next_sign()? {
            Some(b'[') => self.list(scanner, None),
            Some(b'{') if depth < NESTING_LIMIT => each_item(scanner, b'}', &mut |scanner| {
                let key = Self::key(scanner)?.to_lowercase();
                match (&*key, scanner.next_sign()?) {
                    ("nodes" | "vertices", Some(b'[')) => self.list(scanner, Some(false)),
                    ("nodes" | "vertices", Some(b'{')) => each_item(scanner, b'}', &mut |scanner| {
                        let (line, id) = (scanner.line, Self::key(scanner)?);
                        let pairs = Literal::read(scanner)?.into_pairs().unwrap_or_default();
                        self.node(Some(id), &pairs, line);
                        Ok(())
                    }),
                    ("links" | "edges", Some(b'[')) => self.list(scanner, Some(true)),
                    ("elements", _) | ("graph" | "options", Some(b'{')) => self.value(scanner, depth + 1),
                    _ => Literal::read(scanner).map(|value| match (&*key, value.text().as_deref()) {
                        ("directed", Some("false" | "0")) | ("type", Some("undirected")) => {
                            self.document.kind = Kind::Undirected;
                        }
                        _ => {}
                    }),
                }
            }),
            _ if depth == 0 => Err(scanner.expected("an object or a list")),
            _ => Literal::read(scanner).map(drop),
        }
    }

    fn key(scanner: &mut Scanner<'_>) -> Result<String, Cause> {
        match Literal::read(scanner)? {
            Literal::Quoted(key) if scanner.eat(b':')? => Ok(key),
            _ => Err(scanner.expected("a key in quotes with a colon")),
        }
    }

    /// Edges or nodes, or both if that is not known.
    fn list(&mut self, scanner: &mut Scanner<'_>, are_edges: Option<bool>) -> Result<(), Cause> {
        let (mut items, edges) = (0, self.document.edges.len());
        each_item(scanner, b']', &mut |scanner| {
            let (line, item) = (scanner.next_sign().map(|_| scanner.line)?, Literal::read(scanner)?);
            items += 1;
            match item {
                Literal::Map(_) => {
                    let pairs = item.into_pairs().unwrap_or_default();
                    match (are_edges, self.find_ends(&pairs)) {
                        (Some(false), _) => {}
                        (_, [Some(tail), Some(head)]) => {
                            return self.edge([&pairs[tail].1, &pairs[head].1], &pairs, line);
                        }
                        (None, [None, None]) => {}
                        _ => return Err(Self::no_ends(&pairs)),
                    }
                    self.node(None, &pairs, line);
                    Ok(())
                }
                Literal::List(mut cells) if are_edges != Some(false) => {
                    if !matches!(cells.len(), 2 | 3) {
                        return Err(Cause::Malformed(
                            "an edge is a list of a tail, a head and perhaps a weight".into(),
                        ));
                    }
                    let pairs = match cells.split_off(2).pop() {
                        Some(more @ Literal::Map(_)) => more.into_pairs().unwrap_or_default(),
                        weight => Vec::from_iter(weight.map(|weight| ("weight".into(), weight))),
                    };
                    self.edge([&cells[0], &cells[1]], &pairs, line)
                }
                _ if are_edges != Some(false) => {
                    Err(Cause::Malformed("an edge must be an object or a list".into()))
                }
                _ => {
                    self.node(item.text().map(String::from), &[], line);
                    Ok(())
                }
            }
        })?;
        self.has_edges |= are_edges.unwrap_or(items == 0 || self.document.edges.len() > edges);
        Ok(())
    }

    fn no_ends(pairs: &[(String, Literal)]) -> Cause {
        let keys = excerpt(&pairs.iter().take(8).map(|(key, _)| &**key).collect::<Vec<_>>().join(","));
        Cause::Malformed(format!(
            "an edge with the keys {keys:?} lacks an end; --columns TAIL,HEAD names the ends' keys"
        ))
    }

    fn find_ends(&mut self, pairs: &[(String, Literal)]) -> [Option<usize>; 2] {
        let known = [0, 1].map(|end| pairs.iter().position(|(key, _)| Some(key) == self.ends.get(end)));
        if self.is_picked || known.iter().all(Option::is_some) {
            return known;
        }
        let best =
            |role: Role| pairs.iter().zip(0..).filter_map(|((key, _), at)| Some((role.rank(key)?, at))).min();
        let found = [Role::TAIL, Role::HEAD].map(|role| best(role).map(|(_, index)| index));
        self.ends = found.iter().flatten().map(|&index: &usize| pairs[index].0.clone()).collect();
        found
    }

    fn node(&mut self, id: Option<String>, pairs: &[(String, Literal)], line: u64) {
        let text = |wanted: &str| pairs.iter().find(|(key, _)| key.eq_ignore_ascii_case(wanted))?.1.text();
        let names = pairs.iter().filter(|(key, _)| self.document.naming.wants(key) || key == "name");
        let names = names.filter_map(|(key, value)| Some((key.clone(), value.text()?.into()))).collect();
        self.nodes.push(Node {
            id: id.or_else(|| text("id").or_else(|| text("key")).map(String::from)),
            names,
            line,
        });
    }

    fn edge(&mut self, ends: [&Literal; 2], pairs: &[(String, Literal)], line: u64) -> Result<(), Cause> {
        // After a simulation, d3 has the nodes themselves here.
        let [tail, head] = ends.map(|end| match end {
            Literal::Map(pairs) => pairs.iter().find(|(key, _)| key == "id")?.1.text(),
            _ => end.text(),
        });
        self.are_numbers &= ends.iter().all(|end| matches!(end, Literal::Bare(_)));
        let (edge, mut kind) = (self.document.edges.len(), None);
        for (key, value) in
            pairs.iter().filter(|(_, value)| ends.iter().all(|end| !std::ptr::eq(*end, value)))
        {
            match (&**key, value.text().as_deref()) {
                ("directed", Some("true")) | ("undirected", Some("false")) => kind = Some(Kind::Directed),
                ("directed", Some("false")) | ("undirected", Some("true")) => kind = Some(Kind::Undirected),
                (_, text) => {
                    let text = text.unwrap_or(if value.is_container() { "[…]" } else { "null" });
                    self.document.weighing.set(Some(edge), key, text, line);
                }
            }
        }
        self.document.edge([tail.as_deref(), head.as_deref()], kind, line).map(drop)
    }

    /// The document with its nodes first, and its edges between them.
    fn resolve(self, lines: &Lines) -> Result<Document, Error> {
        let Self { mut document, nodes, are_numbers, .. } = self;
        let (ends, mut declared) = (std::mem::take(&mut document.ids), Names::new());
        let ends = || (0..ends.len() as u32).map(|end| ends.name(NodeId(end)));
        let place =
            |end: crate::Name<'_>| end.to_string().parse::<usize>().ok().filter(|&place| place < nodes.len());
        nodes.iter().filter_map(Node::id).for_each(|id| _ = declared.intern(id));
        let has_ids = nodes.iter().all(|node| node.id().is_some());
        let is_by_place = are_numbers
            && ends().all(|end| place(end).is_some())
            && (!has_ids || ends().any(|end| declared.find(end).is_none()));
        if is_by_place
            && nodes.iter().any(|node| node.id.as_ref().is_some_and(|id| id.parse::<u64>().is_ok()))
        {
            let text = "the links have numbers that are no node's id, so all are read as places in the list of nodes";
            lines.tell(Doubt::new(None, text).or("adding the nodes that are missing", "makes them ids"));
        }
        let is_numbered = is_by_place && declared.len() < nodes.len();
        document.naming.prefers_labels = is_numbered;
        for (index, node) in nodes.iter().enumerate() {
            let number = is_numbered.then(|| index.to_string());
            let id = document.node(number.as_deref().or(node.id()), "node's id");
            let id = id.map_err(|cause| lines.error_at(node.line, cause))?;
            node.names.iter().for_each(|(key, value)| document.naming.set(id, key, value));
        }
        let find = |end| match place(end).filter(|_| is_by_place) {
            Some(place) => Ok(NodeId(place as u32)),
            None => document.ids.intern(end),
        };
        let ends = ends().map(find).collect::<Result<Vec<_>, _>>().map_err(|cause| lines.error(cause))?;
        for edge in &mut document.edges {
            (edge.tail, edge.head) = (ends[edge.tail.index()], ends[edge.head.index()]);
        }
        Ok(document)
    }
}

impl Node {
    /// What links call it, unless they go by its place.
    fn id(&self) -> Option<&str> {
        self.id.as_deref().or_else(|| Some(&self.names.iter().find(|(key, _)| key == "name")?.1))
    }
}
