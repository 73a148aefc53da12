//! What one update costs, as a share of a new run, for algorithms that are derived outside the core.

mod algorithms;
mod facts;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Instant;

use algorithms::{
    Colouring, Distances, Live, MergedReach, Pareto, PulledDistances, PulledLive, PulledRoots, Roots, Tolls,
    TreeRoots,
};
use anyhow::{Result, ensure};
use facts::{Edges, Facts, Function};
use fixpoint_algorithms::Reach;
use fixpoint_core::model::Status;
use fixpoint_core::{Batch, Data, Fixpoint, Graph, Kind, Options, Query, Reads, Work};

use crate::measure::{median, on_threads};
use crate::memory::allocated;
use crate::report::{figure, growth, header, line};

/// The nodes of the part of Moscow on which fronts and sets are kept.
const DISTRICT: u32 = 20_000;

#[derive(clap::Args)]
pub struct Derived {
    /// A folder with soc-Slashdot0902.txt.gz, moscow.txt.gz, debian-12.txt.gz and clap/, and perhaps wiki-Vote.txt.gz
    folder: PathBuf,
    /// The updates for each algorithm. Half take a fact away, and half bring one back
    #[arg(long, default_value_t = 2000)]
    updates: usize,
    /// The percentage of the facts that are away at any time. With none, each comes back at once
    #[arg(long, default_value_t = 0.0)]
    away: f64,
    /// Only the rows whose "algorithm on graph" contains one of these
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
}

impl Derived {
    pub fn run(&self) -> Result<()> {
        ensure!(self.updates >= 2, "--updates must be at least 2");
        ensure!((0.0..=50.0).contains(&self.away), "--away must be from 0 to 50");
        let read = |name, kind| Edges::read(&self.folder.join(name), kind);
        let slashdot = read("soc-Slashdot0902.txt.gz", Kind::Directed)?;
        let moscow = read("moscow.txt.gz", Kind::Undirected)?;
        let debian = read("debian-12.txt.gz", Kind::Directed)?;
        let (district, friends) = (moscow.district(DISTRICT)?, slashdot.as_kind(Kind::Undirected)?);
        let clap = Function::read(&self.folder.join("clap"))?;
        let gap = |edges: &Edges| (edges.nodes / 64).max(1);

        println!("# {} single updates, with {}% of the facts away\n", self.updates, self.away);
        header(
            "algorithm | graph | new run ms | its work | update µs | work % | time % | values changed | changed % \
             | started over | bytes a variable | at the end over at first",
        );
        on_threads(1, || {
            self.row::<Distances, 0, _>("Distances", "Slashdot", &slashdot, ())?;
            self.row::<PulledDistances, 0, _>("Distances by `update`", "Slashdot", &slashdot, ())?;
            self.row::<Roots, 0, _>("64 roots as `BitSet`", "Slashdot", &slashdot, gap(&slashdot))?;
            self.row::<TreeRoots, 0, _>("64 roots as `BTreeSet`", "Slashdot", &slashdot, gap(&slashdot))?;
            self.row::<PulledRoots, 0, _>("64 roots by `update`", "Slashdot", &slashdot, gap(&slashdot))?;
            self.row::<Colouring, 0, _>("Greedy colouring", "Slashdot", &friends, ())?;
            self.row::<Tolls, 1, _>("Tolls and routes", "Slashdot", &slashdot, ())?;
            self.row::<Live, 0, _>("Live variables", "clap", &clap, ())?;
            self.row::<PulledLive, 0, _>("Live variables by `update`", "clap", &clap, ())?;
            self.row::<Roots, 0, _>("64 roots as `BitSet`", "clap's edges", &clap.flow, gap(&clap.flow))?;
            self.row::<Pareto, 0, _>("Pareto fronts", "Moscow's district", &district, ())?;
            self.row::<Distances, 0, _>("Distances", "Moscow", &moscow, ())?;
            self.row::<Roots, 0, _>("64 roots as `BitSet`", "Moscow's district", &district, gap(&district))?;
            self.row::<Reach, 0, _>("`Reach`", "debian-12", &debian, ())?;
            self.row::<MergedReach, 0, _>("Reach `ByComponent`", "debian-12", &debian, ())?;
            let Ok(votes) = read("wiki-Vote.txt.gz", Kind::Directed) else { return Ok(()) };
            self.row::<Reach, 0, _>("`Reach`", "wiki-Vote", &votes, ())?;
            self.row::<MergedReach, 0, _>("Reach `ByComponent`", "wiki-Vote", &votes, ())
        })
    }

