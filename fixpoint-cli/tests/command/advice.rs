//! Each option that a message advises is followed, and must give what a plain file of the right graph gives.

use std::collections::BTreeSet;

use crate::folder::Folder;

/// A file, words of the message about it, the advice in that, and the right graph.
type Case = (&'static str, &'static str, &'static str, &'static str);

const PATH: &str = "a b 1\nb c 1\n";
const ROADS: &str = "a b 2\nb c 3\n";
const NUMBERS: &str = "1 2 1\n2 3 1\n";

fn sorted(folder: &Folder, call: &str) -> BTreeSet<String> {
    folder.rows(call).into_iter().collect()
}

/// `call` has `file` for the case's file. `plain` has `right` for that of the right graph.
fn follow(call: &str, plain: &str, cases: &[Case]) {
    for &(text, words, advice, right) in cases {
        let folder = Folder::with(&[("file", text), ("right", right), ("base", "a b 9\n")]);
        let said = folder.run(call).err;
        let is_advised = |line: &str| line.contains(words) && line.contains(advice);
        assert!(said.lines().any(is_advised), "{text}: {said}");
        let followed = format!("{call} {advice}");
        assert_eq!(sorted(&folder, &followed), sorted(&folder, plain), "{text}: {advice}");
        // What has been skipped is still counted.
        let said = folder.run(&followed).err;
        assert!(
            !said.contains(advice)
                && said.lines().all(|line| !line.contains(words) || line.contains("skipped")),
            "{said}"
        );
    }
}

fn follow_for_graphs(cases: &[Case]) {
    follow("apsp file", "apsp right", cases);
}

#[test]
fn on_headers_and_separators() {
    follow_for_graphs(&[
        ("boss,clerk\na,b\nb,c\n", "is read as data", "--header yes", PATH),
        ("from to\na b\n", "is read as a header", "--header no", "\"from\" to 1\na b 1\n"),
        ("0,1,2\na,b,2\nb,c,3\n", "is read as an edge", "--header yes", ROADS),
        ("3 3\na b 2\nb c 3\na c 5\n", "is read as an edge", "--header yes", ROADS),
        ("3 3\n1 2\n2 3\n1 2\n", "is read as an edge", "--header yes", NUMBERS),
        ("3\n2\na b 2\nb c 3\n", "is skipped as a count", "--header yes", ROADS),
        ("# to from\na b\nb c\n", "the comment", "--header no", PATH),
        ("graph TD\na --> b;\nb --> c;\n", "the head is missing", "--header yes", PATH),
        ("a #b\n#b c\n", "skipped as comments", "--hashtags yes", "a \"#b\"\n\"#b\" c\n"),
        ("a b\n#x y\nb c\n", "skipped as comments", "--hashtags no", PATH),
        ("a,b c\nb c,d\n", "split at ','", "--input-format edges", "\"a,b\" c\nb \"c,d\"\n"),
        ("a\tb 1\nb\tc 1\n", "spaces and tabs", "--input-format tsv", "a \"b 1\"\nb \"c 1\"\n"),
    ]);
}

#[test]
fn on_what_else_the_rows_may_be() {
    follow_for_graphs(&[
        ("a b c\nb c\nc\n", "first two fields", "--input-format adjlist", "a b\na c\nb c\n"),
        ("a;b;c\nb;c\nc;a\n", "first two fields", "--input-format adjlist", "a b\na c\nb c\nc a\n"),
        (
            "1 2 3 4\n2 1 3 5\n3 1 2 4\n",
            "first two fields",
            "--input-format adjlist",
            "1 2\n1 3\n1 4\n2 1\n2 3\n2 5\n3 1\n3 2\n3 4\n",
        ),
        ("0 2 0\n0 0 3\n0 0 0\n", "one edge", "--input-format matrix", "1 2 2\n2 3 3\n"),
        ("a,b,c\n0,2,0\n0,0,3\n0,0,0\n", "one edge", "--input-format matrix", ROADS),
        ("3 3 3\n1 2 2\n2 3 3\n1 3 9\n", "is read as an edge", "--input-format mtx", "1 2 2\n2 3 3\n"),
        ("a 1 2 2\na 2 3 3\n", "the letter", "--input-format dimacs", "1 2 2\n2 3 3\n"),
        ("% bip unweighted\n1 2\n2 3\n", "bipartite", "--input-format edges", NUMBERS),
    ]);
}

#[test]
fn on_ends() {
    follow_for_graphs(&[
        ("a\tknows\tb\nb\tknows\tc\nc\tlikes\ta\n", "edges lead from", "--columns 1,3", "a b\nb c\nc a\n"),
        ("1 a b\n2 b c\n3 c a\n", "number the rows", "--columns 2,3", "a b\nb c\nc a\n"),
        ("2024-05-21 12:00:00 a b 2\n2024-05-22 12:00:00 b c 3\n", "like a time", "--columns 3,4,5", ROADS),
        ("head,tail,weight\na,b,2\nb,c,3\n", "edges lead from", "--columns 1,2,3", ROADS),
        ("start,end,from_stop,to_stop\n5,6,a,b\n7,8,b,c\n", "edges lead from", "--columns 3,4", PATH),
        ("#ID\tGene A\tGene B\n7\t1\t2\n9\t2\t3\n", "edges lead from", "--columns 2,3", NUMBERS),
    ]);
}

