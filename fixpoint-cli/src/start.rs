//! The ways into a run: from a graph's files, and from a checkpoint. On a cluster each process joins first, so that one
//! that fails can tell the others.

use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal};
use std::path::Path;
use std::rc::Rc;

use clap::ArgMatches;
use clap::parser::ValueSource;
use fixpoint_io::checkpoint::Checkpoint;
use fixpoint_io::{Cause, Error};

use crate::arguments::{Afresh, Resume, RunOptions};
use crate::bookmark::Bookmark;
use crate::call::Call;
use crate::failure::{Failure, say, shown};
use crate::feed::{Feed, Replay, Stream};
use crate::files::{Files, regular_file};
use crate::input::GraphOptions;
use crate::interrupt::Catching;
use crate::launch::{Entry, Launch, Saved, Setup};
use crate::limits::Limits;
use crate::machine::{Machine, Standing};
use crate::orders::{Leader, obey};
use crate::output;
use crate::peers::Peers;
use crate::progress::{self, Phase};
use crate::run::{Plan, run};
use crate::shelf::{self, Debt, Found};

/// The options, besides an algorithm's own, that decide what a run computes.
const DECISIVE: [&str; 19] = [
    "source",
    "undirected",
    "columns",
    "input_format",
    "header",
    "encoding",
    "time_column",
    "every",
    "window",
    "drop_nodes",
    "batch_size",
    "input.member",
    "input.node_names",
    "input.hashtags",
    "input.op_column",
    "input.skip_incomplete",
    "input.round_weights",
    "input.time_format",
    "input.update_weights",
];

pub fn afresh(entry: &Entry, arguments: &Afresh, matches: &ArgMatches) -> Result<(), Failure> {
    let (spec, Afresh { graph, time, run: options, .. }) = (&entry.spec, arguments);
    if spec.acyclic && graph.undirected {
        return Err(Failure::Usage(format!(
            "{} cannot take --undirected: an undirected edge is a cycle",
            spec.name
        )));
    }
    let (launch, call, timing) = (launcher(entry, options)?, Call { matches, keys: None }, time.timing());
    let mut inputs =
        Vec::from_iter(spec.flags.iter().filter(|flag| flag.is_file).filter_map(|flag| call.path(flag.name)));
    inputs.extend(
        [&graph.nodes, &graph.labels].into_iter().filter_map(|file| file.as_deref()).chain([&*graph.graph]),
    );
    let peers = join(Files { inputs: inputs.clone(), ..Files::default() }, options)?;

    let phase = Phase::start("reading the graph");
    let (mut found, mut bookmark) = (Found::default(), first_bookmark(&peers));
    let checkpoint = options.checkpoints.save.as_deref().filter(|_| options.checkpoints.resume);
    if let Some(path) = checkpoint {
        let own = spec.flags.iter().filter(|flag| !flag.is_file).map(|flag| flag.name);
        let contents = &inputs[..inputs.len() - usize::from(timing.is_some())];
        bookmark.call = Some(peers.agree(digest(spec.name, matches, own.chain(DECISIVE), contents))?);
        found = shelf::find(&peers, path, true)?;
        if let Some((stamp, _)) = &found.saved {
            peers.agree(same_call(path, stamp.bookmark, bookmark))?;
            bookmark = stamp.bookmark;
        }
    }
    let (feed, log) = match timing {
        None => (updates(&peers, (options, Some(graph)), entry, bookmark)?, None),
        Some(timing) => {
            let open = || Replay::open((graph, &timing, options), call.source(), entry.has_weights, bookmark);
            let replay = peers.agree(peers.leads().then(open).transpose())?;
            let kind = peers.announce(replay.as_ref().map(|replay| replay.kind));
            (replay.map(|replay| Box::new(replay) as _), kind)
        }
    };

    let limits = Limits { memory: call.get("memory-limit").copied(), work: arguments.work_limit };
    let (parents, from) =
        (call.get("parents") == Some(&true), call.get::<String>("from").map(String::as_str));
    let (machine, first, standing) = match found.saved.zip(checkpoint) {
        Some(((_, checkpoint), path)) => {
            let (machine, standing) = restore(entry, (path, checkpoint), limits, &peers, options)?;
            drop(phase);
            (machine, None, standing)
        }
        None => {
            let (nodes, peers, file) = (&mut 0, Rc::clone(&peers), graph.name());
            let (machine, cost) = launch.afresh(Setup {
                spec,
                call,
                graph,
                file,
                log,
                limits,
                peers,
                phase: Some(phase),
                nodes,
            })?;
            bookmark.fixed = log.filter(|_| checkpoint.is_some()).map(|_| *nodes as u64);
            let standing = Standing { next: 1, limits, ..Standing::default() };
            (machine, Some((cost, *nodes)), standing)
        }
    };
    let (mut feed, fixed) =
        (feed, first.as_ref().map_or(bookmark.fixed.unwrap_or(0) as usize, |&(_, nodes)| nodes));
    feed.iter_mut().for_each(|feed| feed.meet(machine.table().__names(), fixed));
    let (standing, goes_on, debt) = (Standing { parents, bookmark, ..standing }, first.is_none(), found.debt);
    serve(
        &peers,
        machine,
        Plan { options, from, standing, first: first.map(|(cost, _)| cost), goes_on, feed, debt },
    )
}

