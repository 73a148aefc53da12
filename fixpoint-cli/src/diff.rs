//! `fixpoint diff`: the batch of updates that turns one graph into another.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use fixpoint_core::{Kind, NodeId};
use fixpoint_io::{Cause, Error, Names};
use fixpoint_live::__private::{number, quoted};
use fixpoint_live::LiveGraph;

use crate::arguments::Diff;
use crate::failure::Failure;
use crate::files::Files;
use crate::launch::introduce;
use crate::progress::{self, Phase};
use crate::stdout::Stdout;

struct Snapshot {
    file: String,
    graph: LiveGraph<(), f64>,
}

/// An update without its sign: a node or an edge, with its weight if it is inserted.
#[derive(Clone, Copy)]
struct Item {
    tail: NodeId,
    head: Option<NodeId>,
    weight: Option<f64>,
}

pub fn diff(call: &Diff) -> Result<(), Failure> {
    let files = Files { inputs: vec![&call.old, &call.new], ..Files::default() };
    files.check()?;
    if files.dashes() == 0 {
        progress::enable();
    }
    let phase = Phase::start("reading the graphs");
    let (old, new) = (load(call, &call.old)?, load(call, &call.new)?);
    drop(phase);
    if old.graph.view().kind() != new.graph.view().kind() {
        let (with, without) =
            if old.graph.view().kind() == Kind::Directed { (&old, &new) } else { (&new, &old) };
        return Err(Failure::Other(format!(
            "{} is directed and {} is not: compare them with --undirected",
            with.file, without.file
        )));
    }

    let parts = [('-', &old, deletions(&old, &new)), ('+', &new, insertions(&old, &new))];
    for (_, snapshot, items) in &parts {
        check_names(snapshot, items)?;
    }
    let mut out = BufWriter::with_capacity(1 << 16, Stdout::new(false));
    let mut print = || {
        for (sign, snapshot, items) in &parts {
            items.iter().try_for_each(|&item| write_line(&mut out, *sign, snapshot.graph.names(), item))?;
        }
        writeln!(out, "commit")?;
        out.flush()
    };
    print().map_err(Failure::Output)
}

fn load(call: &Diff, file: &Path) -> Result<Snapshot, Error> {
    let options = call.reading.of(file);
    let (graph, loaded) = LiveGraph::read(options.files(None)?.heaviest(call.heaviest))?;
    introduce(&options.name(), graph.view().bare(), &loaded, call.heaviest);
    Ok(Snapshot { file: options.name(), graph })
}

/// For each node of `from`, the node of that name in `to`.
fn twins(from: &Snapshot, to: &Snapshot) -> Vec<Option<NodeId>> {
    let twin = |node| {
        to.graph
            .names()
            .find(from.graph.names().name(NodeId(node)))
            .filter(|&twin| to.graph.view().contains(twin))
    };
    (0..from.graph.names().len() as u32).map(twin).collect()
}

/// The nodes that go, and the edges that go from between nodes that stay.
fn deletions(old: &Snapshot, new: &Snapshot) -> Vec<Item> {
    let (graph, twins) = (old.graph.view(), twins(old, new));
    let nodes = graph.nodes().filter(|node| twins[node.index()].is_none()).map(|node| (node, None));
    let edges = graph.edges().filter_map(|(tail, head, _)| {
        let kept = new.graph.view().edge(twins[tail.index()]?, twins[head.index()]?);
        kept.is_none().then_some((tail, Some(head)))
    });
    nodes.chain(edges).map(|(tail, head)| Item { tail, head, weight: None }).collect()
}

/// The new nodes that no edge brings, and the edges that are new or have another weight.
fn insertions(old: &Snapshot, new: &Snapshot) -> Vec<Item> {
    let (graph, twins) = (new.graph.view(), twins(new, old));
    let is_bare = |&node: &NodeId| graph.neighbors(node).next().is_none() && graph.edge(node, node).is_none();
    let nodes = graph.nodes().filter(|node| twins[node.index()].is_none()).filter(is_bare);
    let before =
        |tail: NodeId, head: NodeId| old.graph.view().edge(twins[tail.index()]?, twins[head.index()]?);
    let edges = graph.edges().filter(|&(tail, head, weight)| before(tail, head) != Some(weight));
    let edges = edges.map(|(tail, head, &weight)| Item { tail, head: Some(head), weight: Some(weight) });
    nodes.map(|tail| Item { tail, head: None, weight: None }).chain(edges).collect()
}

/// Refuses a name that some formats can hold and a line of updates cannot.
fn check_names(snapshot: &Snapshot, items: &[Item]) -> Result<(), Error> {
    let mut nodes = items.iter().flat_map(|item| [item.tail].into_iter().chain(item.head));
    let unfit =
        nodes.find(|&node| snapshot.graph.names().name(node).to_string().contains(['\n', '\r', '\0']));
    unfit.map_or(Ok(()), |node| {
        let reason =
            format!("the name {} does not fit on a line of updates", quoted(snapshot.graph.names(), node));
        Err(Error::new(&snapshot.file, None, Cause::Refused(reason)))
    })
}

fn write_line(out: &mut impl Write, sign: char, names: &Names, item: Item) -> io::Result<()> {
    write!(out, "{sign}")?;
    for name in [item.tail].into_iter().chain(item.head).map(|node| names.name(node).to_string()) {
        if name.chars().all(|letter| letter.is_alphanumeric() || "_-.:/@".contains(letter)) {
            write!(out, " {name}")?;
        } else {
            write!(out, " \"{}\"", name.replace('"', "\"\""))?;
        }
    }
    item.weight.map_or(Ok(()), |weight| write!(out, " {}", number(weight)))?;
    writeln!(out)
}
