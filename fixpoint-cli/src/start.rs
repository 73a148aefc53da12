//! The two ways into a run: from a graph's files, and from a checkpoint.

use std::io::{self, IsTerminal};
use std::path::Path;

use fixpoint_core::Query;
use fixpoint_io::checkpoint::Checkpoint;
use fixpoint_io::{Cause, Error};

use crate::algorithms::{self, Adapter, PathOptions, Sssp};
use crate::arguments::{Call, OwnOptions, Resume, RunOptions};
use crate::dataset::{Contents, Dataset};
use crate::failure::Failure;
use crate::feed::Feed;
use crate::files::{Files, regular_file};
use crate::limits::Limits;
use crate::narrow::{Fitting, Widening};
use crate::payload;
use crate::progress::{self, Phase};
use crate::run::{Start, run};
use crate::state::State;
use crate::stats::Cost;

/// The files that a new run reads, other than its updates.
pub fn inputs<O: OwnOptions>(call: &Call<O>) -> Vec<&Path> {
    let mut inputs = call.own.inputs();
    inputs.extend([&call.graph.nodes, &call.graph.labels].into_iter().filter_map(|file| file.as_deref()));
    inputs.push(&call.graph.graph);
    inputs
}

pub fn afresh<A: Adapter>(call: &Call<A::Options>) -> Result<(), Failure> {
    prepare(Files { inputs: inputs(call), ..Files::default() }, &call.run)?;

    let phase = Phase::start("reading the graph");
    let (feed, dataset) = match call.time.timing() {
        None => (Feed::updates(&call.run.updates)?, Dataset::load(&call.graph, A::WEIGHTS)?),
        Some(timing) => {
            let (feed, kind) = Feed::log(&call.graph, &timing, call.own.source())?;
            let dataset =
                Dataset::without_edges(&feed.name, kind, &call.graph, A::WEIGHTS, call.own.source())?;
            (Some(feed), dataset)
        }
    };
    let (mut state, cost) = first_run::<A>(call, dataset, phase)?;
    run(&mut state, Start::Afresh(cost), feed, &call.run)
}

/// As [`afresh`], but with narrow weights if the graph's allow it.
pub fn shortest_paths(call: &Call<PathOptions>) -> Result<(), Failure> {
    if call.time.timing().is_some() {
        return afresh::<Sssp>(call);
    }
    prepare(Files { inputs: inputs(call), ..Files::default() }, &call.run)?;
    let phase = Phase::start("reading the graph");
    let feed = Feed::updates(&call.run.updates)?;
    let (mut session, cost) = match Contents::read(&call.graph, Sssp::WEIGHTS)? {
        (contents, Fitting::Narrow(builder)) => first_run(call, contents.build(builder)?, phase)
            .map(|(state, cost)| (Widening::narrow(state), cost))?,
        (contents, Fitting::Wide(builder)) => first_run(call, contents.build(builder)?, phase)
            .map(|(state, cost)| (Widening::wide(state), cost))?,
    };
    run(&mut session, Start::Afresh(cost), feed, &call.run)
}

fn first_run<A: Adapter>(
    call: &Call<A::Options>,
    dataset: Dataset<A::Node, A::Weight>,
    reading: Phase,
) -> Result<(State<A>, Cost), Failure> {
    drop(reading);
    let _phase = Phase::start("computing batch 0");
    State::start(&call.own, Limits { memory: call.own.memory_limit(), work: call.work_limit }, dataset)
}

