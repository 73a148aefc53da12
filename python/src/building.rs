//! Making a graph of tables, of files, or of what was saved.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::mpsc::{self, Sender};

use fixpoint_core::{Builder, Kind, NodeId};
use fixpoint_io::checkpoint::Checkpoint;
use fixpoint_io::{Assumption, Cause, Findings, Input, NamedBatch, Names};
use fixpoint_live::__private::Collecting;
use fixpoint_live::{GraphFiles, Label, LiveGraph};
use pyo3::prelude::*;

use crate::edits::insertion;
use crate::errors::{invalid, of_file, refused};
use crate::frame::{Frame, Role};
use crate::interrupt::{self, Pace};
use crate::live::Live;
use crate::names::{Node, spell};

pub fn kind(directed: bool) -> Kind {
    if directed { Kind::Directed } else { Kind::Undirected }
}

/// How the weights of parallel edges become one.
fn merger(parallel: &str) -> PyResult<fn(f64, f64) -> f64> {
    match parallel {
        "min" => Ok(f64::min),
        "max" => Ok(f64::max),
        "last" => Ok(|_, next| next),
        _ => Err(invalid(format!("parallel must be \"min\", \"max\" or \"last\", not {parallel:?}"))),
    }
}

/// A graph of these nodes and edges, and how many edges were there already with another weight.
#[pyfunction]
pub fn build(
    py: Python<'_>,
    directed: bool,
    nodes: Vec<Py<Frame>>,
    edges: Py<Frame>,
    parallel: &str,
) -> PyResult<(Live, usize)> {
    let merge = merger(parallel)?;
    interrupt::apart(py, move || {
        let (mut names, mut builder, mut pace) =
            (Names::new(), Builder::new(kind(directed)), Pace::default());
        let mut number = |name| pace.detached().and_then(|()| names.intern(name).map_err(invalid));
        let (edges, mut labels) = (edges.get(), NamedBatch::new());
        for (node, label) in nodes.iter().flat_map(|nodes| nodes.get().nodes()) {
            builder.insert_node(number(node)?);
            label.into_iter().for_each(|label| labels.push(0, insertion(node, Some(label))));
        }
        builder.reserve(edges.count(Role::Source));
        for (tail, head, weight) in edges.edges() {
            builder.insert_edge(number(tail)?, number(head)?, weight);
        }
        let mut differing = 0;
        let graph = builder.build_with(|kept, &next| {
            differing += usize::from(*kept != next);
            *kept = merge(*kept, next);
        });
        let mut graph = LiveGraph::__from_parts(graph.map_err(invalid)?, names, Names::new());
        graph.apply(&labels).map_err(|error| refused(None, &error))?;
        Ok((Live::new(graph), differing))
    })
}

/// The arguments of the package's `read`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Reading {
    path: PathBuf,
    nodes: Option<PathBuf>,
    labels: Option<PathBuf>,
    directed: bool,
    /// Whether the nodes are integers, if that is given.
    integers: Option<bool>,
    parallel: String,
    columns: Option<String>,
    format: Option<String>,
    header: Option<bool>,
    encoding: Option<String>,
    member: Option<String>,
    node_names: Option<String>,
    hashtags: Option<bool>,
    op_column: Option<String>,
    skip_incomplete: bool,
    round_weights: bool,
}

/// The value of an argument that the library parses.
pub fn parse<T: FromStr<Err = Cause>>(argument: &str, text: Option<&str>) -> PyResult<Option<T>> {
    text.map(|text| text.parse().map_err(|cause| invalid(format!("{argument}={text:?}: {cause}"))))
        .transpose()
}

/// Makes an input tell what has to be assumed about it.
pub fn heard(input: Input, listener: &Sender<String>) -> Input {
    let listener = listener.clone();
    input.on_assumption(move |assumption: Assumption| _ = listener.send(assumption.to_string()))
}

