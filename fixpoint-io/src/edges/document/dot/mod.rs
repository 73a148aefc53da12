//! Graphviz's DOT. Subgraphs count as part of the graph, and ports as their nodes.

mod tokens;

use std::ops::Range;
use std::rc::Rc;

use fixpoint_core::{Kind, NodeId};
use hashbrown::{HashMap, HashSet};
use tokens::{Token, Tokens};

use super::super::receiver::Receiver;
use super::super::summary::Weights;
use super::{Document, Found, glance, scan};
use crate::lines::Lines;
use crate::scanner::Scanner;
use crate::{Cause, Error};

/// The parser calls itself for each subgraph inside another.
const NESTING_LIMIT: usize = 100;
/// `{a b} -> {c d}` makes four edges. A file may make this many, and [`EDGES_PER_BYTE`] more for each of its bytes.
const SPARE_EDGES: u64 = 1 << 20;
const EDGES_PER_BYTE: u64 = 2;

pub fn is_likely(lines: &Lines) -> bool {
    Tokens::new(&mut glance(lines)).and_then(|mut tokens| heading(&mut tokens)).is_ok()
}

pub fn read(lines: &mut Lines, receiver: &mut Receiver<'_>) -> Result<Weights, Error> {
    let mut document = Document::new(lines, receiver, Kind::Directed)?;
    document.weighing.default_to_one();
    scan(lines, |scanner| parse(scanner, &mut document))?;
    document.deliver(lines, receiver)
}

fn parse(scanner: &mut Scanner<'_>, document: &mut Document) -> Result<(), Cause> {
    let mut tokens = Tokens::new(scanner)?;
    document.kind = heading(&mut tokens)?;
    tokens.eat(b'{')?;
    let mut parser = Parser { tokens, document, mentions: Vec::new(), subgraphs: HashMap::new(), work: 0 };
    parser.statements(Vec::new(), 0)?;
    parser.tokens.eat(b';')?;
    if matches!(parser.tokens.next, Token::End) {
        return Ok(());
    }
    let unexpected = parser.tokens.expected("nothing more");
    Err(heading(&mut parser.tokens)
        .map_or(unexpected, |_| Cause::Unsupported("a second graph in one file".into())))
}

/// Reads up to the first brace.
fn heading(tokens: &mut Tokens<'_, '_>) -> Result<Kind, Cause> {
    tokens.eat_keyword("strict")?;
    let kind = match tokens.eat_keyword("digraph")? {
        true => Kind::Directed,
        false if tokens.eat_keyword("graph")? => Kind::Undirected,
        false => return Err(tokens.expected("graph or digraph")),
    };
    tokens.name()?;
    if tokens.next == Token::Sign(b'{') { Ok(kind) } else { Err(tokens.expected("{")) }
}

/// Those attributes of edges that could be weights, each with its last value.
type Attributes = Vec<Rc<(String, String)>>;
/// Some of the mentions of nodes.
type Group = Vec<Range<usize>>;

struct Parser<'a, 'b> {
    tokens: Tokens<'a, 'b>,
    document: &'a mut Document,
    /// Each node, whenever it is named.
    mentions: Vec<NodeId>,
    subgraphs: HashMap<String, Group>,
    /// The edges that have been made, and the mentions that were looked at for them.
    work: u64,
}

impl Parser<'_, '_> {
    /// Reads up to and including the closing brace.
    fn statements(&mut self, mut defaults: Attributes, depth: usize) -> Result<(), Cause> {
        if depth > NESTING_LIMIT {
            return Err(Cause::Unsupported(format!("nesting more than {NESTING_LIMIT} subgraphs")));
        }
        while !self.tokens.eat(b'}')? {
            if self.tokens.eat_keyword("edge")? {
                self.edge_attributes(&mut defaults)?;
            } else if self.tokens.eat_keyword("node")? || self.tokens.eat_keyword("graph")? {
                self.attributes(&mut |_, _, _| {})?;
            } else if !self.tokens.eat(b';')? {
                self.chain(&defaults, depth)?;
            }
        }
        Ok(())
    }

