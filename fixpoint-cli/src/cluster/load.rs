//! Reading one process's share of a graph.

use std::hash::{DefaultHasher, Hash, Hasher};

use fixpoint_core::{Kind, NodeId};
use fixpoint_io::Names;
use fixpoint_io::checkpoint::__to_bytes;
use fixpoint_live::__private::{Collecting, Collector, Labels, has_weights};
use fixpoint_live::{EdgeData, LiveGraph, NodeData};
use fixpoint_timely::Cluster;

use crate::failure::{Failure, say};
use crate::launch::{Setup, size_of_graph, warn_of_parallel};

/// Whether a process needs an edge.
pub type Keeps = fn(&Cluster, Kind, NodeId, NodeId) -> bool;

/// Keeps a process's edges and every node, and digests all edges.
struct Sieve<'a> {
    collector: &'a mut dyn Collector,
    /// Refuses a weight, which every process must do alike.
    accept: &'a dyn Fn(f64) -> Result<(), String>,
    cluster: &'a Cluster,
    keeps: Keeps,
    kind: Kind,
    digest: u64,
}

impl Collector for Sieve<'_> {
    fn start(&mut self, kind: Kind) {
        self.kind = kind;
        self.collector.start(kind);
    }

    fn reserve(&mut self, edges: usize) {
        self.collector.reserve(edges.min(edges / self.cluster.processes() * 2));
    }

    fn edge(&mut self, tail: NodeId, head: NodeId, weight: f64) -> Result<(), String> {
        for word in [u64::from(tail.0) << 32 | u64::from(head.0), weight.to_bits()] {
            self.digest = (self.digest ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
        }
        if (self.keeps)(self.cluster, self.kind, tail, head) {
            self.collector.edge(tail, head, weight)
        } else {
            (self.accept)(weight)
        }
    }

    fn node(&mut self, node: NodeId) {
        self.collector.node(node);
    }

    fn finish(&mut self, names: usize) {
        (0..names as u32).for_each(|node| self.node(NodeId(node)));
    }

    fn label(&mut self, node: NodeId, text: &str, labels: &mut Labels) -> Result<(), String> {
        self.collector.label(node, text, labels)
    }
}

/// This process's share of the graph, and a digest of all its edges.
pub fn load<N: NodeData, E: EdgeData>(
    setup: &Setup<'_>,
    mut collecting: Collecting<N, E>,
    keeps: Keeps,
) -> Result<(LiveGraph<N, E>, u64), Failure> {
    let (peers, accept) = (&setup.peers, collecting.accept);
    let (cluster, accept) = (peers.cluster(), &|weight| accept(&E::from_weight(weight)?));
    let mut sieve = Sieve {
        collector: &mut collecting,
        accept,
        cluster: &cluster,
        keeps,
        kind: Kind::Directed,
        digest: 1,
    };
    let (contents, digest) = (setup.collect(has_weights::<E>(), &mut sieve), sieve.digest);
    drop(cluster);
    let (graph, loaded) =
        peers.agree(contents.and_then(|contents| Ok(contents.build(collecting.builder)?)))?;
    if let Some(loaded) = loaded {
        say(format_args!(
            "{} in this process ({})",
            size_of_graph(&setup.file, graph.view().bare()),
            loaded.summary
        ));
        // Two processes may have met the same ones, so there is no count.
        if peers.gather(loaded.parallel > 0).contains(&true) && peers.leads() {
            warn_of_parallel(&setup.file, "parallel edges", setup.spec.heaviest);
        }
    }
    Ok((graph, digest))
}

/// Checks that every process has the same edges by their digest, and the same names, labels and parameters.
pub fn compare<N: NodeData, E: EdgeData>(
    setup: &Setup<'_>,
    (graph, edges): (&LiveGraph<N, E>, u64),
    params: Option<Vec<u8>>,
) -> Result<(), Failure> {
    let (mut hasher, view) = (DefaultHasher::new(), graph.view());
    let all_names: [Option<&Names>; 3] =
        [Some(graph.names()), Some(graph.__parts().1), setup.call.keys.as_ref()];
    for names in all_names.into_iter().flatten() {
        (0..names.len() as u32).for_each(|node| names.name(NodeId(node)).hash(&mut hasher));
    }
    let labels = __to_bytes(&Vec::from_iter(view.nodes().map(|node| view.node(node)))).ok();
    (edges, view.kind(), labels, params).hash(&mut hasher);
    let digests = setup.peers.gather(hasher.finish());
    digests.iter().position(|digest| *digest != digests[0]).map_or(Ok(()), |other| {
        let what = "another graph, other labels or another pattern";
        Err(Failure::Other(format!("{}: process {other} has read {what} than process 0", setup.file)))
    })
}
