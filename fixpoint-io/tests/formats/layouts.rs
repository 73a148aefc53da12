//! Tables whose first columns are not simply the ends, and rows that are no table.

use fixpoint_io::{Format, Input};

use crate::outcome::{assumed, graph, input, labels, read, refused, updates};

#[test]
fn ends_are_found_without_doubt() {
    for text in [
        ",caller,callee\n0,a,b\n1,b,c\n",
        "\"\",\"from\",\"to\"\n\"1\",\"a\",\"b\"\n\"2\",\"b\",\"c\"\n",
        "\"x\" \"y\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n",
        "fromAddress,toAddress\na,b\nb,c\n",
        "subject,predicate,object\na,knows,b\nb,knows,c\n",
        "| from | to |\n|---|---|\n| a | b |\n| b | c |\n",
        "a -> b\nc <- b\n",
        "# source\ttarget\na\tb\nb\tc\n",
        "# from Bern to Basel\na b\nb c\n",
    ] {
        assert_eq!(graph(text), "a>b:1 b>c:1", "{text}");
    }
    assert_eq!(graph("id_0,id_1\n1,2\n"), "1>2:1");
}

#[test]
fn twins_do_not_displace_columns_that_share_names() {
    let outcome = read(input("user,friend,start_x,end_x\na,b,1,2\nb,c,3,4\n").with_header(true), "");
    assert_eq!(outcome.graph, "a>b:1 b>c:3");
    assert_eq!(assumed("head,relation,tail\na,r,b\n", "--columns 3,1"), "a>b:1");
}

#[test]
fn directions_may_be_flags_or_arrows() {
    assert_eq!(graph("from,to,directed\na,b,TRUE\nb,c,false\n"), "a>b:1 b>c:1 c>b:1");
    assert_eq!(graph("a -- b 2\nb -- c 3\n"), "a-b:2 b-c:3");
    refused(format!("{}a b c\n", "a -> b\n".repeat(300)), 301, "no arrow");
}

#[test]
fn deletions_apply_in_the_order_of_the_rows() {
    assert_eq!(
        assumed("op,from,to,w\nadd,a,b,1\ndel,a,b,\nadd,a,c,2\ndel,c,a,\nadd,a,b,3\n", "1 more delete"),
        "a>c:2 a>b:3"
    );
    assert_eq!(assumed("% sym dynamic\n1 2 1 5\n2 3 1 6\n2 1 -1 7\n", "deletes"), "2-3:1 1");
    assert_eq!(graph("from,to,type\na,b,up\nb,c,down\n"), "a>b:1 b>c:1");
    assert_eq!(graph("a b 1\nb c -1\n"), "a>b:1 b>c:-1");
}

#[test]
fn konect_has_weights_only_in_its_weighted_types() {
    for kind in ["posweighted", "signed", "multisigned", "weighted", "multiweighted", "multiposweighted"] {
        assert_eq!(graph(format!("% asym {kind}\n1 2 3 99\n")), "1>2:3");
    }
    assert_eq!(graph("% asym positive\n1 2 1 99\n"), "1>2:1");
    assert_eq!(assumed("% asym positive\n1 2 3 99\n", "--columns 1,2,3"), "1>2:1");
}

#[test]
fn what_is_noticed_far_down_has_its_line_and_count() {
    let rows = "10,20,3\n".repeat(100_000);
    let outcome = read(input(format!("from,to,w\n{rows}1,,2\n{rows}1,2,NA\n")).skip_incomplete(true), "");
    assert_eq!(
        outcome.assumptions,
        ["file, line 100002: 2 incomplete rows are skipped, from this one on, which lacks its head"]
    );
}

#[test]
fn adjacency_lists_sif_and_tntp() {
    let named = |name, text: &'static str| read(Input::from_reader(name, text.as_bytes()), "").graph;
    assert_eq!(named("g.adjlist", "a b c\nb\nd\n"), "a>b:1 a>c:1 d");
    assert_eq!(graph("a: b, c\nb: [c]\n"), "a>b:1 a>c:1 b>c:1");
    assert_eq!(named("g.sif", "a pp b c\nd\n"), "a>b:1 a>c:1 d");
    assert_eq!(named("g.sif", "a b\tbinds to\tc\n"), "a b>c:1");
    let roads =
        "<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n~ from to\n\t1\t2\t900\t6\t4\t;\n";
    assert_eq!(assumed(roads, "lengths"), "1>2:6");
    assert!(read(input(roads.replace("LINKS> 1", "LINKS> 2")), "").graph.contains("declares 2 links"));
}

