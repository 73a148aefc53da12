//! Pajek's networks: `*Vertices n` with their labels, and then sections of edges, lists or a matrix.

use fixpoint_core::{Kind, NodeId};

use super::super::numbered::{check_sizes, count, words};
use super::super::receiver::Receiver;
use super::super::summary::Weights;
use super::{Document, Found};
use crate::error::excerpt;
use crate::fields::{Dialect, Fields};
use crate::lines::{Lines, split_lines};
use crate::table::is_number;
use crate::{Cause, Error};

pub fn is_likely(lines: &Lines) -> bool {
    let first =
        split_lines(lines.sample()).filter(|line| !Dialect::PLAIN.is_comment(line)).flat_map(words).next();
    first
        .is_some_and(|word| word.eq_ignore_ascii_case(b"*vertices") || word.eq_ignore_ascii_case(b"*network"))
}

pub fn read(lines: &mut Lines, receiver: &mut Receiver<'_>) -> Result<Weights, Error> {
    let document = Document::new(lines, receiver, Kind::Undirected)?;
    let mut network =
        Network { document, section: Section::Title, nodes: None, first_mode: 0, labels: Vec::new() };
    network.document.weighing.default_to_one();
    let mut read = || {
        while lines.advance()? {
            network.take(&lines.fields, lines.number)?;
        }
        network.close()
    };
    read().map_err(|cause| lines.error(cause))?;
    network.finish().map_err(|cause| Error::new(lines.name(), None, cause))?.deliver(lines, receiver)
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Title,
    Vertices,
    Pairs(Kind),
    Lists(Kind),
    /// With the number of entries so far.
    Matrix(u64),
    /// The partitions and vectors of a project file, which have `*Vertices` of their own.
    Aside,
}

struct Network {
    document: Document,
    section: Section,
    nodes: Option<u64>,
    /// In a two-mode network, the number of nodes on the first side.
    first_mode: u64,
    labels: Vec<(NodeId, String)>,
}

impl Network {
    fn take(&mut self, row: &Fields, line: u64) -> Result<(), Cause> {
        let first = row.get(0).unwrap_or_default();
        if first.starts_with('*') {
            self.close()?;
            return self.open(&first.to_lowercase(), row);
        }
        match self.section {
            Section::Title => return Err(Cause::Missing("line *Vertices")),
            Section::Aside => {}
            Section::Vertices => {
                let node = self.node(Some(first), "vertex")?;
                self.labels.extend(row.filled(1).map(|label| (node, label.into())));
            }
            Section::Pairs(kind) => {
                // What follows may be an attribute such as `c Blue` instead.
                let weight = row.get(2).filter(|cell| {
                    is_number(cell) || !cell.starts_with(char::is_alphabetic) || row.len() == 3
                });
                self.edge(
                    self.node(Some(first), "tail")?,
                    self.node(row.get(1), "head")?,
                    weight,
                    kind,
                    line,
                );
            }
            Section::Lists(kind) => {
                let tail = self.node(Some(first), "tail")?;
                for head in row.iter().skip(1) {
                    let weight = head.starts_with('-').then_some("-1");
                    self.edge(
                        tail,
                        self.node(Some(head.trim_start_matches('-')), "head")?,
                        weight,
                        kind,
                        line,
                    );
                }
            }
            Section::Matrix(start) => {
                let (rows, columns) = self.matrix();
                for (cell, index) in row.iter().zip(start..) {
                    if index >= rows * columns {
                        return Err(Cause::Surplus { what: "entries", declared: rows * columns });
                    }
                    let (tail, head) = (index / columns, self.first_mode + index % columns);
                    let kind = if self.first_mode > 0 { Kind::Undirected } else { Kind::Directed };
                    if !is_number(cell) {
                        return Err(Cause::NotFinite(excerpt(cell)));
                    } else if cell.parse() != Ok(0.0) {
                        self.edge(NodeId(tail as u32), NodeId(head as u32), Some(cell), kind, line);
                    }
                }
                self.section = Section::Matrix(start + row.len() as u64);
            }
        }
        Ok(())
    }

    fn open(&mut self, name: &str, row: &Fields) -> Result<(), Cause> {
        self.section = match name {
            "*vertices" if self.section == Section::Aside => Section::Aside,
            "*network" | "*vertices" if self.nodes.is_some() => {
                return Err(Cause::Unsupported("a second network in one file".into()));
            }
            "*network" => Section::Title,
            "*vertices" => {
                let nodes = count(row.get(1).map(str::as_bytes), "number of vertices")?;
                check_sizes(nodes, 1 << 32)?;
                self.first_mode =
                    row.get(2).and_then(|first| first.parse().ok()).filter(|&it| it < nodes).unwrap_or(0);
                self.nodes = Some(nodes);
                Section::Vertices
            }
            "*partition" | "*vector" | "*permutation" | "*cluster" | "*hierarchy" => Section::Aside,
            _ if self.nodes.is_none() => return Err(Cause::Missing("line *Vertices")),
            "*arcs" => Section::Pairs(Kind::Directed),
            "*edges" => Section::Pairs(Kind::Undirected),
            "*arcslist" => Section::Lists(Kind::Directed),
            "*edgeslist" => Section::Lists(Kind::Undirected),
            "*matrix" => Section::Matrix(0),
            _ => return Err(Cause::Unsupported(format!("the section {:?}", excerpt(name)))),
        };
        if let Section::Pairs(Kind::Directed) | Section::Lists(Kind::Directed) = self.section {
            self.document.kind = Kind::Directed;
        }
        Ok(())
    }

    /// Refuses a matrix that is cut short.
    fn close(&self) -> Result<(), Cause> {
        let (rows, columns) = self.matrix();
        match self.section {
            Section::Matrix(found) if found < rows * columns => {
                Err(Cause::Shortfall { what: "entries", declared: rows * columns, found })
            }
            _ => Ok(()),
        }
    }

    /// The rows and columns that a matrix must have.
    fn matrix(&self) -> (u64, u64) {
        let nodes = self.nodes.unwrap_or(0);
        (if self.first_mode > 0 { self.first_mode } else { nodes }, nodes - self.first_mode)
    }

    fn node(&self, word: Option<&str>, role: &'static str) -> Result<NodeId, Cause> {
        match (count(word.map(str::as_bytes), role)?, self.nodes.unwrap_or(0)) {
            (number, nodes) if (1..=nodes).contains(&number) => Ok(NodeId(number as u32 - 1)),
            (number, nodes) => Err(Cause::NoSuchNode { number, nodes }),
        }
    }

    fn edge(&mut self, tail: NodeId, head: NodeId, weight: Option<&str>, kind: Kind, line: u64) {
        let Document { edges, weighing, .. } = &mut self.document;
        weight.into_iter().for_each(|weight| weighing.set(Some(edges.len()), "weight", weight, line));
        edges.push(Found { tail, head, kind: Some(kind), line });
    }

    /// Makes the nodes, now that the edges can vouch for their number.
    fn finish(self) -> Result<Document, Cause> {
        let Self { mut document, nodes, labels, .. } = self;
        let nodes = nodes.ok_or(Cause::Missing("line *Vertices"))?;
        check_sizes(nodes, (document.edges.len() + labels.len()) as u64)?;
        (1..=nodes)
            .try_for_each(|number| document.ids.intern(itoa::Buffer::new().format(number)).map(drop))?;
        labels.iter().for_each(|(node, label)| document.naming.set(*node, "label", label));
        document.naming.prefers_labels = true;
        Ok(document)
    }
}
