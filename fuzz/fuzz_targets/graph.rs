//! What must hold for any bytes that are read as a graph.

use fixpoint_core::NodeId;
use fixpoint_io::{Columns, Edge, Input, Names, read_edges};

pub fn read_graph(input: Input, columns: &Columns) {
    let is_one_line = |message: String| assert!(!message.contains(char::is_control), "{message:?}");
    let input = input.on_assumption(move |assumption| is_one_line(assumption.to_string()));
    let (mut names, mut edges) = (Names::new(), Vec::<Edge<f64>>::new());
    match read_edges(input, columns, &mut names, &mut edges) {
        Ok(summary) => is_one_line(summary.to_string()),
        Err(error) => is_one_line(error.to_string()),
    }
    let is_named = |node: NodeId| !names.name(node).to_string().is_empty();
    assert!(edges.iter().all(|edge| is_named(edge.tail) && is_named(edge.head) && edge.weight.is_finite()));
}