    /// Nodes or subgraphs with arrows between them, or just one, or an attribute of the graph.
    fn chain(&mut self, defaults: &Attributes, depth: usize) -> Result<(), Cause> {
        let (line, mut groups) = (self.tokens.scanner.line, vec![self.group(defaults, depth)?]);
        let (arrow, other) = if self.document.kind == Kind::Directed { (b'>', b'-') } else { (b'-', b'>') };
        while self.tokens.eat(arrow)? {
            groups.push(self.group(defaults, depth)?);
        }
        if self.tokens.next == Token::Sign(other) {
            return Err(Cause::Malformed("a digraph has edges with ->, and a graph has them with --".into()));
        }
        if let [only] = &groups[..] {
            let mut names = Vec::new();
            self.attributes(&mut |document, key, value| {
                names.retain(|(other, _)| *other != key);
                names.extend(document.naming.wants(&key).then_some((key, value)));
            })?;
            if let (Some(last), false) =
                (only.last().and_then(|range| range.clone().last()), names.is_empty())
            {
                names
                    .iter()
                    .for_each(|(key, value)| self.document.naming.set(self.mentions[last], key, value));
            }
            return Ok(());
        }
        let mut attributes = defaults.clone();
        self.edge_attributes(&mut attributes)?;
        for pair in groups.windows(2) {
            let (tails, heads) = (self.nodes(&pair[0])?, self.nodes(&pair[1])?);
            let bytes = attributes.iter().map(|pair| pair.0.len() + pair.1.len()).sum::<usize>();
            self.spend(tails.len().saturating_mul(heads.len()).saturating_mul(1 + bytes / 256))?;
            for (tail, head) in tails.iter().flat_map(|&tail| heads.iter().map(move |&head| (tail, head))) {
                let edge = Some(self.document.edges.len());
                attributes.iter().for_each(|pair| self.document.weighing.set(edge, &pair.0, &pair.1, line));
                self.document.edges.push(Found { tail, head, kind: None, line });
            }
        }
        Ok(())
    }

    /// A subgraph, or nodes with commas between them. `key = value` gives none.
    fn group(&mut self, defaults: &Attributes, depth: usize) -> Result<Group, Cause> {
        let start = self.mentions.len();
        let name = if self.tokens.eat_keyword("subgraph")? { Some(self.tokens.name()?) } else { None };
        if self.tokens.eat(b'{')? {
            self.statements(defaults.clone(), depth + 1)?;
        } else if name.is_none() {
            loop {
                let id = self.tokens.require_name()?;
                if self.tokens.eat(b'=')? {
                    return self.tokens.require_name().map(|_| Group::new());
                }
                self.mentions.push(self.document.node(Some(&id), "node's name")?);
                while self.tokens.eat(b':')? {
                    self.tokens.require_name()?;
                }
                if !self.tokens.eat(b',')? {
                    break;
                }
            }
        }
        let own = start..self.mentions.len();
        let Some(name) = name.flatten() else { return Ok(vec![own]) };
        let group = self.subgraphs.entry(name).or_default();
        group.push(own);
        let group = group.clone();
        self.spend(group.len()).map(|()| group)
    }

    /// The nodes of a group, each once.
    fn nodes(&mut self, group: &Group) -> Result<Vec<NodeId>, Cause> {
        let count: usize = group.iter().map(Range::len).sum();
        self.spend(count / 4)?;
        let (mentions, mut seen) =
            (group.iter().flat_map(|range| &self.mentions[range.clone()]), HashSet::new());
        Ok(mentions.copied().filter(|&node| count == 1 || seen.insert(node)).collect())
    }

    fn spend(&mut self, work: usize) -> Result<(), Cause> {
        self.work = self.work.saturating_add(work as u64);
        let limit = SPARE_EDGES + EDGES_PER_BYTE * self.tokens.scanner.bytes;
        if self.work > limit {
            return Err(Cause::TooLarge { what: "edges between subgraphs", declared: self.work, limit });
        }
        Ok(())
    }

    fn edge_attributes(&mut self, attributes: &mut Attributes) -> Result<(), Cause> {
        let line = self.tokens.scanner.line;
        self.attributes(&mut |document, key, value| {
            if document.weighing.declare(&key).is_none() {
                return document.weighing.set(None, &key, &value, line);
            }
            attributes.retain(|pair| pair.0 != key);
            attributes.push(Rc::new((key, value)));
        })
    }

    /// Any number of lists such as `[key=value, key=value]`.
    fn attributes(&mut self, each: &mut dyn FnMut(&mut Document, String, String)) -> Result<(), Cause> {
        while self.tokens.eat(b'[')? {
            while !self.tokens.eat(b']')? {
                let key = self.tokens.require_name()?;
                let value = if self.tokens.eat(b'=')? { self.tokens.require_name()? } else { "true".into() };
                each(self.document, key, value);
                while self.tokens.eat(b',')? || self.tokens.eat(b';')? {}
            }
        }
        Ok(())
    }
}