pub fn resume(call: &Resume) -> Result<(), Failure> {
    use algorithms::{
        Apsp, Bfs, Cc, Dfs, KCore, Lcc, Longest, PageRank, Reach, Scc, Sim, StableCc, WeightedPageRank,
        Widest,
    };

    prepare(Files { checkpoint: Some(&call.checkpoint), ..Files::default() }, &call.run)?;
    let phase = Phase::start("reading the checkpoint");
    // Only a cluster has saved under this name if just its first share is there, which then says what to do.
    let share = Some(call.checkpoint.with_added_extension("0"))
        .filter(|share| share.exists() && !call.checkpoint.exists());
    let is_share = |checkpoint: &Checkpoint| payload::algorithm(checkpoint.identity()).is_err();
    let share = share.and_then(|share| Checkpoint::open(share).ok()).filter(is_share);
    let checkpoint = share.map_or_else(|| Checkpoint::open(&call.checkpoint), Ok)?;
    let refuse = |reason| Error::new(call.checkpoint.display().to_string(), None, Cause::Refused(reason));
    let resume = match payload::algorithm(checkpoint.identity()).map_err(refuse)? {
        Sssp::COMMAND => resume_shortest_paths,
        Cc::COMMAND => resume_as::<Cc>,
        StableCc::COMMAND => resume_as::<StableCc>,
        Sim::COMMAND => resume_as::<Sim>,
        Dfs::COMMAND => resume_as::<Dfs>,
        Lcc::COMMAND => resume_as::<Lcc>,
        Bfs::COMMAND => resume_as::<Bfs>,
        Widest::COMMAND => resume_as::<Widest>,
        KCore::COMMAND => resume_as::<KCore>,
        Apsp::COMMAND => resume_as::<Apsp>,
        Reach::COMMAND => resume_as::<Reach>,
        Longest::COMMAND => resume_as::<Longest>,
        Scc::COMMAND => resume_as::<Scc>,
        PageRank::COMMAND => resume_as::<PageRank>,
        WeightedPageRank::COMMAND => resume_as::<WeightedPageRank>,
        other => {
            return Err(refuse(format!(
                "the checkpoint is of the algorithm {other:?}, which this release lacks"
            ))
            .into());
        }
    };
    resume(checkpoint, call, phase)
}

fn resume_as<A: Adapter>(checkpoint: Checkpoint, call: &Resume, phase: Phase) -> Result<(), Failure> {
    let feed = Feed::updates(&call.run.updates)?;
    let (mut state, next) = payload::restore::<A, Query<_>>(&checkpoint, call, payload::WHOLE)?;
    drop((checkpoint, phase));
    run(&mut state, Start::Resumed { next }, feed, &call.run)
}

fn resume_shortest_paths(checkpoint: Checkpoint, call: &Resume, phase: Phase) -> Result<(), Failure> {
    // Whatever else is wrong with it shows again with wide weights.
    let Ok((state, next)) = payload::restore(&checkpoint, call, payload::WHOLE) else {
        return resume_as::<Sssp>(checkpoint, call, phase);
    };
    let feed = Feed::updates(&call.run.updates)?;
    drop((checkpoint, phase));
    run(&mut Widening::narrow(state), Start::Resumed { next }, feed, &call.run)
}

/// Finds what is wrong with the call's files before any work is spent, and turns progress on.
pub fn prepare<'a>(mut files: Files<'a>, options: &'a RunOptions) -> Result<(), Failure> {
    let (output, save) = (&options.output, &options.checkpoints.save);
    let outputs = [("--stats", &output.stats), ("--dot", &output.dot), ("--save", save)];
    files.outputs.extend(outputs.into_iter().filter_map(|(option, file)| Some((option, file.as_deref()?))));
    files.inputs.extend(options.updates.updates.as_deref());
    files.check()?;
    if let Some(path) = save {
        let target = regular_file(path)
            .ok_or_else(|| io::Error::other("it is not a regular file in an existing folder"));
        // The error of the trial file would name that file.
        let trial = |file: &Path| {
            tempfile::tempfile_in(file.parent().unwrap_or(file)).map_err(|error| error.kind().into())
        };
        target
            .and_then(|file| trial(&file))
            .map_err(|error| Failure::Save(Error::new(path.display().to_string(), None, error)))?;
    }
    let is_typed = files.dashes() > 0 && io::stdin().is_terminal();
    if !output.no_progress && !is_typed {
        progress::enable();
    }
    Ok(())
}
