//! Archives and binary tables. Those in `tests/files` were written by pyarrow, polars, openpyxl and Python's own
//! modules, and have the same graph.

use std::fs;
use std::path::Path;

use crate::outcome::{graph, gzip, input, read, zstd};

const GRAPH: &str = "1>2:2 2>3:3 1>3:9 3>40:1";

fn file(name: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files").join(name)).unwrap()
}

fn sound_files() -> impl Iterator<Item = (String, Vec<u8>)> {
    let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files")).unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name != "two.zip" && name != "null.parquet").map(|name| (name.clone(), file(&name)))
}

#[test]
fn each_gives_the_graph_also_in_another_layer() {
    assert_eq!(sound_files().count(), 20);
    for (name, bytes) in sound_files() {
        assert_eq!([gzip(&bytes), bytes].map(|it| read(input(it), "").graph), [GRAPH; 2], "{name}");
    }
}

#[test]
fn one_that_is_cut_short_is_no_other_graph() {
    // A stream of Arrow or bzip2 may end between two of its parts.
    for (name, bytes) in sound_files().filter(|(name, _)| name != "stream.arrows" && name != "members.bz2") {
        for end in (if name == "edges.tar" { 300 } else { 12 }..bytes.len()).step_by(7) {
            let outcome = read(input(&bytes[..end]), "");
            assert!(outcome.summary.is_empty() || outcome.graph == GRAPH, "{name} at {end}: {outcome:?}");
        }
    }
}

#[test]
fn a_member_or_a_sheet_can_be_picked() {
    assert!(graph(file("two.zip")).ends_with("--member NAME picks one of old.csv, new.csv"));
    assert_eq!(read(input(file("two.zip")).with_member("new.csv"), "").graph, GRAPH);
    assert_eq!(
        read(input(file("sheets.xlsx")).with_member("Edges"), "To,From").graph,
        "2>1:1 3>2:1 3>1:1 40>3:1"
    );
    assert!(read(input("a b\n").with_member("x"), "").graph.contains("no archive"));
}

#[test]
fn a_null_is_a_missing_cell() {
    assert!(graph(file("null.parquet")).starts_with("file, line 5: the head is missing"));
    assert_eq!(read(input(file("null.parquet")).skip_incomplete(true), "").graph, format!("{GRAPH} 5"));
}

#[test]
fn expansion_fields_and_layers_have_limits() {
    let bomb = zstd([b'#'; 1 << 17].into_iter().chain(*b"\n").collect::<Vec<_>>()).repeat(200);
    assert!(graph(bomb).contains("unpacks to more than the limit"));
    assert!(graph("a ".repeat(5 << 20)).contains("more than the limit of 4194304 fields"));
    let layers = |count| graph((0..count).fold(b"a b\n".to_vec(), |bytes, _| gzip(bytes)));
    assert!(layers(4) == "a>b:1" && layers(5).starts_with("file: "));
}
