//! Any bytes, read as each kind of file. Their number picks the options, so that a seed is a plain file.

#![no_main]

use std::io::Cursor;
use std::num::NonZeroUsize;

use fixpoint_core::NodeId;
use fixpoint_io::{Columns, Edge, Format, Input, Names, UpdateReader};
use fixpoint_io::{read_edges, read_labels, read_nodes, read_timed_edges};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = || Input::from_reader("file", Cursor::new(bytes.to_vec()));
    let choice = bytes.len();
    read_graph(input(), &Columns::default());
    match choice % 5 {
        0 => {
            let formats: Vec<Format> = Format::names().map(|name| name.parse().unwrap()).collect();
            read_graph(input().with_format(formats[choice / 5 % formats.len()]), &Columns::default());
        }
        1 => {
            let columns = ["2,1", "source,target,w", "1,3,2"][choice % 3].parse().unwrap();
            read_graph(input().with_header(choice % 2 == 0), &columns);
        }
        2 => {
            let time = ["1", "3", "time"][choice % 3].parse().unwrap();
            _ = read_timed_edges::<()>(input(), &Columns::default(), &time, &mut Names::new(), |_, _, _| {
                Ok(())
            });
        }
        3 => {
            _ = read_nodes(input(), &mut Names::new(), drop);
            _ = read_labels(input(), &mut Names::new(), |_, _| Ok(()));
        }
        _ => {
            let Ok(mut reader) = UpdateReader::new(input(), NonZeroUsize::new(choice % 3)) else { return };
            let mut names = Names::new();
            while !matches!(reader.next_batch::<f64>(&mut names), Ok(None)) {}
        }
    }
});

fn read_graph(input: Input, columns: &Columns) {
    let (mut names, mut edges) = (Names::new(), Vec::<Edge<f64>>::new());
    if let Err(error) = read_edges(input, columns, &mut names, &mut edges) {
        assert!(!error.to_string().contains(char::is_control), "{error:?}");
    }
    let is_named = |node: NodeId| !names.name(node).to_string().is_empty();
    assert!(edges.iter().all(|edge| is_named(edge.tail) && is_named(edge.head) && edge.weight.is_finite()));
}
