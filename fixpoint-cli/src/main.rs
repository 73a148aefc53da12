//! The `fixpoint` command: the list of its algorithms.

use std::ops::RangeInclusive;
use std::process::ExitCode;

use fixpoint_algorithms::{
    Apsp, Bfs, Cc, Dfs, KCore, Lcc, Longest, PageRank, Reach, Scc, Sim, Sssp, StableCc, Walk,
    WeightedPageRank, Widest,
};
use fixpoint_cli::{Command, Flag, Program, Runnable};
use fixpoint_live::__private::NarrowDistances;
use fixpoint_live::{Label, read_pattern};

fn main() -> ExitCode {
    Program::new("fixpoint", env!("CARGO_PKG_VERSION"))
        .about("Runs a graph algorithm, then keeps its answer fresh under batches of updates")
        .with(
            Command::<Sssp<f64>>::new("sssp")
                .about("Shortest distances from a source")
                .example("roads.txt --source Bern --parents --updates closures.txt --emit changes")
                .parents()
                .__narrowed::<NarrowDistances>()
                .on_cluster(),
        )
        .with(
            Command::<Cc>::new("cc")
                .about("Connected components, ignoring directions")
                .example("messages.txt --stable --time-column time --every 1d --window 30d --emit changes")
                .on_cluster(),
        )
        .with(
            Command::<StableCc>::new("cc --stable")
                .about("Name each component after a node drawn by lot, not its oldest, so that names seldom change as nodes go")
                .on_cluster(),
        )
        .with(
            simulation()
                .about("The nodes that match each node of a pattern, by graph simulation")
                .example("follows.txt --labels jobs.txt --pattern team.txt --pattern-labels team-jobs.txt")
                .on_cluster(),
        )
        .with(
            Command::<Dfs>::new("dfs")
                .about("A depth-first forest")
                .example("calls.txt --updates edits.txt --verify")
                .not_on_cluster("its search follows one order through the whole graph"),
        )
        .with(
            Command::<Lcc>::new("lcc")
                .about("Triangles and local clustering coefficients, ignoring directions")
                .example("friends.txt --updates - --emit changes --format jsonl")
                .not_on_cluster("it reads the edges between a node's neighbours, which other processes hold"),
        )
        .with(
            Command::<Bfs>::new("bfs")
                .about("The fewest edges from a source")
                .example("links.txt --source home --why contact")
                .parents()
                .on_cluster(),
        )
        .with(
            Command::<Widest<f64>>::new("widest")
                .about("The best bottlenecks from a source")
                .example("network.txt --undirected --source gateway --parents")
                .parents()
                .heaviest()
                .on_cluster(),
        )
        .with(
            Command::<KCore>::new("kcore")
                .about("Core numbers, ignoring directions")
                .example("friends.txt --updates edits.txt --save cores.checkpoint --save-every 100")
                .on_cluster(),
        )
        .with(
            Command::<Apsp<f64>>::new("apsp")
                .about("Shortest distances between all pairs of nodes")
                .example("flights.txt --columns from,to,km --memory-limit 8G")
                .pairs()
                .not_on_cluster("its values belong to pairs of nodes, and processes own single nodes"),
        )
        .with(
            Command::<Reach>::new("reach")
                .about("The pairs of nodes with a path from the one to the other")
                .example("imports.txt --updates edits.txt --emit changes")
                .memory_limit()
                .not_on_cluster("each node's value is a set of all nodes, and every process would hold the whole table"),
        )
        .with(
            Command::<Longest<f64>>::new("longest")
                .about("Longest distances from a source, in a graph without cycles")
                .example("tasks.txt --source start --parents")
                .parents()
                .heaviest()
                .acyclic()
                .not_on_cluster("it follows one topological order of the whole graph"),
        )
        .with(
            Command::<Scc>::new("scc")
                .about("Strongly connected components")
                .example("imports.txt --updates edits.txt --emit changes")
                .not_on_cluster("it keeps one order of all the components"),
        )
        .with(
            ranks::<PageRank>("pagerank")
                .about("PageRank, to a tolerance")
                .example("links.txt --tolerance 0.001 --updates - --emit changes"),
        )
        .with(ranks::<WeightedPageRank<f64>>("pagerank --weighted").about("Pick each edge in proportion to its weight"))
        .main()
}

fn simulation() -> Command<Sim<Label>> {
    let command = Command::with_params("sim", |call, graph| {
        let (pattern, names) = read_pattern(graph, call.open("pattern")?, call.open("pattern-labels")?)?;
        call.name_keys(names);
        Ok(pattern)
    });
    command
        .flag(Flag::file("pattern", "The pattern's edges, `tail head` a line; they always have a direction"))
        .flag(Flag::file("pattern-labels", "A label for each of the pattern's nodes, `node label` a line"))
        .needs_labels()
        .memory_limit()
}

fn ranks<A: Runnable<Params = Walk>>(name: &'static str) -> Command<A> {
    let command = Command::with_params(name, |call, graph| {
        let walk = Walk::new().damping(call.value("damping")?).tolerance(call.value("tolerance")?);
        Ok(match call.source() {
            Some(source) => walk.sources(graph.pin(source)?),
            None => walk,
        })
    });
    let damping =
        Flag::new("damping", "P", "The probability that the walk follows an edge, and does not start again");
    let tolerance =
        Flag::new("tolerance", "ERROR", "The most by which the ranks differ from the exact ones, in all");
    command
        .flag(damping.default("0.85").check(|text| within(text, 0.0..=0.999)))
        .flag(tolerance.default("0.0001").check(|text| within(text, 1e-10..=0.1)))
        .optional_source("Start the walk only at this node, for ranks that are personalised to it")
        .not_on_cluster("it keeps one account of all the ranks' error")
}

fn within(text: &str, range: RangeInclusive<f64>) -> Result<(), String> {
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.map(drop).ok_or_else(|| format!("expected a number from {:?} to {:?}", range.start(), range.end()))
}
