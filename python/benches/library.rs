//! The library's side of `speed.py`: the same work on a [`LiveGraph`], without Python.
//!
//! It takes a folder with `edges.csv` and `nodes.txt`, `directed` or `undirected`, an algorithm and a source. Standard input has batches in the
//! command's format. On an empty batch, it applies those before it and reads their changes by name, and prints the
//! seconds that all the applying and all the reading took, and the number of rows.

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, Instant};

use fixpoint_algorithms::{Bfs, Cc, KCore, Lcc, PageRank, Scc, Sssp, Walk};
use fixpoint_core::{Kind, Options};
use fixpoint_io::Input;
use fixpoint_live::{GraphFiles, LiveGraph, NamedBatch};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [folder, kind, algorithm, source] = &arguments[..] else {
        return Err("expected four arguments".into());
    };
    let kind = if kind == "directed" { Kind::Directed } else { Kind::Undirected };
    let [edges, nodes] = ["edges.csv", "nodes.txt"].map(|name| Input::open(Path::new(folder).join(name)));
    let (mut graph, _): (LiveGraph, _) = LiveGraph::read(GraphFiles::new(edges?).nodes(nodes?).kind(kind))?;
    let options = Options::new();
    let query = match algorithm.as_str() {
        "shortest_paths" => graph.keep::<Sssp<f64>>(&[source], (), options),
        "bfs" => graph.keep::<Bfs>(&[source], (), options),
        "connected_components" => graph.keep::<Cc>(&[], (), options),
        "strongly_connected_components" => graph.keep::<Scc>(&[], (), options),
        "core_number" => graph.keep::<KCore>(&[], (), options),
        "clustering" => graph.keep::<Lcc>(&[], (), options),
        "pagerank" => graph.keep::<PageRank>(&[], Walk::new(), options),
        _ => return Err("there is no such algorithm".into()),
    }?;

    let (mut batches, mut batch) = (Vec::new(), NamedBatch::new());
    for line in std::io::stdin().lines() {
        match Vec::from_iter(line?.split(' '))[..] {
            ["+", tail, head, weight] => _ = batch.insert_edge(tail, head, weight.parse()?),
            ["-", tail, head] => _ = batch.remove_edge(tail, head),
            ["commit"] if !batch.is_empty() => batches.push(std::mem::take(&mut batch)),
            ["commit"] => {
                let (mut applying, mut rows, began) = (Duration::ZERO, 0, Instant::now());
                for batch in &batches {
                    let began = Instant::now();
                    graph.apply(batch)?;
                    applying += began.elapsed();
                    rows += graph.table(query).changes().map(black_box).count();
                }
                println!("{} {} {rows}", applying.as_secs_f64(), (began.elapsed() - applying).as_secs_f64());
                batches.clear();
            }
            _ => return Err("expected an update or commit".into()),
        }
    }
    Ok(())
}
