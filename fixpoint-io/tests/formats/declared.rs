//! The formats that declare their sizes.

use fixpoint_core::{Builder, Kind};
use fixpoint_io::{Columns, Format, Input, Names, read_edges};

use crate::outcome::{assumed, graph, input, read, refused};

pub const MATRIX: &str =
    "%%MatrixMarket matrix coordinate real general\n% made up\n4 4 2\n1 2 .5\n3 1 -2e1\n";
pub const METIS: &str = "% made up\n5 4\n2 3 4\n1 3\n% between\n1 2\n1\n\n";
pub const DIMACS: &str = "c it's \"made up\np sp 3 2\nc\na 1 2 7\na 2 1 8\n";
pub const KONECT: &str = "% sym posweighted\n% 2 3 3\n1 2  0.5\n2\t3 4 99\n";

fn matrix(kind: &str, body: &str) -> String {
    format!("%%MatrixMarket matrix coordinate {kind}\n{body}")
}

#[test]
fn matrix_market() {
    assert_eq!(graph(MATRIX), "1>2:0.5 3>1:-20 4");
    assert_eq!(graph(matrix("Pattern Symmetric", "2 2 2\n\n2 1\n2 2\n")), "2-1:1 2-2:1");
    assert_eq!(graph(matrix("integer skew-symmetric", "2 2 1\n2 1 3\n")), "2>1:3 1>2:-3");
    refused(matrix("real general", "2 2 2\n1 2 1\n"), 2, "declares 2 entries, but has only 1");
    refused(matrix("real general", "2 2 1\n1 2 1\n2 1 1\n"), 4, "more entries than the 1");
    refused(matrix("real general", "2 2 1\n0 1 1\n"), 3, "there is no node 0");
    refused(matrix("real general", "2 2 1\n1 3 1\n"), 3, "there is no node 3");
    refused(matrix("real general", "2 2 1\n1 2 NaN\n"), 3, "not a finite number");
    refused(matrix("real general", "2 2 1\n1 2\n"), 3, "the weight is missing");
    refused(matrix("pattern general", "2 2 1\n1 2 5\n"), 3, "should end before \"5\"");
    refused(format!("My matrix\n{MATRIX}"), 1, "the first line must be");
    refused(matrix("real general", "2 3 0\n"), 2, "2 by 3");
    refused(matrix("complex general", "2 2 0\n"), 1, "\"complex\" is not supported");
}

#[test]
fn metis_in_every_mode() {
    assert_eq!(graph(METIS), "1-2:1 1-3:1 1-4:1 2-3:1 5");
    for (mode, own) in [("0", ""), ("10", "9"), ("010 3", "9 8 0"), ("100", "9"), ("110 2", "9 8 7")] {
        let (digits, constraints) = mode.split_once(' ').unwrap_or((mode, ""));
        assert_eq!(
            graph(format!("4 2 {mode}\n{own} 3\n{own}\n{own} 1 4\n{own} 3\n")),
            "1-3:1 3-4:1 2",
            "{mode}"
        );
        let weighted = format!("{}1 {constraints}", &digits[..digits.len() - 1]);
        let text = format!("4 2 {weighted}\n{own} 3 5\n{own}\n{own} 1 5 4 6\n{own} 3 6\n");
        assert_eq!(graph(text), "1-3:5 3-4:6 2", "{weighted}");
    }
}

#[test]
fn damaged_metis_does_not_pass_for_an_edge_list() {
    let whole = "6 9\n2 3 4 5 6\n1 3\n1 2 4\n1 3 5\n1 4 6\n1 5\n";
    assert_eq!(read(input(whole), "").summary, "METIS, no weights");
    refused(whole.strip_suffix("1 5\n").unwrap(), 1, "declares 6 nodes, but has only 5");
    refused(whole.replace("1 3\n", "0 3\n"), 3, "there is no node 0");
    refused(whole.replace("1 3 5", "1 2 5"), 5, "the edges of node 4 are not those");
    refused(whole.replace("6 9", "6 10"), 1, "declares 10 edges, but has only 9");
    refused(format!("{whole}1 2\n"), 8, "more nodes than the 6");
    refused("3 2 1\n2 5\n1 5 3 6\n2 7\n", 4, "the edges of node 3 are not those");
}