impl Reading {
    fn files(&self, listener: &Sender<String>) -> PyResult<(GraphFiles, impl Fn() -> Findings + use<>)> {
        let encoding = parse("encoding", self.encoding.as_deref())?;
        let open =
            |path| PyResult::Ok(heard(Input::open(path).map_err(of_file)?.with_encoding(encoding), listener));
        let input = open(&self.path)?.with_format(parse("format", self.format.as_deref())?);
        let input = input.with_header(self.header).with_hashtags(self.hashtags);
        let input = self.member.iter().fold(input, Input::with_member);
        let input = self.node_names.iter().fold(input, Input::with_node_names);
        let input = match self.op_column.as_deref() {
            None => input,
            column => input.with_op_column(parse("op_column", column.filter(|&name| name != "none"))?),
        };
        let input = input.skip_incomplete(self.skip_incomplete).round_weights(self.round_weights);
        let findings = input.__findings();
        let files = GraphFiles::new(input).kind(kind(self.directed));
        let files = files.columns(parse("columns", self.columns.as_deref())?.unwrap_or_default());
        let files = files.nodes(self.nodes.as_ref().map(open).transpose()?);
        Ok((files.labels(self.labels.as_ref().map(open).transpose()?), findings))
    }

    /// Makes a file's names all integers or all strings.
    fn settle(&self, names: &mut Names, has_strings: bool) -> PyResult<()> {
        let all = || (0..names.len() as u32).map(|node| names.name(NodeId(node)));
        match (
            all().find(|&name| matches!(name.into(), Node::Text(_))),
            self.integers.or(has_strings.then_some(false)),
        ) {
            (None, None | Some(true)) => Ok(()),
            (Some(name), Some(true)) => {
                Err(invalid(format!("{}: the node {:?} is no int", self.path.display(), name.to_string())))
            }
            _ if all().all(|name| name.__spelling().is_err_and(|text| spell(text) == text)) => Ok(()),
            _ => {
                let mut strings = Names::new();
                all()
                    .try_for_each(|name| strings.intern(&*spell(&name.to_string())).map(drop))
                    .map_err(invalid)?;
                *names = strings;
                Ok(())
            }
        }
    }
}

/// A graph of files, how many edges were there already with another weight, and what had to be assumed.
#[pyfunction]
pub fn read(py: Python<'_>, reading: Reading) -> PyResult<(Live, usize, Vec<String>)> {
    let merge = merger(&reading.parallel)?;
    interrupt::apart(py, move || {
        let (listener, assumptions) = mpsc::channel();
        let accept = |_: &f64| if interrupt::poll() { Err("interrupted".into()) } else { Ok(()) };
        let mut collecting = Collecting::<Label, f64>::new(accept);
        let (files, findings) = reading.files(&listener)?;
        let mut contents = files.__collect(true, &mut collecting).map_err(of_file)?;
        reading.settle(&mut contents.names, findings().has_strings)?;
        let built = contents.build_with(collecting.builder, |kept, &next| *kept = merge(*kept, next));
        let (graph, loaded) = built.map_err(of_file)?;
        Ok((Live::new(graph), loaded.map_or(0, |loaded| loaded.parallel), assumptions.try_iter().collect()))
    })
}

fn restore(
    py: Python<'_>,
    open: impl FnOnce() -> Result<Checkpoint, fixpoint_io::Error> + Send + 'static,
) -> PyResult<(Live, String)> {
    let (graph, note) =
        interrupt::apart(py, || open().and_then(|it| LiveGraph::__restore(&it)).map_err(of_file))?;
    Ok((Live::new(graph), note))
}

/// A graph that was saved, and its note.
#[pyfunction]
pub fn load(py: Python<'_>, path: PathBuf) -> PyResult<(Live, String)> {
    restore(py, || Checkpoint::open(path))
}

/// The same, from the bytes of such a file.
#[pyfunction]
pub fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<(Live, String)> {
    let bytes = bytes.to_vec();
    restore(py, || Checkpoint::__in_memory("the pickle", bytes))
}
