//! A graph with a stream of updates for each batch size. Every system gets the same node numbers.

use std::collections::HashMap;
use std::fmt;
use std::path::Path;
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use fixpoint_io::generate::{Model, Recipe};
use fixpoint_io::{Columns, Input, Names, Update, UpdateReader};

use crate::generated::Generated;

/// Tail, head and weight.
pub type Edge = (u32, u32, u32);

#[derive(Clone, Copy, Debug)]
pub enum Edit {
    Insert(Edge),
    Delete(u32, u32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Size {
    Unit,
    Percent(f64),
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.parse() {
            _ if text == "unit" => Ok(Self::Unit),
            Ok(percent) if percent > 0.0 && percent <= 50.0 => Ok(Self::Percent(percent)),
            _ => Err("expected `unit`, or a percentage up to 50".to_owned()),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unit => formatter.write_str("unit"),
            Self::Percent(percent) => write!(formatter, "{percent}%"),
        }
    }
}

impl Size {
    /// The updates in a batch, and the batches in a stream.
    fn shape(self, edges: usize) -> (usize, usize) {
        let Self::Percent(percent) = self else { return (1, 10_000.min(edges / 4)) };
        let batches =
            [(0.01, 20), (0.1, 10), (1.0, 5), (4.0, 2)].into_iter().find(|&(most, _)| percent <= most);
        (2 * ((percent * edges as f64 / 200.0) as usize).max(1), batches.map_or(1, |(_, count)| count))
    }

    /// The updates in a stream.
    fn updates(self, edges: usize) -> usize {
        let (updates, count) = self.shape(edges);
        updates * count
    }
}

/// Batches of one size that insert absent edges and delete present ones in equal numbers.
pub struct Stream {
    pub size: Size,
    pub batches: Vec<Vec<Edit>>,
}

/// Streams that follow each other on one graph, so that each system loads it once. No edge is edited twice.
pub struct Chain {
    /// The workload's edges that are left out at the start, for the batches to insert. They ascend.
    held_out: Vec<Edge>,
    pub streams: Vec<Stream>,
}

impl Chain {
    /// Cuts a stream of each size from the edits.
    fn cut(sizes: &[Size], edges: usize, held_out: Vec<Edge>, mut edits: impl Iterator<Item = Edit>) -> Self {
        let stream = |&size: &Size| {
            let (updates, count) = size.shape(edges);
            Stream { size, batches: (0..count).map(|_| edits.by_ref().take(updates).collect()).collect() }
        };
        Self { held_out, streams: sizes.iter().map(stream).collect() }
    }

    /// The edits of the first `streams` streams.
    pub fn edits(&self, streams: usize) -> impl Iterator<Item = Edit> {
        self.streams[..streams].iter().flat_map(|stream| &stream.batches).flatten().copied()
    }
}

/// Groups the sizes into chains that edit at most a fifth of the edges, or have one stream. Gives each one's updates.
fn group(sizes: &[Size], edges: usize) -> Vec<(Vec<Size>, usize)> {
    let mut groups: Vec<(Vec<Size>, usize)> = Vec::new();
    for &size in sizes {
        let updates = size.updates(edges);
        match groups.last_mut() {
            Some((group, total)) if *total + updates <= edges / 5 => {
                group.push(size);
                *total += updates;
            }
            _ => groups.push((vec![size], updates)),
        }
    }
    groups
}

pub struct Workload {
    /// In ascending order, without parallel edges.
    pub edges: Vec<Edge>,
    /// A label from 0 to 4 for each node.
    pub labels: Vec<u8>,
    pub source: u32,
    /// Together they have one stream of each size.
    pub chains: Vec<Chain>,
}

impl Workload {
    pub fn open(name: &str, sizes: &[Size]) -> Result<Self> {
        let mut workload = match name.split_once(':') {
            Some(("rmat", scale)) => Self::generate(Recipe::new(Model::Rmat, scale.parse()?), sizes)?,
            Some(("road", scale)) => Self::generate(Recipe::new(Model::Road, scale.parse()?), sizes)?,
            _ => Self::read(Path::new(name), sizes)?,
        };
        ensure!(workload.edges.len() >= 8, "{name} has too few edges to measure");
        let given: Vec<_> = workload.chains.iter().flat_map(|chain| &chain.streams).map(|s| s.size).collect();
        let missing: Vec<_> = sizes.iter().copied().filter(|size| !given.contains(size)).collect();
        for (sizes, updates) in group(&missing, workload.edges.len()) {
            workload.chains.push(workload.hold_out(&sizes, updates));
        }
        Ok(workload)
    }

    fn new(mut edges: Vec<Edge>, labels: Vec<u8>, chains: Vec<Chain>) -> Self {
        rayon::slice::ParallelSliceMut::par_sort_unstable(&mut edges[..]);
        edges.dedup_by_key(|&mut (tail, head, _)| (tail, head));
        let source = edges.chunk_by(|a, b| a.0 == b.0).max_by_key(|row| row.len()).map_or(0, |row| row[0].0);
        Self { edges, labels, source, chains }
    }

