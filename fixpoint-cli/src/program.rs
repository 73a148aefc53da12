//! From the command line to the work that it asks for, and from that to an exit status.

use std::fmt;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{ArgMatches, Args, FromArgMatches, Subcommand};
use fixpoint_io::printable;

use crate::arguments::{Afresh, Globals, Tool};
use crate::command::Command;
use crate::failure::{Failure, say};
use crate::launch::{Entry, Runnable};
use crate::spec::switch;
use crate::{diff, generate, input, inspect, start};

/// A command line with a subcommand for each of several algorithms, and `resume`, `inspect`, `diff`, `completions` and `generate`.
#[must_use]
pub struct Program {
    root: clap::Command,
    entries: Vec<Entry>,
}

impl<A: Runnable> Command<A> {
    /// Does what the process's arguments ask for, as a program of this one algorithm: `NAME GRAPH [options]`, or
    /// `NAME resume CHECKPOINT [options]`.
    pub fn main(self) -> ExitCode {
        Program::main_of_one(self.entry)
    }
}

impl Program {
    /// A program without algorithms.
    pub fn new(name: &'static str, version: &'static str) -> Self {
        Self { root: clap::Command::new(name).version(version), entries: Vec::new() }
    }

    /// Says in `--help` what it does.
    pub fn about(self, about: &'static str) -> Self {
        Self { root: self.root.about(about), ..self }
    }

    /// Adds an algorithm.
    pub fn with<A: Runnable>(mut self, command: Command<A>) -> Self {
        self.entries.push(command.entry);
        self
    }

    /// Does what the process's arguments ask for.
    pub fn main(self) -> ExitCode {
        let (mut root, name) = (self.root.clone(), self.root.get_name());
        for Entry { spec, .. } in &self.entries {
            root = match spec.name.split_once(" --") {
                Some((base, flag)) => root.mut_subcommand(base, |base| {
                    make_way(base, flag).arg(switch(flag, spec.about).help_heading(None))
                }),
                None => root.subcommand(algorithm(spec, &format!("{name} {}", spec.name))),
            };
        }
        let first = root.get_subcommands().next().and_then(|first| first.get_after_help().cloned());
        execute(
            root.subcommand_required(true).arg_required_else_help(true).after_help(first.unwrap_or_default()),
            &self.entries,
        )
    }

    fn main_of_one(entry: Entry) -> ExitCode {
        let root = algorithm(&entry.spec, entry.spec.name);
        execute(
            root.args_conflicts_with_subcommands(true)
                .subcommand_negates_reqs(true)
                .disable_help_subcommand(true),
            &[entry],
        )
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Program").field(&self.root.get_name()).finish()
    }
}

/// The options of one algorithm, which is `called` so.
fn algorithm(spec: &crate::spec::Spec, called: &str) -> clap::Command {
    let command =
        Afresh::augment_args(clap::Command::new(spec.name).args(spec.arguments())).about(spec.about);
    let command = spec.flags.iter().fold(command, |command, flag| make_way(command, flag.name));
    let command = command.mut_arg("labels", |labels| labels.required(spec.needs_labels));
    let command = command.mut_arg("undirected", |undirected| undirected.hide(spec.acyclic));
    if spec.example.is_empty() {
        command
    } else {
        command.after_help(format!("Example:\n  {called} {}", spec.example))
    }
}

/// An algorithm's own option keeps its name. One about the input that has the same becomes `--input-NAME`.
fn make_way(command: clap::Command, flag: &str) -> clap::Command {
    command.mut_args(|arg| {
        match arg.get_id().as_str().starts_with("input.") && arg.get_long() == Some(flag) {
            true => arg.long(&*format!("input-{flag}").leak()),
            false => arg,
        }
    })
}

fn execute(root: clap::Command, entries: &[Entry]) -> ExitCode {
    let (name, about) = (root.get_name().to_owned(), root.get_about().cloned().unwrap_or_default());
    let mut root = Globals::augment_args(root.next_help_heading(None)).about(about);
    let tools = Tool::augment_subcommands(clap::Command::new(""));
    // An algorithm that has a tool's name keeps it.
    for (tool, example) in
        Tool::EXAMPLES.into_iter().filter(|(tool, _)| entries.iter().all(|it| it.spec.name != *tool))
    {
        let help = (entries.len() > 1).then(|| format!("Example:\n  {name} {tool} {example}"));
        let command = tools.find_subcommand(tool).cloned().map(|it| it.display_order(None));
        root = root.subcommands(command.map(|it| help.into_iter().fold(it, clap::Command::after_help)));
    }
    match root.try_get_matches_from_mut(std::env::args_os()) {
        Ok(matches) => {
            dispatch(&mut root, &matches, entries).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
        }
        // The message quotes the arguments.
        Err(error)
            if error.use_stderr()
                && std::env::args_os().any(|it| printable(&it.to_string_lossy()).len() > it.len()) =>
        {
            say(error.render().to_string().trim_end());
            ExitCode::from(2)
        }
        Err(error) => error.exit(),
    }
}

fn dispatch(root: &mut clap::Command, matches: &ArgMatches, entries: &[Entry]) -> Result<(), Failure> {
    let globals = Globals::from_arg_matches(matches)?;
    start_threads(globals.threads)?;
    globals.encoding.into_iter().for_each(input::set_encoding);
    let (name, own) = matches.subcommand().unwrap_or((root.get_name(), matches));
    // A variant comes after the command that it is one of.
    let is_called = |entry: &&Entry| match entry.spec.name.split_once(" --") {
        Some((base, flag)) => base == name && own.get_flag(flag),
        None => entry.spec.name == name,
    };
    if let Some(entry) = entries.iter().rfind(is_called) {
        return start::afresh(entry, &Afresh::from_arg_matches(own)?, own);
    }
    match Tool::from_arg_matches(matches)? {
        Tool::Resume(call) => start::resume(entries, &call, own),
        Tool::Inspect(call) => inspect::inspect(&call),
        Tool::Diff(call) => diff::diff(&call),
        Tool::Generate(call) => generate::generate(&call),
        Tool::Completions { shell } => {
            // The generator panics if its writer fails.
            let (mut script, name) = (Vec::new(), root.get_name().to_owned());
            clap_complete::generate(shell, root, name, &mut script);
            io::stdout().write_all(&script).map_err(Failure::Output)
        }
    }
}

/// There is at most one thread for each core, whatever asks for more. This one joins the pool, so that the cap counts it
/// and small batches never change threads.
fn start_threads(cap: Option<NonZeroUsize>) -> Result<(), Failure> {
    let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    let set = ["RAYON_NUM_THREADS", "RAYON_RS_NUM_CPUS"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok()?.parse().ok());
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cap.or(set).unwrap_or(cores).min(cores).get());
    pool.use_current_thread()
        .build_global()
        .map_err(|error| Failure::Other(format!("cannot start threads: {error}")))
}