#[test]
fn a_file_that_is_both_metis_and_an_edge_list() {
    let triangle = "3 3\n2 3\n1 3\n1 2\n";
    let outcome = read(input(triangle), "");
    assert_eq!(outcome.graph, "3>3:1 2>3:1 1>3:1 1>2:1");
    assert!(outcome.assumptions[0].contains("--input-format metis"));
    assert_eq!(read(input(triangle).with_format(Format::Metis), "").graph, "1-2:1 1-3:1 2-3:1");
    assert_eq!(read(Input::from_reader("k3.graph", triangle.as_bytes()), "").graph, "1-2:1 1-3:1 2-3:1");
    assert_eq!(read(Input::from_reader("a.graph", "1 2\n2 3\n".as_bytes()), "").graph, "1>2:1 2>3:1");
}

#[test]
fn dimacs() {
    assert_eq!(graph(DIMACS), "1>2:7 2>1:8 3");
    assert_eq!(graph("p edge 2 1\ne 1 2\n"), "1-2:1");
    assert_eq!(graph("c p 2\np a 3\n"), "c>p:2 p>a:3");
    refused(DIMACS.replace("a 2 1 8\n", ""), 2, "declares 2 edges, but has only 1");
    refused(DIMACS.replace("a 2", "a 0"), 5, "there is no node 0");
    refused(DIMACS.replace(" 8", ""), 5, "the weight is missing");
    refused(DIMACS.replace("a 2", "v 2"), 5, "must start with \"a\"");
}

#[test]
fn konect_and_snap() {
    assert_eq!(graph(KONECT), "1-2:0.5 2-3:4");
    assert_eq!(graph("% asym unweighted\n1 2 3 99\n"), "1>2:1");
    assert_eq!(assumed("% bip unweighted\n1 1\n", "bipartite"), "1-r1:1");
    assert_eq!(read(input(KONECT).with_format(Format::Edges), "").graph, "1>2:0.5 2>3:4");
    refused(KONECT.replace("% 2", "% 3"), 2, "declares 3 edges, but has only 2");

    let snap = "# Undirected graph: x\n# Nodes: 2 Edges: 1\n# FromNodeId\tToNodeId\n0\t1\n";
    assert_eq!(graph(snap), "0-1:1");
    assert_eq!(assumed(snap.replace("Edges: 1", "Edges: 2"), "declares 2 edges"), "0-1:1");
    assert_eq!(graph("# Undirected graph\n0 1\n"), "0>1:1");
}

#[test]
fn declared_sizes_have_limits() {
    refused("p sp 4000000000 1\na 1 2 3\n", 1, "declares 4000000000 nodes, and the limit for it is 16777232");
    refused("p sp 5000000000 5000000000\n", 1, "the limit for it is 4294967294");
    refused("p sp 2 9000000000000000000\n", 1, "edges, and the limit");
    refused(matrix("real general", "2 2 99999999999999999999\n"), 2, "not a whole number of 64 bits");
    let (mut names, mut builder) = (Names::new(), Builder::<(), f64>::new(Kind::Directed));
    let boast = input("p sp 4000000000 4000000000\na 1 4000000000 3\n");
    assert!(read_edges(boast, &Columns::default(), &mut names, &mut builder).is_err());
    assert_eq!(names.len(), 0);
}

#[test]
fn a_builder_of_either_kind_gets_the_whole_graph() {
    for (kind, edges) in [(Kind::Directed, 8), (Kind::Undirected, 4)] {
        let (mut names, mut builder) = (Names::new(), Builder::<(), ()>::new(kind));
        let summary = read_edges(input(METIS), &Columns::default(), &mut names, &mut builder).unwrap();
        let graph = builder.build().unwrap();
        assert_eq!((summary.format(), summary.kind()), (Format::Metis, Kind::Undirected));
        assert_eq!((graph.view().node_count(), graph.view().edge_count()), (5, edges));
    }
}