#[test]
fn matrices() {
    assert_eq!(graph(",a,b\na,0,2\nb,,0\n"), "a>b:2");
    assert_eq!(graph("\"a\" \"b\"\n\"a\" 0 2\n\"b\" 3 0\n"), "a>b:2 b>a:3");
    assert_eq!(assumed("Roads,,\n,a,b\na,0,2\nb,0,0\n", "title"), "a>b:2");
    assert_eq!(assumed(",a,b\na,0,2\nb,0,0\nTotal,0,2\n", "\"Total\" is read as a node"), "a>b:2 Total>b:2");
    assert_eq!(graph(",a,b\nb,3,0\na,0,2\n"), "b>a:3 a>b:2");
    refused(",a,b,c\na,0,#DIV/0!,1\nb,0,0,1\nc,1,1,0\n", 2, "not a finite number");
    let matrix = |text| read(input(text).with_format(Format::Matrix), "").graph;
    assert_eq!(matrix("0 2 inf\n0 0 0\n0 0 0\n"), "1>2:2 3");
    assert!(matrix("0 2 1\n0 0 0\n").contains("declares 3 rows"));
    assert!(matrix("0 2\n0 0 0\n").contains("has 3 entries"));
}

#[test]
fn what_pandas_r_and_networkx_write_is_read_or_reported() {
    assert_eq!(graph("a,b,{'weight': 2.5}\nb,c,{'weight': 4}\n"), "a>b:2.5 b>c:4");
    assert_eq!(graph("from\tto\tweight\n1\ta\tb\t2\n2\tb\tc\t3\n"), "a>b:2 b>c:3");
    assert_eq!(assumed("from to\n1 5 6\n2 7 8\n", "a name too few"), "5>6:1 7>8:1");
    assert_eq!(
        graph("New York,Los Angeles,2\nLos Angeles,Rome,4\n"),
        "New York>Los Angeles:2 Los Angeles>Rome:4"
    );
    assert_eq!(graph("#x\n# GMT now\na b,c d,e\nc d,f\ne\nf\n"), "a b>c d:1 a b>e:1 c d>f:1");
    assert_eq!(assumed("source,target\n1,2.0\n2,1.0\n", "\"2.0\" is a name of its own"), "1>2.0:1 2>1.0:1");
    assert_eq!(
        assumed(",0,1,2\n0,0,1,2.5\n1,1,2,4\n2,0,3,7\n", "--input-format matrix"),
        "0>1:2.5 1>2:4 0>3:7"
    );
    assumed("gene1\tgene2\nTP53\tMDM2\n", "--header yes");
    assumed("0\t1\t2\na\tb\t5\n", "--header yes");
    assumed("0,a,b,2\n1,c,d,4\n", "--columns 2,3,4");
    assert_eq!(graph("n1 n2\nn3 n4\n"), "n1>n2:1 n3>n4:1");
    assert!(graph("(0, 0) (1, 0)\n").contains("put tabs between them"));
    assert!(read(Input::from_reader("g.lgl", &b"# a\nb 2.5\n"[..]), "").graph.contains("LGL"));
    for text in
        [r#"{"source":{"0":"a"},"target":{"0":"b"}}"#, r#"{"0":[1],"1":[]}"#, r#"{"from":"a","to":["b"]}"#]
    {
        refused(text, 1, "one flat object for each edge");
    }
}

#[test]
fn deletions_have_many_spellings() {
    for (name, add, delete) in [
        ("op", "add_edge", "remove_edge"),
        ("event", "EdgeAdded", "EdgeRemoved"),
        ("is_deleted", "False", "True"),
    ] {
        assert_eq!(
            assumed(format!("from,to,{name}\na,b,{add}\na,c,{add}\na,b,{delete}\n"), "deletes"),
            "a>c:1 b"
        );
    }
    assumed("from,to,op\na,b,1\na,b,0\n", "no known operation");
}

#[test]
fn labels_and_updates_have_their_doubts_too() {
    assert_eq!(labels(input(",city,size\n0,Bern,big\n1,Zug,small\n")), "Bern=big Zug=small");
    let said = |text: &str, read: fn(Input) -> String| {
        let (sender, said) = std::sync::mpsc::channel();
        read(input(text).on_assumption(move |it| sender.send(it.to_string()).unwrap()));
        String::from_iter(said.try_iter())
    };
    assert!(said("a dark red\nb dark blue\n", labels).contains("double quotes"));
    assert!(said("a red\n#b blue\n", labels).contains("skipped as a comment"));
    assert!(said("+ 1 NA\n", updates).contains("\"NA\" is read as"));
    assert!(said("+,c,d,2,5\n", updates).contains("after the weight"));
    assert_eq!(said("+ c d 2 1700000000\n", updates), "");
}
