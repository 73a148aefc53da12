//! A graph with a stream of updates for each batch size. Every system gets the same node numbers.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use fixpoint_core::{Kind, NodeId};
use fixpoint_io::generate::{Model, Recipe};
use fixpoint_io::{Columns, Input, Names, Update, UpdateReader};

use crate::generated::Generated;
use crate::streams::{Chain, Edge, Edit, Size, Stream, Streams, slide};

pub struct Workload {
    /// Undirected only if a file says so.
    pub kind: Kind,
    /// In ascending order, without parallel edges. An undirected one starts at its smaller end.
    pub edges: Vec<Edge>,
    /// A label from 0 to 4 for each node.
    pub labels: Vec<u8>,
    pub source: u32,
    /// Together they have one stream of each size.
    pub chains: Vec<Chain>,
}

impl Workload {
    pub fn open(name: &str, sizes: &[Size], streams: Streams) -> Result<Self> {
        let mut workload = match name.split_once(':') {
            Some(("rmat", scale)) => {
                Self::generate(Recipe::new(Model::Rmat, scale.parse()?), sizes, streams)?
            }
            Some(("road", scale)) => {
                Self::generate(Recipe::new(Model::Road, scale.parse()?), sizes, streams)?
            }
            _ => Self::read(Path::new(name), sizes, streams)?,
        };
        ensure!(workload.edges.len() >= 8, "{name} has too few edges to measure");
        let given: Vec<_> = workload.chains.iter().flat_map(|chain| &chain.streams).map(|s| s.size).collect();
        let missing: Vec<_> = sizes.iter().copied().filter(|size| !given.contains(size)).collect();
        if streams.outages {
            workload.chains.extend(missing.iter().map(|&size| streams.outages(&workload.edges, size)));
            return Ok(workload);
        }
        for (sizes, updates) in streams.group(&missing, workload.edges.len()) {
            workload.chains.push(streams.hold_out(&workload.edges, &sizes, updates)?);
        }
        Ok(workload)
    }

    fn new(kind: Kind, mut edges: Vec<Edge>, labels: Vec<u8>, chains: Vec<Chain>) -> Self {
        rayon::slice::ParallelSliceMut::par_sort_unstable(&mut edges[..]);
        edges.dedup_by_key(|&mut (tail, head, _)| (tail, head));
        let source = edges.chunk_by(|a, b| a.0 == b.0).max_by_key(|row| row.len()).map_or(0, |row| row[0].0);
        Self { kind, edges, labels, source, chains }
    }

    fn generate(recipe: Recipe, sizes: &[Size], streams: Streams) -> Result<Self> {
        ensure!(streams.window.is_none(), "--window needs a file of events");
        let generated = Generated::new(recipe)?;
        let edges: Vec<_> = generated.edges().collect();
        let chains = streams
            .group(sizes, edges.len())
            .into_iter()
            .filter(|&(_, updates)| !streams.outages && generated.edits().take(updates).count() == updates)
            .map(|(sizes, _)| streams.cut(&sizes, edges.len(), Vec::new(), generated.edits()))
            .collect::<Result<_>>()?;
        Ok(Self::new(Kind::Directed, edges, generated.labels, chains))
    }

