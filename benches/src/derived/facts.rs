//! Real graphs as lists of facts that can come and go.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, Result};
use fixpoint_core::{Batch, Data, Direction, Graph, Kind, NodeId};

use super::algorithms::Point;
use crate::streams::Edge;

/// A graph, and the things in it that updates take away and bring back.
pub trait Facts {
    type Node: Data + Default;

    fn graph(&self) -> Result<Graph<Self::Node, u32>>;

    fn count(&self) -> usize;

    /// The batch that makes a fact hold in the graph, or not.
    fn set(&self, graph: &Graph<Self::Node, u32>, fact: usize, holds: bool) -> Batch<Self::Node, u32>;
}

/// Numbers names by their first appearance.
#[derive(Default)]
struct Numbers(HashMap<String, u32>);

impl Numbers {
    fn of(&mut self, name: &str) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(name.to_owned()).or_insert(next)
    }
}

/// The first two words of each line of a gzipped file, and the third if there is one.
fn rows(path: &Path) -> Result<Vec<(String, String, Option<u32>)>> {
    let file = std::fs::File::open(path).with_context(|| path.display().to_string())?;
    let mut rows = Vec::new();
    for (index, line) in BufReader::new(flate2::read::GzDecoder::new(file)).lines().enumerate() {
        let place = || format!("{}, line {}", path.display(), index + 1);
        let line = line.with_context(place)?;
        let mut words = line.split_whitespace();
        if let Some((first, second)) = words.next().filter(|word| !word.starts_with('#')).zip(words.next()) {
            let third = words.next().map(str::parse).transpose().with_context(place)?;
            rows.push((first.to_owned(), second.to_owned(), third));
        }
    }
    Ok(rows)
}

/// The facts are the edges.
pub struct Edges {
    kind: Kind,
    edges: Vec<Edge>,
    pub nodes: u32,
}

impl Edges {
    /// An edge without a weight gets one from 1 to 255.
    pub fn read(path: &Path, kind: Kind) -> Result<Self> {
        Self::numbered(path, kind, &mut Numbers::default())
    }

    fn numbered(path: &Path, kind: Kind, numbers: &mut Numbers) -> Result<Self> {
        let (mut random, mut edges) = (fastrand::Rng::with_seed(1), Vec::new());
        for (tail, head, weight) in rows(path)? {
            edges.push((numbers.of(&tail), numbers.of(&head), weight.unwrap_or_else(|| random.u32(1..256))));
        }
        Self { kind, edges, nodes: numbers.0.len() as u32 }.as_kind(kind)
    }

    /// The same edges in a graph of this kind, each once.
    pub fn as_kind(&self, kind: Kind) -> Result<Self> {
        let graph = Graph::from_edges(kind, self.edges.iter().copied())?;
        let edges = graph.view().edges().map(|(tail, head, &weight)| (tail.0, head.0, weight)).collect();
        Ok(Self { kind, edges, nodes: self.nodes })
    }

    /// The `nodes` that are fewest edges from node 0, with the edges among them.
    pub fn district(&self, nodes: u32) -> Result<Self> {
        let (graph, mut numbers) = (self.graph()?, BTreeMap::from([(0, 0)]));
        let mut queue = VecDeque::from([NodeId(0)]);
        while let Some(node) = queue.pop_front() {
            for (next, _) in graph.view().adjacent(node, Direction::All) {
                let count = numbers.len() as u32;
                if count < nodes && *numbers.entry(next.0).or_insert(count) == count {
                    queue.push_back(next);
                }
            }
        }
        let inside =
            |&(tail, head, weight): &Edge| Some((*numbers.get(&tail)?, *numbers.get(&head)?, weight));
        Ok(Self {
            kind: self.kind,
            edges: self.edges.iter().filter_map(inside).collect(),
            nodes: numbers.len() as u32,
        })
    }
}

impl Facts for Edges {
    type Node = ();

    fn graph(&self) -> Result<Graph<(), u32>> {
        Ok(Graph::from_edges(self.kind, self.edges.iter().copied())?)
    }

    fn count(&self) -> usize {
        self.edges.len()
    }

    fn set(&self, _: &Graph<(), u32>, fact: usize, holds: bool) -> Batch<(), u32> {
        let ((tail, head, weight), mut batch) = (self.edges[fact], Batch::new());
        if holds {
            batch.insert_edge(tail, head, weight)
        } else {
            batch.remove_edge(tail, head)
        };
        batch
    }
}

/// A function's control flow. The facts are the uses and definitions of its variables.
pub struct Function {
    pub flow: Edges,
    /// A point, a variable, and whether it is used there and not defined.
    mentions: Vec<(u32, usize, bool)>,
}

impl Function {
    /// Reads the facts of Polonius from a folder.
    pub fn read(folder: &Path) -> Result<Self> {
        let (mut points, mut variables, mut mentions) = (Numbers::default(), Numbers::default(), Vec::new());
        let flow = Edges::numbered(&folder.join("cfg_edge.facts.gz"), Kind::Directed, &mut points)?;
        for (file, is_use) in [("var_defined_at.facts.gz", false), ("var_used_at.facts.gz", true)] {
            for (variable, point, _) in rows(&folder.join(file))? {
                mentions.push((points.of(&point), variables.of(&variable) as usize, is_use));
            }
        }
        mentions.sort_unstable();
        mentions.dedup();
        Ok(Self { flow, mentions })
    }
}

impl Facts for Function {
    type Node = Point;

    fn graph(&self) -> Result<Graph<Point, u32>> {
        let (mut graph, mut batch) = (Graph::new(Kind::Directed), Batch::new());
        self.flow.edges.iter().for_each(|&(tail, head, weight)| _ = batch.insert_edge(tail, head, weight));
        graph.apply(&batch)?;
        for fact in 0..self.count() {
            graph.apply(&self.set(&graph, fact, true))?;
        }
        Ok(graph)
    }

    fn count(&self) -> usize {
        self.mentions.len()
    }

    fn set(&self, graph: &Graph<Point, u32>, fact: usize, holds: bool) -> Batch<Point, u32> {
        let ((node, variable, is_use), mut batch) = (self.mentions[fact], Batch::new());
        let mut point = graph.view().node(node).cloned().unwrap_or_default();
        let set = if is_use { &mut point.uses } else { &mut point.definitions };
        if holds {
            set.insert(variable)
        } else {
            set.remove(variable)
        }
        batch.set_node(node, point);
        batch
    }
}
