//! The streams of updates that a graph is given.

use std::collections::{HashMap, VecDeque};
use std::fmt;
use std::str::FromStr;

use anyhow::{Result, ensure};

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

/// Batches of one size, which insert absent edges and delete present ones.
pub struct Stream {
    pub size: Size,
    pub batches: Vec<Vec<Edit>>,
}

/// Streams that follow each other on one graph, so that each system loads it once.
pub struct Chain {
    /// The workload's edges that are left out at the start, for the batches to insert. They ascend.
    pub held_out: Vec<Edge>,
    pub streams: Vec<Stream>,
}

impl Chain {
    /// The edits of the first `streams` streams.
    pub fn edits(&self, streams: usize) -> impl Iterator<Item = Edit> {
        self.streams[..streams].iter().flat_map(|stream| &stream.batches).flatten().copied()
    }
}

/// How streams are made. By default no edge is edited twice.
#[derive(Clone, Copy, Default, clap::Args)]
pub struct Streams {
    /// The batches of each size [default: 10,000 single updates, and from 20 batches down to 1]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    batches: Option<u32>,
    /// Each batch restores the edges that the one before it removed, and removes as many others
    #[arg(long)]
    pub outages: bool,
    /// Reads the third column as seconds, and slides a window of this many days along, from the middle event on
    #[arg(long, value_name = "DAYS", conflicts_with = "outages")]
    pub window: Option<u32>,
}

impl Streams {
    /// The updates in a batch, and the batches in a stream.
    fn shape(self, size: Size, edges: usize) -> (usize, usize) {
        let (updates, batches) = match size {
            Size::Unit => (1, 10_000.min(edges / 4)),
            Size::Percent(percent) => {
                let batches = [(0.01, 20), (0.1, 10), (1.0, 5), (4.0, 2)]
                    .into_iter()
                    .find(|&(most, _)| percent <= most);
                (
                    2 * ((percent * edges as f64 / 200.0) as usize).max(1),
                    batches.map_or(1, |(_, count)| count),
                )
            }
        };
        (updates, self.batches.filter(|_| size != Size::Unit).map_or(batches, |count| count as usize))
    }

    /// Groups the sizes into chains that edit at most a fifth of the edges, or have one stream. Gives each one's updates.
    pub fn group(self, sizes: &[Size], edges: usize) -> Vec<(Vec<Size>, usize)> {
        let mut groups: Vec<(Vec<Size>, usize)> = Vec::new();
        for &size in sizes {
            let (updates, count) = self.shape(size, edges);
            match groups.last_mut() {
                Some((group, total)) if *total + updates * count <= edges / 5 => {
                    group.push(size);
                    *total += updates * count;
                }
                _ => groups.push((vec![size], updates * count)),
            }
        }
        groups
    }

    /// Cuts a stream of each size from the edits.
    pub fn cut(
        self,
        sizes: &[Size],
        edges: usize,
        held_out: Vec<Edge>,
        mut edits: impl Iterator<Item = Edit>,
    ) -> Result<Chain> {
        let stream = |&size: &Size| {
            let (updates, count) = self.shape(size, edges);
            let batches: Vec<Vec<_>> = (0..count).map(|_| edits.by_ref().take(updates).collect()).collect();
            ensure!(
                batches.iter().all(|batch| batch.len() == updates),
                "there are too few edges for {count} batches of {size}"
            );
            Ok(Stream { size, batches })
        };
        Ok(Chain { held_out, streams: sizes.iter().map(stream).collect::<Result<_>>()? })
    }

    /// A chain made of the graph's own edges: some are left out at first and inserted, and others are deleted.
    pub fn hold_out(self, edges: &[Edge], sizes: &[Size], updates: usize) -> Result<Chain> {
        let mut chosen = edges.to_vec();
        fastrand::Rng::with_seed(1).shuffle(&mut chosen);
        chosen.truncate(updates);
        let edit = |(index, &edge): (usize, &Edge)| {
            if index % 2 == 0 { Edit::Insert(edge) } else { Edit::Delete(edge.0, edge.1) }
        };
        let mut held_out: Vec<_> = chosen.iter().copied().step_by(2).collect();
        held_out.sort_unstable();
        self.cut(sizes, edges.len(), held_out, chosen.iter().enumerate().map(edit))
    }

    /// A chain of outages. Of single updates, a removal and its restoration are batches of their own.
    pub fn outages(self, edges: &[Edge], size: Size) -> Chain {
        let (updates, count) = self.shape(size, edges.len());
        let (mut edges, mut random, mut down) = (edges.to_vec(), fastrand::Rng::with_seed(1), 0);
        let batch = |_| {
            let mut edits: Vec<_> = edges[..down].iter().copied().map(Edit::Insert).collect();
            down = if updates == 1 { 1 - down } else { updates / 2 };
            for index in 0..down {
                let other = random.usize(index..edges.len());
                edges.swap(index, other);
                edits.push(Edit::Delete(edges[index].0, edges[index].1));
            }
            edits
        };
        Chain {
            held_out: Vec::new(),
            streams: vec![Stream { size, batches: (0..count).map(batch).collect() }],
        }
    }
}

/// The edges in a window of `days` at the middle event, and the edits as it slides on. An event's weight is its time,
/// and an edge's is 1.
pub fn slide(mut events: Vec<Edge>, days: u32) -> (Vec<Edge>, Vec<Edit>) {
    events.sort_by_key(|&(.., time)| time);
    let (mut counts, mut window) = (HashMap::<_, u32>::new(), VecDeque::<Edge>::new());
    let (mut edges, mut edits) = (Vec::new(), Vec::new());
    for (index, &event @ (tail, head, now)) in events.iter().enumerate() {
        if index == events.len() / 2 {
            edges.extend(
                counts.iter().filter(|&(_, &count)| count > 0).map(|(&(tail, head), _)| (tail, head, 1)),
            );
            edits.clear();
        }
        while let Some((tail, head, _)) = window.pop_front_if(|&mut (.., time)| (now - time) / 86_400 >= days)
        {
            let count = counts.entry((tail, head)).or_default();
            *count -= 1;
            edits.extend((*count == 0).then_some(Edit::Delete(tail, head)));
        }
        let count = counts.entry((tail, head)).or_default();
        edits.extend((*count == 0).then_some(Edit::Insert((tail, head, 1))));
        *count += 1;
        window.push_back(event);
    }
    (edges, edits)
}
