//! A graph through serde: its nodes, and each node's outgoing edges.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Data, Graph, Kind, NodeId, OUT, Version};
use crate::bits::Bits;
use crate::memory::reserve;
use crate::serial::{Format, Sequence, Words, read_each, require};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Graph")]
struct Saved<Nodes, Heads, Edges> {
    format: Format<1>,
    kind: Kind,
    version: Version,
    /// For each number below the bound: whether the node is there, and if so its data and how many edges it is the tail of.
    nodes: Nodes,
    heads: Heads,
    /// The data of each edge; or of one at most, if it has no size.
    edges: Edges,
}

/// How many edges' data is written. Data without a size may take no bytes either, and a damaged count of such items
/// would keep a reader busy for ever.
fn stored<E>(edges: usize) -> usize {
    if size_of::<E>() == 0 { edges.min(1) } else { edges }
}

/// One node. It is not an `Option`, which some formats cannot tell from absent data of its own.
#[derive(Serialize, Deserialize)]
enum Slot<N> {
    Absent,
    Node(N, u32),
}

impl<N: Serialize, E: Serialize> Serialize for Graph<N, E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (view, lists) = (self.view(), &self.topology.lists[OUT]);
        let numbers = || (0..view.node_bound() as u32).map(NodeId);
        let nodes = numbers().map(|node| {
            view.node(node).map_or(Slot::Absent, |data| Slot::Node(data, lists.degree(node) as u32))
        });
        let runs = || numbers().flat_map(|node| lists.blocks(node)).map(|block| block.range());
        Saved {
            format: Format(1),
            kind: view.kind(),
            version: self.topology.version,
            nodes: Sequence::new(view.node_bound(), nodes),
            heads: Words::write(view.edge_count(), runs().flat_map(|run| &lists.ids[run]).copied()),
            edges: Sequence::new(
                stored::<E>(view.edge_count()),
                runs().flat_map(|run| &self.data[OUT][run]).take(stored::<E>(view.edge_count())),
            ),
        }
        .serialize(serializer)
    }
}

/// A restored graph is in step with the queries that were saved in step with it.
impl<'de, N: Data + Default + Deserialize<'de>, E: Data + Deserialize<'de>> Deserialize<'de> for Graph<N, E> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Saved { kind, version, nodes: slots, heads: Words(heads), edges: EdgeData(mut data), .. } =
            Saved::<Vec<Slot<N>>, Words, EdgeData<E>>::deserialize(deserializer)?;
        require(slots.len() < u32::MAX as usize, "too many nodes")?;
        let (mut present, mut nodes, mut degrees) = (Bits::default(), Vec::new(), Vec::new());
        for (index, slot) in slots.into_iter().enumerate() {
            present.set(index, matches!(slot, Slot::Node(..)));
            let (data, degree) =
                if let Slot::Node(data, degree) = slot { (data, degree) } else { (N::default(), 0) };
            nodes.push(data);
            degrees.push(degree);
        }
        let total = degrees.iter().map(|&degree| u64::from(degree)).sum::<u64>();
        require(
            total == heads.len() as u64 && stored::<E>(heads.len()) == data.len(),
            "the edges do not add up",
        )?;
        if let Some(only) = data.first().cloned() {
            data.resize(heads.len(), only);
        }
        let mut rest = &heads[..];
        for (tail, &degree) in degrees.iter().enumerate() {
            let (row, later) = rest.split_at(degree as usize);
            rest = later;
            let ascends = row.iter().zip(row.iter().skip(1)).fold(true, |so_far, (a, b)| so_far & (a < b));
            let stored_once = kind == Kind::Directed || row.first().is_none_or(|head| head.index() >= tail);
            let in_range = row.last().is_none_or(|head| head.index() < nodes.len());
            require(ascends && stored_once && in_range, "a node's edges are out of order or out of range")?;
        }
        let count = present.ones().count();
        let mut graph = Self::from_rows(kind, nodes, present, &degrees, heads, data);
        require(graph.topology.node_count == count, "an edge ends at an absent node")?;
        graph.topology.version = version;
        Ok(graph)
    }
}

/// A `Vec` that grows on huge pages.
struct EdgeData<E>(Vec<E>);

impl<'de, E: Deserialize<'de>> Deserialize<'de> for EdgeData<E> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut data = Vec::new();
        read_each(deserializer, |item| {
            reserve(&mut data, 1);
            data.push(item);
            if data.len() == stored::<E>(data.len()) { Ok(()) } else { Err("the edges do not add up") }
        })?;
        Ok(Self(data))
    }
}