    fn read(path: &Path, sizes: &[Size], streams: Streams) -> Result<Self> {
        let (mut names, mut read) = (Names::new(), Vec::<fixpoint_io::Edge<f64>>::new());
        let graph = if path.is_dir() { path.join("graph.txt") } else { path.to_owned() };
        let kind =
            fixpoint_io::read_edges(Input::open(&graph)?, &Columns::default(), &mut names, &mut read)?.kind();
        read.retain(|edge| kind == Kind::Directed || edge.tail <= edge.head);
        let mut edges = read
            .into_iter()
            .map(|edge| Ok((edge.tail.0, edge.head.0, whole(edge.weight)?)))
            .collect::<Result<_>>()?;

        let mut given = HashMap::new();
        let mut chains = Vec::new();
        if let Some(days) = streams.window {
            let edits;
            (edges, edits) = slide(edges, days);
            for &size in sizes {
                chains.push(streams.cut(&[size], edges.len(), Vec::new(), edits.iter().copied())?);
            }
        } else if path.is_dir() {
            fixpoint_io::read_labels(Input::open(path.join("labels.txt"))?, &mut names, |node, label| {
                given.insert(node.0, label.bytes().next().unwrap_or(0).wrapping_sub(b'a'));
                Ok(())
            })?;
        }
        for &size in sizes {
            let file = path.join(format!("updates-{}.txt", size.to_string().trim_end_matches('%')));
            if file.exists() && streams.window.is_none() && !streams.outages {
                let batches =
                    read_batches(&file, kind, &mut names).with_context(|| file.display().to_string())?;
                ensure!(!batches.is_empty(), "{} has no batch", file.display());
                // Each file starts from the same graph.
                chains.push(Chain { held_out: Vec::new(), streams: vec![Stream { size, batches }] });
            }
        }
        let mut random = fastrand::Rng::with_seed(1);
        let labels =
            (0..names.len() as u32).map(|node| given.get(&node).copied().unwrap_or_else(|| random.u8(..5)));
        Ok(Self::new(kind, edges, labels.collect(), chains))
    }

    /// The edges before a chain's first batch, in ascending order.
    pub fn before<'a>(&'a self, chain: &'a Chain) -> impl Iterator<Item = Edge> + 'a {
        let mut held_out = chain.held_out.iter().peekable();
        self.edges.iter().copied().filter(move |edge| held_out.next_if_eq(&edge).is_none())
    }

    /// The arcs after its first `streams` streams, in ascending order. An undirected edge is one each way.
    pub fn after(&self, chain: &Chain, streams: usize) -> Vec<Edge> {
        let last = |edit| match edit {
            Edit::Insert((tail, head, weight)) => ((tail, head), Some(weight)),
            Edit::Delete(tail, head) => ((tail, head), None),
        };
        let edited: BTreeMap<_, _> = chain.edits(streams).map(last).collect();
        let mut ends = edited.keys().peekable();
        let is_unedited = |&(tail, head, _): &Edge| {
            while ends.next_if(|&&ends| ends < (tail, head)).is_some() {}
            ends.peek() != Some(&&(tail, head))
        };
        let mut edges: Vec<_> = self.before(chain).filter(is_unedited).collect();
        edges.extend(edited.iter().filter_map(|(&(tail, head), &weight)| Some((tail, head, weight?))));
        if self.kind == Kind::Undirected {
            let back = edges
                .iter()
                .filter(|edge| edge.0 != edge.1)
                .map(|&(tail, head, weight)| (head, tail, weight));
            edges.append(&mut back.collect());
        }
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

fn read_batches(file: &Path, kind: Kind, names: &mut Names) -> Result<Vec<Vec<Edit>>> {
    let (mut reader, mut batches) = (UpdateReader::new(Input::open(file)?, None)?, Vec::new());
    while let Some(batch) = reader.next_batch::<f64>(names)? {
        let ends = |tail: NodeId, head: NodeId| {
            if kind == Kind::Directed || tail <= head { (tail.0, head.0) } else { (head.0, tail.0) }
        };
        let edit = |(line, update): (u64, &Update<f64>)| match *update {
            Update::InsertEdge(tail, head, weight) => {
                let (tail, head) = ends(tail, head);
                Ok(Edit::Insert((tail, head, whole(weight)?)))
            }
            Update::RemoveEdge(tail, head) => {
                let (tail, head) = ends(tail, head);
                Ok(Edit::Delete(tail, head))
            }
            _ => bail!("line {line} is not an edit to an edge"),
        };
        batches.push(batch.iter().map(edit).collect::<Result<_>>()?);
    }
    Ok(batches)
}
