//! What the command says about its files, and the options that overrule it.

use crate::folder::Folder;

#[test]
fn one_line_says_what_was_read() {
    let folder = Folder::with(&[("roads", "Cost;To;From\n1,5;b;a\n2;c;b\n")]);
    let outcome = folder.run("sssp roads --source a");
    assert_eq!(outcome.read, "roads: 3 nodes, 2 directed edges (CSV, weights from column 1 (\"Cost\"))\n");
    assert_eq!((&outcome.out[..], &outcome.err[..]), ("node distance\na 0\nb 1.5\nc 3.5\n", ""));
}

#[test]
fn the_format_can_make_the_graph_undirected_for_updates_too() {
    let matrix = "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 1\n2 1\n";
    let folder = Folder::with(&[("graph", matrix), ("nodes", "x\n"), ("updates", "+ 3 2\n")]);
    let outcome = folder.run("bfs graph --source 1 --nodes nodes --updates updates --verify");
    assert_eq!(outcome.read, "graph: 5 nodes, 1 undirected edge (Matrix Market, weights not needed)\n");
    assert_eq!(outcome.out, "node hops\nx inf\n1 0\n2 1\n3 2\n4 inf\n");
}

#[test]
fn a_warning_names_the_option_that_ends_it() {
    let folder = Folder::with(&[
        ("both", "3 3\n2 3\n1 3\n1 2\n"),
        ("words", "u v\n1 2\n"),
        ("log", "1 2 1082040961\n"),
    ]);
    folder.write("edits", b"+ 1 \xb3\n");
    for (call, option, row) in [
        ("bfs both --source 3", "--input-format metis", "1 1"),
        ("cc words", "--header yes", "1 1"),
        ("sssp log --source 1", "--columns 1,2", "2 1"),
        ("bfs log --source 1 --updates edits", "--encoding latin2", "ł 1"),
    ] {
        let (warned, settled) = (folder.run(call), folder.run(&format!("{call} {option}")));
        assert!(
            warned.err.starts_with("warning: ") && warned.err.contains(option.split(' ').next().unwrap()),
            "{call}"
        );
        assert!(
            settled.err.is_empty() && settled.out.lines().any(|line| line == row),
            "{call}: {}",
            settled.out
        );
        assert_ne!(warned.out, settled.out, "{call}");
    }
}

#[cfg(feature = "formats")]
#[test]
fn results_as_parquet_read_back() {
    let chain: String = (0..40_000).map(|node| format!("n{node} n{} 0.5\n", node + 1)).collect();
    let folder = Folder::with(&[("chain", &format!("{chain}far n0\n"))]);
    let output =
        folder.spawn("sssp chain --source n0 --parents --format parquet").wait_with_output().unwrap();
    folder.write("tree", output.stdout);
    let outcome = folder.run("sssp tree --columns parent,node,distance --skip-incomplete --source n39998");
    assert!(outcome.read.starts_with("tree: 40002 nodes, 40000 directed edges (Parquet"), "{}", outcome.read);
    assert!(outcome.err.contains("2 incomplete rows") && outcome.out.contains("\nn40000 39999.5\n"));
    assert!(
        folder.complaint("cc chain --format parquet --emit changes --save state", 2).contains("--emit final")
    );
}