    /// Measures one algorithm, and holds its `LAST` field against a new run.
    fn row<A, const LAST: usize, F: Facts>(
        &self,
        algorithm: &str,
        name: &str,
        facts: &F,
        params: A::Params,
    ) -> Result<()>
    where
        A: Status<LAST, Node: Reads<F::Node>, Edge: Reads<u32>, Params: Copy>,
    {
        let title = format!("{algorithm} on {name}");
        if !self.only.is_empty() && !self.only.iter().any(|part| title.contains(part)) {
            return Ok(());
        }
        let (mut graph, mut random) = (facts.graph()?, fastrand::Rng::with_seed(1));
        let mut present: Vec<_> = (0..facts.count()).collect();
        random.shuffle(&mut present);
        let mut away = present.split_off(facts.count() - (facts.count() as f64 * self.away / 100.0) as usize);
        let mut present = VecDeque::from(present);
        for &fact in &away {
            graph.apply(&facts.set(&graph, fact, false))?;
        }

        let run = |graph: &Graph<_, _>| Query::<A>::new(graph, 0, params, Options::new());
        let (new_run, query) = median(|| run(&graph));
        let query = query?;
        let first = query.answer(&graph)?.work();
        let first_bytes = bytes(&mut graph, query)?;
        let mut query = run(&graph)?;

        let (mut work, mut changed, mut restarts, began) = (0, 0, 0, Instant::now());
        for turn in 0..self.updates {
            // Facts go in turn, so that a long enough stream takes each equally often.
            let fact = if turn % 2 == 0 {
                away.extend(present.pop_front());
                away[away.len() - 1]
            } else {
                present.push_back(away.swap_remove(random.usize(..away.len())));
                present[present.len() - 1]
            };
            graph.apply_to(&facts.set(&graph, fact, turn % 2 == 1), &mut [&mut query])?;
            let done = query.answer(&graph)?.work();
            (work, changed) = (work + effort(done), changed + done.changed);
            restarts += usize::from(done.recomputed);
        }
        let (updates, seconds) = (self.updates as f64, began.elapsed().as_secs_f64());
        let fresh = run(&graph)?;
        let [kept, new] =
            [&query, &fresh].map(|query| query.answer(&graph).map(|it| A::column(it.fields()).iter()));
        ensure!(kept?.eq(new?), "{title} differs from a new run");
        drop(fresh);
        let last_bytes = bytes(&mut graph, query)?;

        // The first run lists every variable as changed.
        let variables = first.changed as f64;
        line(&[
            algorithm.to_owned(),
            name.to_owned(),
            figure(1e3 * new_run),
            effort(first).to_string(),
            figure(1e6 * seconds / updates),
            figure(100.0 * work as f64 / updates / effort(first) as f64),
            figure(100.0 * seconds / updates / new_run),
            figure(changed as f64 / updates),
            figure(100.0 * changed as f64 / updates / variables),
            restarts.to_string(),
            first_bytes.map(|bytes| figure(bytes / variables)).unwrap_or_default(),
            growth(first_bytes, last_bytes),
        ]);
        Ok(())
    }
}

fn effort(work: Work) -> u64 {
    work.evaluated + work.edges_read
}

/// The memory that a query takes between updates, its values included.
fn bytes<A, N>(graph: &mut Graph<N, u32>, mut query: Query<A>) -> Result<Option<f64>>
where
    A: Fixpoint<Node: Reads<N>, Edge: Reads<u32>>,
    N: Data + Default,
{
    // An empty batch lets it forget the last update.
    graph.apply_to(&Batch::new(), &mut [&mut query])?;
    let with = allocated();
    drop(query);
    Ok(with.zip(allocated()).map(|(with, without)| with - without))
}