pub fn resume(entries: &[Entry], arguments: &Resume, matches: &ArgMatches) -> Result<(), Failure> {
    let Resume { checkpoint: origin, run: options, .. } = arguments;
    let peers = join(Files { checkpoint: Some(origin), ..Files::default() }, options)?;
    let phase = Phase::start("reading the checkpoint");
    let own = options.checkpoints.save.as_deref().filter(|_| options.checkpoints.resume);
    let call = own
        .map(|_| {
            digest(
                "resume",
                matches,
                ["checkpoint", "updates", "encoding", "batch_size", "input.update_weights"].into_iter(),
                &[],
            )
        })
        .transpose()?;
    // A run that saves over the checkpoint that it began with finds another call's there, the first time.
    let later = own.filter(|&own| regular_file(own) != regular_file(origin));
    let (path, found) =
        match later.map(|own| shelf::find(&peers, own, true).map(|found| (own, found))).transpose()? {
            Some((own, found @ Found { saved: Some(_), .. })) => (own, found),
            _ => (&**origin, shelf::find(&peers, origin, false)?),
        };
    let (stamp, checkpoint) = found.saved.expect("it may not be absent");
    if path != origin {
        peers.agree(same_call(path, stamp.bookmark, stamp.bookmark.for_call(call)))?;
    }
    let goes_on = call.is_some() && stamp.bookmark.call == call;
    let mut bookmark = if goes_on { stamp.bookmark } else { stamp.bookmark.for_call(call) };
    bookmark.history = bookmark.history.or(first_bookmark(&peers).history);

    let entry = entries.iter().find(|entry| entry.spec.name == stamp.algorithm).ok_or_else(|| {
        let reason =
            format!("the checkpoint is of the algorithm {:?}, which this program lacks", stamp.algorithm);
        Error::new(shown(path), None, Cause::Refused(reason))
    })?;
    let unused = [
        ("--parents", arguments.parents && !entry.spec.parents),
        ("--from", arguments.from.is_some() && !entry.spec.pairs),
    ];
    if let Some((option, _)) = unused.into_iter().find(|&(_, is_unused)| is_unused) {
        return Err(Failure::Usage(format!(
            "{} is a checkpoint of {}, which has no {option}",
            shown(path),
            entry.spec.name
        )));
    }
    let feed = updates(&peers, (options, None), entry, bookmark)?;
    let limits = Limits { memory: arguments.memory_limit, work: arguments.work_limit };
    let (machine, standing) = restore(entry, (path, checkpoint), limits, &peers, options)?;
    drop(phase);
    let standing = Standing { parents: standing.parents || arguments.parents, bookmark, ..standing };
    let from = arguments.from.as_deref();
    serve(&peers, machine, Plan { options, from, standing, first: None, goes_on, feed, debt: found.debt })
}

fn launcher<'a>(entry: &'a Entry, options: &RunOptions) -> Result<&'a dyn Launch, Failure> {
    if options.cluster.seat().is_none() {
        return Ok(&*entry.alone);
    }
    let name = entry.spec.name.split(' ').next().unwrap_or_default();
    entry
        .shared
        .as_deref()
        .map_err(|reason| Failure::Usage(format!("{name} cannot run on a cluster: {reason}")))
}

/// Joins the cluster if there is one, and finds what is wrong with the call's files before any work is spent.
fn join(files: Files<'_>, options: &RunOptions) -> Result<Rc<Peers>, Failure> {
    Limits::take_stock();
    let Some(seat) = options.cluster.seat() else { return prepare(files, options).map(|()| Rc::default()) };
    #[cfg(feature = "cluster")]
    let peers = crate::cluster::join(seat, &options.output);
    #[cfg(not(feature = "cluster"))]
    let peers =
        Err::<Peers, _>(Failure::Usage("this program was built without the cargo feature cluster".into()));
    let (peers, process) = (peers?, seat.process as u32);
    let saves = options.checkpoints.save.as_deref().map(|file| shelf::paths(file, process));
    let share = files.checkpoint.map(|file| shelf::paths(file, process));
    let inputs = [&files.inputs[..], &[seat.hosts]].concat();
    let outputs = saves.iter().flatten().map(|path| ("--save", path.as_path())).collect();
    peers.agree(prepare(
        Files { inputs, outputs, checkpoint: share.as_ref().map(|[latest, _]| &**latest) },
        options,
    ))?;
    Ok(Rc::new(peers))
}

