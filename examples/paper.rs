//! The running example of Fan et al., "Incrementalizing Graph Algorithms" (2021): five queries on one graph, before
//! and after one batch.
//!
//! Run it with `cargo run --example paper`.

use std::error::Error;
use std::io::{self, Write};

use fixpoint_algorithms::{Cc, Dfs, Lcc, Pattern, Sim, Sssp};
use fixpoint_core::{Batch, Builder, Graph, Kind, NodeId, Query};
use fixpoint_io::{Columns, Input, Names, read_edges, read_labels};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct Queries {
    sssp: Query<Sssp<f64>>,
    cc: Query<Cc>,
    sim: Query<Sim<String>>,
    dfs: Query<Dfs>,
    lcc: Query<Lcc>,
}

fn load(names: &mut Names) -> Result<Graph<String, f64>> {
    let edges = Input::from_reader("fan.txt", &include_bytes!("data/fan.txt")[..]);
    let labels = Input::from_reader("fan-labels.txt", &include_bytes!("data/fan-labels.txt")[..]);
    let mut builder = Builder::new(Kind::Directed);
    read_edges(edges, &Columns::default(), names, &mut builder)?;
    read_labels(labels, names, |node, label| {
        builder.set_node(node, label.to_owned());
        Ok(())
    })?;
    Ok(builder.build()?)
}

fn table(out: &mut impl Write, graph: &Graph<String, f64>, names: &Names, queries: &Queries) -> Result<()> {
    let name = |node| names.name(node).to_string();
    let mut nodes: Vec<_> = graph.view().nodes().collect();
    nodes.sort_by_key(|&node| name(node));
    let mut row = |title: &str, cell: &dyn Fn(NodeId) -> String| {
        let cells: String = nodes.iter().map(|&node| format!("{:>3}", cell(node))).collect();
        writeln!(out, "  {title:<10}{cells}")
    };
    let (sssp, cc, sim) =
        (queries.sssp.answer(graph)?, queries.cc.answer(graph)?, queries.sim.answer(graph)?);
    let (dfs, lcc) = (queries.dfs.answer(graph)?, queries.lcc.answer(graph)?);
    let matched = |node| {
        ["A", "B", "C"].into_iter().zip(0..).find(|&(_, key)| sim.matches.get((node, key)) == Some(&true))
    };

    row("node", &name)?;
    row("distance", &|node| sssp.distance[node].to_string())?;
    row("component", &|node| name(cc.component[node]))?;
    row("matches", &|node| matched(node).map_or("-", |(letter, _)| letter).to_owned())?;
    row("parent", &|node| dfs.parent[node].map_or("-".to_owned(), name))?;
    row("degree", &|node| lcc.clustering[node].degree.to_string())?;
    row("triangles", &|node| lcc.clustering[node].triangles.to_string())?;
    Ok(())
}

fn run(out: &mut impl Write) -> Result<()> {
    let mut names = Names::new();
    let mut graph = load(&mut names)?;
    let node = |name: &str| names.find(name).ok_or(format!("there is no node {name}"));
    let cycle = Pattern::new(["a", "b", "c"].map(String::from), [(0, 1), (1, 2), (2, 0)])?;
    let mut queries = Queries {
        sssp: Sssp::run(&graph, node("0")?)?,
        cc: Cc::run(&graph)?,
        sim: Sim::run(&graph, cycle)?,
        dfs: Dfs::run(&graph)?,
        lcc: Lcc::run(&graph)?,
    };
    writeln!(out, "from scratch")?;
    table(out, &graph, &names, &queries)?;

    let mut batch = Batch::new();
    batch.remove_edge(node("5")?, node("6")?).insert_edge(node("5")?, node("3")?, 1.0);
    let Queries { sssp, cc, sim, dfs, lcc } = &mut queries;
    graph.apply_to(&batch, &mut [sssp, cc, sim, dfs, lcc])?;
    writeln!(out, "\nafter removing 5 -> 6 and inserting 5 -> 3")?;
    table(out, &graph, &names, &queries)?;

    let answer = queries.sssp.answer(&graph)?;
    let mut taken_back: Vec<_> =
        answer.distance.taken_back().map(|node| names.name(node).to_string()).collect();
    taken_back.sort();
    writeln!(out, "\nthe scope function took back the distances of {}", taken_back.join(" and "))?;
    Ok(())
}

fn main() -> Result<()> {
    run(&mut io::stdout())
}

#[test]
fn output() {
    let mut out = Vec::new();
    run(&mut out).unwrap();
    insta::assert_snapshot!(String::from_utf8(out).unwrap());
}
