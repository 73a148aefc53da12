//! `fixpoint inspect`.

use crate::folder::Folder;

#[test]
fn it_shows_the_roles_the_counts_and_the_other_readings() {
    let folder = Folder::with(&[("roads", ",from,to,km\n0,Bern,Zug,3\n1,Zug,\u{1b}[2J,4\n")]);
    let outcome = folder.run("inspect roads");
    let shown = r#"roads: 3 nodes, 2 directed edges (CSV, no weights)

column   1  2     3          4
read as  -  tail  head       -
header      from  to         km
line 2   0  Bern  Zug        3
line 3   1  Zug   \u{1b}[2J  4

line 1: column 4 ("km") is not read as weights, so each is 1
  --columns 2,3,4 reads it
"#;
    assert_eq!((outcome.status, &outcome.out[..], &outcome.err[..]), (0, shown, ""));
    let settled = folder.run("inspect roads --columns 2,3,4").out;
    assert!(
        settled.contains("head       weight\n") && settled.ends_with("\nNothing is in doubt.\n"),
        "{settled}"
    );
}

#[test]
fn it_shows_a_refused_file_a_log_and_a_document() {
    let folder = Folder::with(&[
        ("gap", "from,to\na,b\nc,\n"),
        ("log", "a b 2024-05-21 12:00\n"),
        ("dot", "graph { a -- b }"),
    ]);
    let outcome = folder.run("inspect gap");
    assert!(
        outcome.status == 1
            && outcome.out.contains("line 3   c\n")
            && outcome.err.contains("line 3: the head")
    );
    let log = folder.run("inspect log --time-column 3").out;
    assert!(log.contains("1 event among 2 nodes") && log.contains("tail  head  time        time\n"), "{log}");
    assert!(folder.run("inspect dot").out.contains("tail  head  weight\na     b     1\n"));
}
