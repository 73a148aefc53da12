//! A points-to analysis as facts come and go, beside running it anew in Datalog.

mod datalog;
mod facts;
mod graph;

use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};
use facts::{Fact, Program};
use fixpoint_core::lattice::BitSet;
use fixpoint_core::{Batch, Graph, Kind, Query};
use graph::{PointsTo, Translation, Uses};

use crate::measure::{Times, median};
use crate::report::{figure, header, line};

/// The answers are compared after this many of the removals, besides at the start and the end.
const CHECKED: usize = 2;

#[derive(clap::Args)]
pub struct Pointers {
    /// A folder with the gzipped facts of Soufflé's example `hmmer`
    folder: PathBuf,
    /// How many facts to remove and restore, one at a time
    #[arg(long, default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..))]
    facts: u32,
}

impl Pointers {
    pub fn run(&self) -> Result<()> {
        let program = Program::read(&self.folder)?;
        ensure!(!program.facts.is_empty(), "{} has no facts", self.folder.display());
        let (mut translation, mut all) = (Translation::new(program.variables.end), Batch::new());
        (0..program.variables.end).for_each(|node| _ = all.insert_node(node));
        program.facts.iter().for_each(|&fact| translation.set(&mut all, fact, true));
        let (ours, first) = median(|| {
            let mut graph = Graph::new(Kind::Directed);
            graph.apply(&all)?;
            PointsTo::run(&graph).map(|query| (graph, query))
        });
        let (mut graph, mut query) = first?;
        let (theirs, pairs) = compare(&program, None, &graph, &query)?;

        let (mut random, mut times, mut restarts) =
            (fastrand::Rng::with_seed(1), [(); 2].map(|()| Times::default()), 0);
        let mut checked = 0;
        for _ in 0..self.facts {
            let fact = program.facts[random.usize(..program.facts.len())];
            for holds in [false, true] {
                let mut batch = Batch::new();
                translation.set(&mut batch, fact, holds);
                let began = Instant::now();
                graph.apply_to(&batch, &mut [&mut query])?;
                let answer = query.answer(&graph)?;
                answer.targets.changes().for_each(|change| _ = black_box(change));
                times[usize::from(holds)].0.push(began.elapsed().as_secs_f64());
                restarts += usize::from(answer.work().recomputed);
                if !holds && answer.work().changed > 100 && checked < CHECKED {
                    checked += 1;
                    compare(&program, Some(fact), &graph, &query)?;
                }
            }
        }
        compare(&program, None, &graph, &query)?;

        let [ours_ms, theirs_ms] = [ours, theirs].map(|seconds| figure(1e3 * seconds));
        println!(
            "# {} facts, {pairs} pairs; from scratch {ours_ms} ms, and ascent {theirs_ms} ms",
            program.facts.len()
        );
        println!("# {restarts} of {} updates started over\n", 2 * self.facts);
        header("update | mean ms | median ms | 99th % ms | × our batch run | × ascent");
        for (name, times) in ["removal", "restoration"].into_iter().zip(times) {
            let mean = times.mean();
            let ms = [mean, times.percentile(50), times.percentile(99)].map(|seconds| 1e3 * seconds);
            let figures = ms.into_iter().chain([ours / mean, theirs / mean]).map(figure);
            line(&Vec::from_iter([name.to_owned()].into_iter().chain(figures)));
        }
        Ok(())
    }
}

/// Holds the answer against Datalog's for all facts but one, and returns that run's seconds and the number of pairs.
fn compare(
    program: &Program,
    without: Option<Fact>,
    graph: &Graph<BitSet, Uses>,
    query: &Query<PointsTo>,
) -> Result<(f64, usize)> {
    let (seconds, mut theirs) =
        median(|| datalog::run(program.facts.iter().copied().filter(|&fact| Some(fact) != without)));
    theirs.sort_unstable();
    let targets = &query.answer(graph)?.fields().targets;
    let ours = program
        .variables
        .clone()
        .flat_map(|node| targets[node].iter().map(move |object| (node, object as u32)));
    ensure!(ours.eq(theirs.iter().copied()), "ascent's answer differs");
    Ok((seconds, theirs.len()))
}