    fn generate(recipe: Recipe, sizes: &[Size]) -> Result<Self> {
        let generated = Generated::new(recipe)?;
        let edges: Vec<_> = generated.edges().collect();
        let chains = group(sizes, edges.len())
            .into_iter()
            .filter(|&(_, updates)| generated.edits().take(updates).count() == updates)
            .map(|(sizes, _)| Chain::cut(&sizes, edges.len(), Vec::new(), generated.edits()))
            .collect();
        Ok(Self::new(edges, generated.labels, chains))
    }

    fn read(path: &Path, sizes: &[Size]) -> Result<Self> {
        let (mut names, mut read) = (Names::new(), Vec::<fixpoint_io::Edge<f64>>::new());
        let graph = if path.is_dir() { path.join("graph.txt") } else { path.to_owned() };
        fixpoint_io::read_edges(Input::open(&graph)?, &Columns::default(), &mut names, &mut read)?;
        let edges = read
            .into_iter()
            .map(|edge| Ok((edge.tail.0, edge.head.0, whole(edge.weight)?)))
            .collect::<Result<_>>()?;

        let mut given = HashMap::new();
        let mut chains = Vec::new();
        if path.is_dir() {
            fixpoint_io::read_labels(Input::open(path.join("labels.txt"))?, &mut names, |node, label| {
                given.insert(node.0, label.bytes().next().unwrap_or(0).wrapping_sub(b'a'));
                Ok(())
            })?;
        }
        for &size in sizes {
            let file = path.join(format!("updates-{}.txt", size.to_string().trim_end_matches('%')));
            if file.exists() {
                let batches = read_batches(&file, &mut names).with_context(|| file.display().to_string())?;
                ensure!(!batches.is_empty(), "{} has no batch", file.display());
                // Each file starts from the same graph.
                chains.push(Chain { held_out: Vec::new(), streams: vec![Stream { size, batches }] });
            }
        }
        let mut random = fastrand::Rng::with_seed(1);
        let labels =
            (0..names.len() as u32).map(|node| given.get(&node).copied().unwrap_or_else(|| random.u8(..5)));
        Ok(Self::new(edges, labels.collect(), chains))
    }

    /// A chain made of the graph's own edges: some are left out at first and inserted, and others are deleted.
    fn hold_out(&self, sizes: &[Size], updates: usize) -> Chain {
        let mut chosen = self.edges.clone();
        fastrand::Rng::with_seed(1).shuffle(&mut chosen);
        chosen.truncate(updates);
        let edit = |(index, &edge): (usize, &Edge)| {
            if index % 2 == 0 { Edit::Insert(edge) } else { Edit::Delete(edge.0, edge.1) }
        };
        let mut held_out: Vec<_> = chosen.iter().copied().step_by(2).collect();
        held_out.sort_unstable();
        Chain::cut(sizes, self.edges.len(), held_out, chosen.iter().enumerate().map(edit))
    }

    /// The edges before a chain's first batch, in ascending order.
    pub fn before<'a>(&'a self, chain: &'a Chain) -> impl Iterator<Item = Edge> + 'a {
        let mut held_out = chain.held_out.iter().peekable();
        self.edges.iter().copied().filter(move |edge| held_out.next_if_eq(&edge).is_none())
    }

    /// The edges after its first `streams` streams, in ascending order.
    pub fn after(&self, chain: &Chain, streams: usize) -> Vec<Edge> {
        let (mut inserted, mut deleted) = (Vec::new(), Vec::new());
        for edit in chain.edits(streams) {
            match edit {
                Edit::Insert(edge) => inserted.push(edge),
                Edit::Delete(tail, head) => deleted.push((tail, head)),
            }
        }
        deleted.sort_unstable();
        inserted.sort_unstable();
        let mut deleted = deleted.into_iter().peekable();
        let mut edges: Vec<_> = self
            .before(chain)
            .filter(|&(tail, head, _)| deleted.next_if_eq(&(tail, head)).is_none())
            .collect();
        edges.append(&mut inserted);
        edges.sort();
        edges
    }
}

fn whole(weight: f64) -> Result<u32> {
    ensure!(
        f64::from(weight as u32) == weight,
        "the peers need whole weights of 32 bits, and {weight} is none"
    );
    Ok(weight as u32)
}

fn read_batches(file: &Path, names: &mut Names) -> Result<Vec<Vec<Edit>>> {
    let (mut reader, mut batches) = (UpdateReader::new(Input::open(file)?, None)?, Vec::new());
    while let Some(batch) = reader.next_batch::<f64>(names)? {
        let edit = |(line, update): (u64, &Update<f64>)| match *update {
            Update::InsertEdge(tail, head, weight) => Ok(Edit::Insert((tail.0, head.0, whole(weight)?))),
            Update::RemoveEdge(tail, head) => Ok(Edit::Delete(tail.0, head.0)),
            _ => bail!("line {line} is not an edit to an edge"),
        };
        batches.push(batch.iter().map(edit).collect::<Result<_>>()?);
    }
    Ok(batches)
}
