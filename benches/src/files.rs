//! Loading a graph file beside counting its words, and resuming a checkpoint beside starting afresh.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use fixpoint_algorithms::Sssp;
use fixpoint_core::{Builder, Direction, Graph, Kind, Query};
use fixpoint_io::checkpoint::{self, Checkpoint};
use fixpoint_io::{Columns, Input, Names, read_edges};

use crate::measure::{Digest, Times, on_threads};
use crate::report::{figure, header, line};

#[derive(clap::Args)]
pub struct Files {
    /// An edge list with weights
    graph: PathBuf,
    /// A larger one, to see how the time to load grows
    larger: Option<PathBuf>,
    /// The first graph as Parquet
    #[arg(long)]
    parquet: Option<PathBuf>,
    /// How often to time each thing. The median is shown
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// The threads to run on
    #[arg(long, default_value_t = 2)]
    threads: usize,
}

type State = (Names, Graph<(), f64>, Query<Sssp<f64>>);

impl Files {
    pub fn run(&self) -> Result<()> {
        println!("# files: {}, threads: {}\n", self.graph.display(), self.threads);
        on_threads(self.threads, || self.measure())
    }

    fn measure(&self) -> Result<()> {
        let folder = tempfile::tempdir()?;
        let saved = folder.path().join("sssp.checkpoint");
        let expected = {
            let state = start(&self.graph)?;
            checkpoint::save(&saved, "sssp", &state)?;
            digest(&state)?
        };
        let resume = || Ok(Checkpoint::open(&saved)?.read::<State>()?);
        ensure!(digest(&resume()?)? == expected, "the checkpoint resumes to other distances");
        if let Some(parquet) = &self.parquet {
            ensure!(digest(&start(parquet)?)? == expected, "the Parquet file gives other distances");
        }

        // The contenders take turns, so that a slow spell of the machine falls on all alike.
        let mut times: [Times; 6] = Default::default();
        for _ in 0..self.rounds {
            let [counting, loading, starting, resuming, loading_larger, loading_parquet] = &mut times;
            time(counting, || count_words(&self.graph))?;
            time(loading, || load(&self.graph))?;
            time(loading_parquet, || self.parquet.as_deref().map(load).transpose())?;
            time(starting, || start(&self.graph))?;
            time(resuming, resume)?;
            time(loading_larger, || self.larger.as_deref().map(load).transpose())?;
        }
        let [counting, loading, starting, resuming, loading_larger, loading_parquet] =
            times.map(|times| times.percentile(50));

        let megabytes = |path: &Path| path.metadata().map(|metadata| metadata.len() as f64 / 1e6);
        let row = |name: &str, first: f64, second: f64| {
            line(&[name.to_owned(), figure(first), figure(second), format!("{:.2}", first / second)]);
        };
        header("figure | first | second | ratio");
        row("seconds: loading, `LC_ALL=C wc -w`", loading, counting);
        row("seconds: loading and running SSSP, resuming", starting, resuming);
        row("MB: checkpoint, graph file", megabytes(&saved)?, megabytes(&self.graph)?);
        if self.parquet.is_some() {
            row("seconds: loading Parquet, the edge list", loading_parquet, loading);
        }
        if let Some(larger) = &self.larger {
            row("seconds: loading the larger file, the smaller", loading_larger, loading);
            row("MB: the larger file, the smaller", megabytes(larger)?, megabytes(&self.graph)?);
        }
        Ok(())
    }
}

/// Adds the seconds that `work` takes, without those for freeing its result.
fn time<T>(times: &mut Times, work: impl FnOnce() -> Result<T>) -> Result<()> {
    let began = Instant::now();
    let _result = work()?;
    times.0.push(began.elapsed().as_secs_f64());
    Ok(())
}

fn count_words(path: &Path) -> Result<()> {
    let mut command = Command::new("wc");
    command.args(["-w", "--"]).arg(path).env("LC_ALL", "C").stdout(Stdio::null());
    ensure!(command.status().context("cannot run wc")?.success(), "wc failed");
    Ok(())
}

fn load(path: &Path) -> Result<(Names, Graph<(), f64>)> {
    let (mut names, mut builder) = (Names::new(), Builder::new(Kind::Directed));
    read_edges(Input::open(path)?, &Columns::default(), &mut names, &mut builder)?;
    Ok((names, builder.build()?))
}

/// Loads a graph, and finds the distances from the node with the most outgoing edges.
fn start(path: &Path) -> Result<State> {
    let (names, graph) = load(path)?;
    let view = graph.view();
    let source = view.nodes().max_by_key(|&node| view.degree(node, Direction::Outgoing));
    let query = Sssp::run(&graph, source.context("the graph is empty")?)?;
    Ok((names, graph, query))
}

fn digest((_, graph, query): &State) -> Result<Digest> {
    Ok(query.answer(graph)?.distance.iter().map(|(node, distance)| (node.0, distance.to_bits())).collect())
}