#[test]
fn on_weights() {
    follow_for_graphs(&[
        ("from,to,km\na,b,2\nb,c,3\n", "is not read as weights", "--columns 1,2,3", ROADS),
        ("from,to,t0,capacity\na,b,2,80\nb,c,3,80\n", "is read as weights", "--columns 1,2,3", ROADS),
        ("a b 7 2\nb c 7 3\n", "is read as weights", "--columns 1,2,4", ROADS),
        ("a b 1082040961\nb c 1082040962\n", "looks like times", "--columns 1,2", PATH),
        ("a b red\nb c blue\n", "not a finite number", "--columns 1,2", PATH),
        (
            "% asym positive\n1 2 2 99\n2 3 3 99\n",
            "is not read as weights",
            "--columns 1,2,3",
            "1 2 2\n2 3 3\n",
        ),
        ("a b 9007199254740993\n", "cannot hold", "--round-weights", "a b 9007199254740992\n"),
        ("a b {'km': 2}\nb c {'km': 3}\n", "is not read as weights", "--columns source,target,km", ROADS),
        (
            "digraph { a -> b [km=2]; b -> c [km=3] }",
            "is not read as weights",
            "--columns source,target",
            PATH,
        ),
        ("<NUMBER OF LINKS> 2\na b 9 8 2 ;\nb c 9 8 3 ;\n", "lengths", "--columns 1,2,5", ROADS),
    ]);
}

#[test]
fn on_gaps_deletions_and_names() {
    const SERIAL: &str = r#"{"directed": true, "nodes": [{"id": 0, "name": "a"}, {"id": 1, "name": "b"}],
        "links": [{"source": 0, "target": 1}]}"#;
    follow_for_graphs(&[
        ("from,to\na,b\nc,\nb,c\n", "the head is missing", "--skip-incomplete", PATH),
        (
            "from,to,weight\na,b,2\na,c,NA\nb,c,3\nTotal,,5\n",
            "not a finite number",
            "--skip-incomplete",
            ROADS,
        ),
        ("from,to\n1,2\n2,NA\n2,3\n", "the head is missing", "--skip-incomplete", NUMBERS),
        ("from,to\na,b\nb,NA\nb,c\n", "\"NA\" is read as", "--skip-incomplete", PATH),
        ("a,b,2\na,c,\nb,c,3\n", "has no weight", "--skip-incomplete", ROADS),
        (
            "from,to,action\na,b,follow\nb,c,follow\na,b,unfollow\n",
            "deletes an edge",
            "--op-column none",
            PATH,
        ),
        ("add a b\nadd b c\ndelete a b\n", "deletes an edge", "--op-column none --columns 2,3", PATH),
        ("from,to,action\nc,a,like\na,b,like\nb,c,like\nc,a,delete\n", "still adds", "--op-column 3", PATH),
        (SERIAL, "by their ids", "--node-names name", "a b\n"),
        (SERIAL, "by their ids", "--node-names id", "0 1\n"),
    ]);
}

#[test]
fn on_logs() {
    const DAYS: &str = "a b 2024-01-31\nb c 2024-02-01\n";
    let options = "--time-column 3 --every 1d --window 1d --emit every";
    follow(
        &format!("reach file {options}"),
        &format!("reach right {options}"),
        &[
            ("a b 20240131\nb c 20240201\n", "like dates", "--time-format %Y%m%d", DAYS),
            ("a b 45322\nb c 45323\n", "spreadsheet", "--time-format days", DAYS),
            ("a b 1706659200000\nb c 1706745600000\n", "milliseconds", "--time-format ms", DAYS),
            ("a b 01/02/2024\nb c 02/02/2024\n", "is the day", "--time-format dmy", DAYS),
            ("a b 02/01/2024\nb c 02/02/2024\n", "is the day", "--time-format mdy", DAYS),
            (
                "from,to,time\na,b,2024-01-31\na,c,NaT\nb,c,2024-02-01\n",
                "time is missing",
                "--skip-incomplete",
                DAYS,
            ),
            (
                "a b 0 1\nb c 86400 1\nb c 86401 -1\n",
                "still adds",
                "--op-column 4",
                "from to time op\na b 0 +\nb c 86400 +\nb c 86401 -\n",
            ),
        ],
    );
}

#[test]
fn on_updates() {
    follow(
        "apsp base --updates file",
        "apsp right",
        &[
            ("op,from,to,km\nadd,a,b,2\nadd,b,c,3\n", "is not read as weights", "--update-weights km", ROADS),
            (
                "op,from,to,km\nadd,a,b,2\nadd,b,c,3\n",
                "is not read as weights",
                "--update-weights none",
                PATH,
            ),
        ],
    );
    let folder = Folder::with(&[("file", "op,from,to,km\nadd,a,b,2\n")]);
    assert!(folder.run("apsp fan.txt --updates file --update-weights miles").err.contains("\"miles\""));
}
