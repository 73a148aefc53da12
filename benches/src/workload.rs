//! A graph with a stream of updates for each batch size. Every system gets the same node numbers.

use std::collections::HashMap;
use std::fmt;
use std::path::Path;
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use fixpoint_io::generate::{self, Model, Recipe};
use fixpoint_io::{Columns, Input, Names, Update, UpdateReader};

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
}

/// Batches that insert absent edges and delete present ones in equal numbers, and edit no edge twice.
pub struct Stream {
    pub size: Size,
    /// The workload's edges that are left out at the start, for the batches to insert. They ascend.
    held_out: Vec<Edge>,
    pub batches: Vec<Vec<Edit>>,
}

pub struct Workload {
    /// In ascending order, without parallel edges.
    pub edges: Vec<Edge>,
    /// A label from 0 to 4 for each node.
    pub labels: Vec<u8>,
    pub source: u32,
    pub streams: Vec<Stream>,
}

impl Workload {
    pub fn open(name: &str, sizes: &[Size]) -> Result<Self> {
        let mut workload = match name.split_once(':') {
            Some(("rmat", scale)) => Self::generate(Recipe::new(Model::Rmat, scale.parse()?), sizes)?,
            Some(("road", scale)) => Self::generate(Recipe::new(Model::Road, scale.parse()?), sizes)?,
            _ => Self::read(Path::new(name), sizes)?,
        };
        ensure!(workload.edges.len() >= 8, "{name} has too few edges to measure");
        let mut given = std::mem::take(&mut workload.streams);
        for &size in sizes {
            let stream = given.iter().position(|stream| stream.size == size).map(|at| given.swap_remove(at));
            workload.streams.push(stream.unwrap_or_else(|| workload.hold_out(size)));
        }
        Ok(workload)
    }

    fn new(mut edges: Vec<Edge>, labels: Vec<u8>, streams: Vec<Stream>) -> Self {
        rayon::slice::ParallelSliceMut::par_sort_unstable(&mut edges[..]);
        edges.dedup_by_key(|&mut (tail, head, _)| (tail, head));
        let source = edges.chunk_by(|a, b| a.0 == b.0).max_by_key(|row| row.len()).map_or(0, |row| row[0].0);
        Self { edges, labels, source, streams }
    }

    fn generate(recipe: Recipe, sizes: &[Size]) -> Result<Self> {
        let generated = recipe.generate()?;
        // Numbered by first appearance, as reading the same graph from a file would.
        let (mut numbers, mut count) =
            (vec![u32::MAX; generated.labels().last().map_or(0, |(id, _)| id as usize + 1)], 0);
        let mut number = |id: u32| {
            if numbers[id as usize] == u32::MAX {
                (numbers[id as usize], count) = (count, count + 1);
            }
            numbers[id as usize]
        };
        let edges: Vec<_> = generated
            .edges()
            .map(|(tail, head, weight)| (number(tail), number(head), weight.into()))
            .collect();
        let mut labels = vec![0; generated.labels().len()];
        generated.labels().for_each(|(id, label)| labels[number(id) as usize] = label as u8 - b'a');
        let mut streams = Vec::new();
        for &size in sizes {
            let (updates, count) = size.shape(edges.len());
            let mut edit = |edit| match edit {
                generate::Edit::Insert(tail, head, weight) => {
                    Edit::Insert((number(tail), number(head), weight.into()))
                }
                generate::Edit::Delete(tail, head) => Edit::Delete(number(tail), number(head)),
            };
            let batches: Vec<Vec<_>> = generated
                .updates(updates)
                .take(count)
                .map(|batch| batch.into_iter().map(&mut edit).collect())
                .collect();
            if batches.iter().map(Vec::len).sum::<usize>() == updates * count {
                streams.push(Stream { size, held_out: Vec::new(), batches });
            }
        }
        Ok(Self::new(edges, labels, streams))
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
        let mut streams = Vec::new();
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
                streams.push(Stream { size, held_out: Vec::new(), batches });
            }
        }
        let mut random = fastrand::Rng::with_seed(1);
        let labels =
            (0..names.len() as u32).map(|node| given.get(&node).copied().unwrap_or_else(|| random.u8(..5)));
        Ok(Self::new(edges, labels.collect(), streams))
    }

    /// A stream made of the graph's own edges: some are left out at first and inserted, and others are deleted.
    fn hold_out(&self, size: Size) -> Stream {
        let (updates, count) = size.shape(self.edges.len());
        let mut chosen = self.edges.clone();
        fastrand::Rng::with_seed(1).shuffle(&mut chosen);
        chosen.truncate(updates * count);
        let edit = |(index, &edge): (usize, &Edge)| {
            if index % 2 == 0 { Edit::Insert(edge) } else { Edit::Delete(edge.0, edge.1) }
        };
        let edits: Vec<_> = chosen.iter().enumerate().map(edit).collect();
        let mut held_out: Vec<_> = chosen.into_iter().step_by(2).collect();
        held_out.sort_unstable();
        Stream { size, held_out, batches: edits.chunks(updates).map(<[_]>::to_vec).collect() }
    }

    /// The edges before a stream's first batch, in ascending order.
    pub fn before<'a>(&'a self, stream: &'a Stream) -> impl Iterator<Item = Edge> + 'a {
        let mut held_out = stream.held_out.iter().peekable();
        self.edges.iter().copied().filter(move |edge| held_out.next_if_eq(&edge).is_none())
    }

    /// The edges after its last batch, in ascending order.
    pub fn after(&self, stream: &Stream) -> Vec<Edge> {
        let (mut inserted, mut deleted) = (Vec::new(), Vec::new());
        for edit in stream.batches.iter().flatten() {
            match *edit {
                Edit::Insert(edge) => inserted.push(edge),
                Edit::Delete(tail, head) => deleted.push((tail, head)),
            }
        }
        deleted.sort_unstable();
        inserted.sort_unstable();
        let mut deleted = deleted.into_iter().peekable();
        let mut edges: Vec<_> = self
            .before(stream)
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