/// Checks the files, and turns progress on.
fn prepare<'a>(mut files: Files<'a>, options: &'a RunOptions) -> Result<(), Failure> {
    let (output, save) = (&options.output, &options.checkpoints.save);
    let outputs = [("--stats", &output.stats), ("--dot", &output.dot), ("--save", save)];
    files.outputs.extend(outputs.into_iter().filter_map(|(option, file)| Some((option, file.as_deref()?))));
    files.inputs.extend(options.updates.updates.as_deref());
    files.check()?;
    output::check(options)?;
    if let Some(path) = save {
        let target = regular_file(path)
            .ok_or_else(|| io::Error::other("it is not a regular file in an existing folder"));
        // The error of the trial file would name that file.
        let trial = |file: &Path| {
            tempfile::tempfile_in(file.parent().unwrap_or(file)).map_err(|error| error.kind().into())
        };
        target
            .and_then(|file| trial(&file))
            .map_err(|error| Failure::Save(Error::new(shown(path), None, error)))?;
    }
    let is_typed = files.dashes() > 0 && io::stdin().is_terminal();
    if !output.no_progress && !is_typed {
        progress::enable();
    }
    Ok(())
}

fn first_bookmark(peers: &Peers) -> Bookmark {
    let mut bookmark = Bookmark::default();
    bookmark.history = peers.is_cluster().then_some(0);
    bookmark
}

/// A checksum of a subcommand, of those of these options that were given, and of what these files hold. A pipe cannot be
/// read twice, and so does not count.
fn digest<'a>(
    name: &str,
    matches: &ArgMatches,
    options: impl Iterator<Item = &'a str>,
    files: &[&Path],
) -> Result<u64, Error> {
    let mut sum = crc32fast::Hasher::new();
    sum.update(name.as_bytes());
    let is_given = |id: &&str| {
        matches.ids().any(|known| known == *id) && matches.value_source(id) == Some(ValueSource::CommandLine)
    };
    for id in options.filter(is_given) {
        let values = matches.get_raw(id).into_iter().flatten().map(|value| value.as_encoded_bytes());
        [id.as_bytes()].into_iter().chain(values).for_each(|word| sum.update(&[&[0], word].concat()));
    }
    for &path in files.iter().filter(|path| **path != Path::new("-")) {
        let mut add = || {
            sum.update(&[0]);
            let Some(file) = path.metadata()?.is_file().then(|| File::open(path)).transpose()? else {
                return Ok(());
            };
            let mut reader = BufReader::with_capacity(1 << 17, file);
            while let bytes @ [_, ..] = reader.fill_buf()? {
                sum.update(bytes);
                let count = bytes.len();
                reader.consume(count);
            }
            io::Result::Ok(())
        };
        add().map_err(|error| Error::new(shown(path), None, error))?;
    }
    Ok(sum.finalize().into())
}

fn same_call(path: &Path, saved: Bookmark, own: Bookmark) -> Result<(), Error> {
    let reason = match saved.call {
        call if call == own.call => return Ok(()),
        Some(_) => {
            "the checkpoint is of another command: its algorithm, its options or its graph's files differ"
        }
        None => "the checkpoint was saved without --resume, so it does not know its place in the input",
    };
    let advice = "remove it to start again, or go on from it with the subcommand resume";
    Err(Error::new(shown(path), None, Cause::Refused(format!("{reason}; {advice}"))))
}

/// The batches of `--updates`, which only process 0 reads.
fn updates(
    peers: &Peers,
    options: (&RunOptions, Option<&GraphOptions>),
    entry: &Entry,
    bookmark: Bookmark,
) -> Result<Option<Box<dyn Feed>>, Failure> {
    let path = options.0.updates.updates.as_deref().filter(|_| peers.leads());
    let stream = path.map(|path| Stream::open(path, options, entry.has_weights, bookmark)).transpose();
    Ok(peers.agree(stream)?.map(|stream| Box::new(stream) as _))
}

fn restore(
    entry: &Entry,
    (path, checkpoint): (&Path, Checkpoint),
    limits: Limits,
    peers: &Rc<Peers>,
    options: &RunOptions,
) -> Result<(Box<dyn Machine>, Standing), Failure> {
    let saved = Saved {
        spec: &entry.spec,
        checkpoint: &checkpoint,
        file: shown(path),
        limits,
        peers: Rc::clone(peers),
    };
    let (machine, standing) = launcher(entry, options)?.restore(&saved)?;
    if peers.leads() && (peers.is_cluster() || options.checkpoints.resume) {
        say(format_args!("{}: resuming before batch {}", saved.file, standing.next));
    }
    Ok((machine, standing))
}

/// Takes part in a run until its end, which is the same everywhere.
fn serve(peers: &Peers, mut machine: Box<dyn Machine>, mut plan: Plan<'_>) -> Result<(), Failure> {
    if !peers.is_cluster() {
        return run(&mut *machine, plan);
    }
    if !peers.leads() {
        let _catching = Catching::start()?;
        obey(peers, &mut *machine, plan.options.checkpoints.save.as_deref());
        return peers.agree(Ok::<_, Failure>(()));
    }
    // A file is replayed from the bookmark, which has been held against it.
    let is_replayed =
        plan.options.checkpoints.resume && plan.feed.as_ref().is_none_or(|feed| !feed.is_live());
    plan.debt = plan.debt.filter(|_: &Debt| !is_replayed || plan.first.is_none() && !plan.goes_on);
    let mut leader = Leader { peers, machine: &mut *machine };
    let outcome = run(&mut leader, plan);
    leader.dismiss();
    peers.agree(outcome)
}
