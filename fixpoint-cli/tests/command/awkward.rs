//! Files as people have them. `tests/awkward/cases.tsv` gives the right result for each.

use std::fs;
use std::path::Path;

use crate::folder::Folder;

/// These lack something that no option can make up for, and are only reported.
const HOPELESS: [&str; 3] = ["r-na-weight.csv", "names-with-spaces.txt", "weight-on-nodes.graphml"];

/// Whether a call gives these numbers of rows, edges and batches, and a row that starts so. An empty one is not checked.
fn is_right(folder: &Folder, call: &str, [rows, edges, row, batches]: [&str; 4]) -> bool {
    let outcome = folder.run(&format!("{call} --stats stats"));
    let is_row = |line: &str| {
        let ((node, value), mut cells) = (row.split_once(' ').unwrap(), line.split(' '));
        let (found, value) =
            (cells.nth(1).unwrap().parse().unwrap_or(f64::NAN), value.parse::<f64>().unwrap());
        line.split(' ').next() == Some(node) && (found == value || (found / value - 1.0).abs() < 1e-4)
    };
    outcome.status == 0
        && (rows.is_empty() || rows.parse() == Ok(outcome.out.lines().count() - 1))
        && (edges.is_empty() || outcome.read.split(", ").nth(1).unwrap().starts_with(&format!("{edges} ")))
        && (row.is_empty() || outcome.out.lines().skip(1).any(is_row))
        && (batches.is_empty() || folder.stats().last().unwrap()["batch"].as_u64() == batches.parse().ok())
}

/// Each option in the messages, with its value.
fn advice(said: &str) -> impl Iterator<Item = String> {
    said.split("; --").skip(1).map(|rest| {
        let count =
            if rest.starts_with("skip-incomplete") || rest.starts_with("round-weights") { 1 } else { 2 };
        format!("--{}", rest.split(' ').take(count).collect::<Vec<_>>().join(" "))
    })
}

#[test]
fn each_file_is_read_rightly_or_by_the_first_advice() {
    let folder = Folder::with(&[]);
    for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/awkward")).unwrap().flatten() {
        folder.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
    }
    let mut wrong = Vec::new();
    for case in folder.read("cases.tsv").lines().skip(1) {
        let [must, call, rows, edges, row, batches] = case.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{case}")
        };
        let (outcome, right) = (folder.run(call), [rows, edges, row, batches]);
        let passes = match must {
            "stop" => outcome.status == 1 && outcome.err.contains(row),
            "quiet" => is_right(&folder, call, right) && outcome.err.is_empty(),
            _ if is_right(&folder, call, right) => true,
            "say" if HOPELESS.iter().any(|file| call.contains(file)) => advice(&outcome.err).next().is_some(),
            "say" => advice(&outcome.err)
                .take(1)
                .any(|option| is_right(&folder, &format!("{call} {option}"), right)),
            _ => false,
        };
        wrong.extend((!passes).then(|| format!("{call}: {}", outcome.err)));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
