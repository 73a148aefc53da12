//! Reading bytes, and showing the outcome as text.

use std::io::{Cursor, Write};
use std::sync::mpsc;

use fixpoint_core::NodeId;
use fixpoint_io::{Cause, Columns, Edge, Input, Names, Sink, Update, UpdateReader, read_edges, read_labels};
use flate2::{Compression, write::GzEncoder};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

pub fn input(bytes: impl AsRef<[u8]>) -> Input {
    Input::from_reader("file", Cursor::new(bytes.as_ref().to_vec()))
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn zstd(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    compress_to_vec(bytes.as_ref(), CompressionLevel::Fastest)
}

#[derive(Default)]
struct Collected {
    edges: Vec<Edge<f64>>,
    nodes: Vec<NodeId>,
    undirected: bool,
}

impl Sink<f64> for Collected {
    fn push(&mut self, edge: Edge<f64>) -> Result<(), Cause> {
        self.edges.push(edge);
        Ok(())
    }

    fn push_node(&mut self, node: NodeId) {
        self.nodes.extend(Some(node).filter(|node| !self.nodes.contains(node)));
    }

    fn make_undirected(&mut self) -> bool {
        assert!(self.edges.is_empty() && self.nodes.is_empty());
        self.undirected = true;
        true
    }
}

#[derive(Debug, PartialEq)]
pub struct Outcome {
    /// The edges as `tail>head:weight` or `tail-head:weight` and then the nodes without any, or the error.
    pub graph: String,
    pub summary: String,
    pub assumptions: Vec<String>,
}

/// `columns` is empty for the default.
pub fn read(input: Input, columns: &str) -> Outcome {
    let columns = if columns.is_empty() { Columns::default() } else { columns.parse().unwrap() };
    let (sender, assumptions) = mpsc::channel();
    let input = input.on_assumption(move |assumption| sender.send(assumption.to_string()).unwrap());
    let (mut names, mut sink) = (Names::new(), Collected::default());
    let (graph, summary) = match read_edges(input, &columns, &mut names, &mut sink) {
        Ok(summary) => {
            let link = if sink.undirected { '-' } else { '>' };
            let show = |edge: &Edge<f64>| {
                format!("{}{link}{}:{}", names.name(edge.tail), names.name(edge.head), edge.weight)
            };
            sink.nodes.retain(|&node| sink.edges.iter().all(|edge| edge.tail != node && edge.head != node));
            let items = sink
                .edges
                .iter()
                .map(show)
                .chain(sink.nodes.iter().map(|&node| names.name(node).to_string()));
            (items.collect::<Vec<_>>().join(" "), summary.to_string())
        }
        Err(error) => (error.to_string(), String::new()),
    };
    Outcome { graph, summary, assumptions: assumptions.try_iter().collect() }
}

/// The graph of a file that must need no assumption.
#[track_caller]
pub fn graph(bytes: impl AsRef<[u8]>) -> String {
    let outcome = read(input(&bytes), "");
    assert_eq!(outcome.assumptions, [""; 0], "{}", bytes.as_ref().escape_ascii());
    outcome.graph
}

/// The graph of a file that must need one assumption, which has these words.
#[track_caller]
pub fn assumed(bytes: impl AsRef<[u8]>, words: &str) -> String {
    let outcome = read(input(bytes), "");
    assert!(matches!(&outcome.assumptions[..], [only] if only.contains(words)), "{outcome:?}");
    outcome.graph
}

#[track_caller]
pub fn refused(bytes: impl AsRef<[u8]>, line: u64, words: &str) {
    let message = read(input(bytes), "").graph;
    assert!(message.starts_with(&format!("file, line {line}: ")) && message.contains(words), "{message}");
}

/// The labels as `node=label`, or the error.
pub fn labels(input: Input) -> String {
    let (mut names, mut found) = (Names::new(), Vec::new());
    let outcome = read_labels(input, &mut names, |node, label| {
        found.push((node, label.to_owned()));
        Ok(())
    });
    let shown = found.iter().map(|(node, label)| format!("{}={label}", names.name(*node)));
    outcome.map_or_else(|error| error.to_string(), |()| shown.collect::<Vec<_>>().join(" "))
}

/// Each batch in brackets, or its error.
pub fn updates(input: Input) -> String {
    let mut reader = match UpdateReader::new(input, None) {
        Ok(reader) => reader,
        Err(error) => return error.to_string(),
    };
    let (mut names, mut shown) = (Names::new(), String::new());
    while let Some(batch) = reader.next_batch::<f64>(&mut names).transpose() {
        let name = |node: &NodeId| names.name(*node);
        let show = |(_, update): (u64, &Update<f64>)| match update {
            Update::InsertEdge(tail, head, weight) => format!("+{}>{}:{weight}", name(tail), name(head)),
            Update::RemoveEdge(tail, head) => format!("-{}>{}", name(tail), name(head)),
            Update::InsertNode(node) => format!("+{}", name(node)),
            Update::RemoveNode(node) => format!("-{}", name(node)),
            Update::Label(node, label) => format!("{}={label}", name(node)),
            Update::RemoveUnknown => "-?".into(),
        };
        shown += &match batch {
            Ok(batch) => format!("[{}]", batch.iter().map(show).collect::<Vec<_>>().join(" ")),
            Err(error) => error.to_string(),
        };
    }
    shown
}
