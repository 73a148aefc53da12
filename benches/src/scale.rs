//! The same numbers of updates on a small and a large graph, to show what grows with the graph.

use std::num::NonZeroUsize;

use anyhow::{Result, ensure};
use fixpoint_core::Kind;
use fixpoint_io::generate::{Model, Recipe};

use crate::generated::Generated;
use crate::measure::{Algorithm, on_threads};
use crate::memory::{self, Meter};
use crate::ours;
use crate::report::{figure, growth, header, line, megabytes};

#[derive(clap::Args)]
pub struct Scale {
    /// The scale of the small graph
    #[arg(long, default_value_t = 20)]
    small: u32,
    /// The scale of the large graph. Each step doubles the edges
    #[arg(long, default_value_t = 24)]
    large: u32,
    /// The algorithms to run, one after the other on the same graph
    #[arg(long, value_delimiter = ',', default_value = "sssp,cc")]
    algorithms: Vec<Algorithm>,
    /// Batch sizes in updates
    #[arg(long, value_delimiter = ',', default_value = "1,1000,100000")]
    batches: Vec<NonZeroUsize>,
    /// The updates to time at each batch size
    #[arg(long, default_value = "300000")]
    updates: NonZeroUsize,
    /// The threads to run on
    #[arg(long, default_value_t = 2)]
    threads: usize,
}

/// What was measured, and its figure if the system tells.
type Figures = Vec<(String, Option<f64>)>;

impl Scale {
    pub fn run(&self) -> Result<()> {
        println!("# scale: rmat:{} and rmat:{}, threads: {}\n", self.small, self.large, self.threads);
        let measure = |scale| on_threads(self.threads, || self.measure(scale));
        let ((small, _), (large, peak)) = (measure(self.small)?, measure(self.large)?);
        header(&format!("figure | rmat:{} | rmat:{} | ratio", self.small, self.large));
        for ((name, small), (_, large)) in small.into_iter().zip(large) {
            let cell = |number: Option<f64>| number.map(figure).unwrap_or_default();
            line(&[name, cell(small), cell(large), growth(small, large)]);
        }
        if peak.is_some() {
            println!(
                "\nThe large graph took at most {} MB, with its generator and the checks.",
                megabytes(peak)
            );
        }
        Ok(())
    }

    /// The figures of one graph, and the most bytes that all of it took.
    fn measure(&self, scale: u32) -> Result<(Figures, Option<f64>)> {
        let meter = Meter::start();
        let generated = Generated::new(Recipe::new(Model::Rmat, scale))?;
        let updates =
            |batch: &NonZeroUsize| self.updates.get().div_ceil(batch.get()).saturating_mul(batch.get());
        let needed = self
            .batches
            .iter()
            .map(updates)
            .fold(0, usize::saturating_add)
            .saturating_mul(self.algorithms.len());
        let edits: Box<[_]> = generated.edits().take(needed).collect();
        ensure!(
            edits.len() == needed,
            "rmat:{scale} has {} updates, but --updates and --batches ask for {needed}",
            edits.len()
        );
        let (mut graph, source) =
            (ours::build(Kind::Directed, &generated.labels, generated.edges())?, generated.source());
        drop(generated);
        let edges = graph.view().edge_count() as f64;
        let per_edge = || {
            memory::trim();
            meter.resident().map(|bytes| (bytes - size_of_val(&*edits) as f64) / edges)
        };
        let mut figures =
            vec![("edges".to_owned(), Some(edges)), ("graph: bytes an edge".to_owned(), per_edge())];
        let mut rest = &edits[..];
        for &algorithm in &self.algorithms {
            let mut query = ours::start(algorithm, &graph, source)?;
            for batch in &self.batches {
                let (stream, mut seconds);
                ((stream, rest), seconds) = (rest.split_at(updates(batch)), 0.0);
                for edits in stream.chunks(batch.get()) {
                    seconds += query.apply(&mut graph, edits)?.total;
                }
                let micros = 1e6 * seconds / stream.len() as f64;
                figures.push((format!("{algorithm}: µs an update in batches of {batch}"), Some(micros)));
            }
            figures.push((format!("{algorithm}: bytes an edge, graph and query"), per_edge()));
            let answer = query.digest(&graph)?;
            drop(query);
            ours::verify(algorithm, &graph, source, answer)?;
        }
        Ok((figures, meter.peak()))
    }
}
