//! Separators, headers and columns.

use fixpoint_io::{Columns, Format, Names, read_nodes, read_timed_edges};

use crate::outcome::{assumed, graph, input, labels, read, refused, updates};

#[test]
fn a_header_names_the_columns_in_any_order_and_case() {
    for text in [
        "Source,Target,Weight\na,b,2\n",
        "WEIGHT;To;From\n2;b;a\n",
        "id\tdst\tCost (EUR)\tsrc\n0\tb\t2\ta\n",
        "\"from_node\" , \"to_node\",value,weight\n a , \"b\" ,9,2\n",
        "tail head length\na b 2\n",
        ":START_ID|:END_ID|weight\na|b|2\n",
        "sep=;\nsource;target;weight\na;b;2\n",
    ] {
        assert_eq!(graph(text), "a>b:2", "{text}");
    }
    let summary = read(input("to,Cost,from\n1,2,3\n"), "").summary;
    assert_eq!(summary, "CSV, weights from column 2 (\"Cost\")");
    assert_eq!(read(input("A title\nx,Y,z\n1,2,3\n"), "z,y,1").graph, "3>2:1");
    assert_eq!(read(input("from,to,km\n1,2,3\n"), "2,1,3").graph, "2>1:3");
    refused("weight,target\n1,a\n2,b\n", 1, "pass --columns");
}

#[test]
fn names_keep_their_signs() {
    assert_eq!(
        graph("from,to\n\"a, \"\"b\"\"\",New York\n\"c\nd\",5\" x\n"),
        "a, \"b\">New York:1 c\nd>5\" x:1"
    );
    assert_eq!(graph("from,to\n# a note, really\n#rust,#go\n"), "#rust>#go:1");
    assert_eq!(graph("New York\tSan Jose\t2\n"), "New York>San Jose:2");
    assert_eq!(graph("1\t\t2\n30\t4\n"), "1>2:1 30>4:1");
    assert_eq!(graph("a,b c\nc d\n"), "a,b>c:1 c>d:1");
    assert_eq!(assumed("0,0 0,1 2\n", "--input-format csv"), "0,0>0,1:2");
    assert_eq!(read(input("0,0 0,1\n").with_format(Format::Csv), "").graph, "0>0 0:1");
}

#[test]
fn quoted_line_ends_may_fall_anywhere_in_a_long_file() {
    let rows = "\"a\n\n\nb\",7\n".repeat(70_000);
    assert_eq!(graph(format!("from,to\n{rows}")), vec!["a\n\n\nb>7:1"; 70_000].join(" "));
    refused(format!("from,to\n{rows}\"open,1\n2,3\n"), 280_002, "double quote");
}

#[test]
fn a_header_that_could_be_an_edge_is_reported() {
    assert_eq!(assumed("from to\na b\n", "line 1: \"from to\" is read as a header"), "a>b:1");
    assert_eq!(assumed("source target\nsource a\n", "is read as data"), "source>target:1 source>a:1");
    assert_eq!(
        assumed("a b\nfrom to\nc d\n", "line 2: \"from to\" is read as data"),
        "a>b:1 from>to:1 c>d:1"
    );
    assert_eq!(assumed("u v\n1 2\n", "is read as data"), "u>v:1 1>2:1");
    assert_eq!(assumed("city,town,km\n1,2,3\n", "is read as a header"), "1>2:3");
    assert_eq!(assumed("boss,clerk\nAl,Bo\n", "--header yes"), "boss>clerk:1 Al>Bo:1");
    assert_eq!(assumed("3 3\n1 2 5\n2 3 5\n3 1 5\n", "counts the nodes"), "3>3:1 1>2:5 2>3:5 3>1:5");
    assert_eq!(graph("source target 3\n"), "source>target:3");
    assert_eq!(graph("from to\n1 2\n"), "1>2:1");
    for (text, header, right) in [("u v\n1 2\n", true, "1>2:1"), ("from to\n1 2\n", false, "from>to:1 1>2:1")]
    {
        let outcome = read(input(text).with_header(header), "");
        assert_eq!((&outcome.graph[..], outcome.assumptions.len()), (right, 0));
    }
}

#[test]
fn a_third_column_that_may_be_no_weight_is_reported() {
    assert_eq!(assumed("src dst time\n1 2 1082040961\n", "--columns 1,2,3 reads it"), "1>2:1");
    assert_eq!(assumed("1 2 1082040961\n", "looks like times"), "1>2:1082040961");
    assert_eq!(graph("from,to,colour\na,b,red\n"), "a>b:1");
}

#[test]
fn decimal_commas_are_not_confused_with_thousands() {
    assert_eq!(graph("1;2;1,5\n2;3;1,250\n"), "1>2:1.5 2>3:1.25");
    assert_eq!(graph("1;2;1.250\n"), "1>2:1.25");
    assert_eq!(graph("1 2 0,125\n2 3 1,250\n"), "1>2:0.125 2>3:1.25");
    refused("1;2;1,5\n2;3;1.250\n", 2, "decimals or thousands");
    refused("1;2;1.5\n2;3;1,250\n", 2, "decimals or thousands");
    refused("from,to,weight\n1,2,\"1,250\"\n", 2, "decimals or thousands");
    assert_eq!(updates(input("+;a;b;1,250\n+;a;b;0.5\n+;a;b;1.250\n")), "[+a>b:1.25 +a>b:0.5 +a>b:1.25]");
    assert!(updates(input("+;a;b;1.250\n")).contains("decimals or thousands"));
    refused("1;2;1.250,5\n", 1, "not a finite number");
}

#[test]
fn a_row_that_does_not_fit_its_header_is_refused() {
    let rest = "10,20,30\n".repeat(5);
    refused(format!("from,to,weight\n1,2,1,5\n{rest}"), 2, "has 4 fields, but the header has 3");
    refused(format!("from,to,weight\n1,2\n{rest}"), 2, "the weight is missing");
    refused(format!("from,to,weight\n{rest}Total,,150\n"), 7, "the head is missing");
    refused("from to\n1 5 6\n", 2, "has 3 fields");
    assert_eq!(graph("from,to\n1,2\n\u{feff}from,to\n3,4\n"), "1>2:1 3>4:1");
}

#[test]
fn a_column_may_give_the_direction() {
    assert_eq!(graph("Source,Target,Type\na,b,Undirected\n"), "a-b:1");
    assert_eq!(graph("Source,Target,Type\na,b,Undirected\nb,c,Directed\n"), "a>b:1 b>a:1 b>c:1");
}

#[test]
fn a_log_gives_its_times_and_lines() {
    let log = |text: &str, time: &str| {
        let (mut names, mut found) = (Names::new(), Vec::new());
        read_timed_edges::<f64>(
            input(text),
            &Columns::default(),
            &time.parse().unwrap(),
            &mut names,
            |edge, time, line| {
                found.push((edge, format!("{time}@{line}")));
                Ok(())
            },
        )
        .unwrap();
        let shown = found.iter().map(|(edge, rest)| {
            format!("{}>{}:{} {rest}", names.name(edge.tail), names.name(edge.head), edge.weight)
        });
        shown.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(log("src dst time\n\n1 2 50\n", "time"), "1>2:1 50@3");
    assert_eq!(log("src dst time\n1 2 50\n", "3"), "1>2:1 50@2");
    assert_eq!(log("50 a b 2\n", "1"), "a>b:2 50@1");
    assert_eq!(log("When;To;From;Weight\n2024-05-01 10:00;b;a;0,5\n", "when"), "a>b:0.5 2024-05-01 10:00@2");
    assert_eq!(log("% sym weighted\n1 2 3 50\n", "4"), "1>2:3 50@2 2>1:3 50@2");
}

#[test]
fn nodes_labels_and_updates_may_have_headers() {
    let mut names = Names::new();
    read_nodes(input("Label,Id\nx,a\ny,b\n"), &mut names, drop).unwrap();
    assert_eq!((names.len(), names.find("b")), (2, Some(1.into())));
    assert_eq!(labels(input("department;node\nsales;1\n")), "1=sales");
    assert_eq!(labels(input("node red\nedge blue\nname red\n")), "node=red edge=blue name=red");
    assert_eq!(updates(input("to,from,op,note\nb,a,+,x\ncommit\n,a,-\n")), "[+a>b:1][-a]");
    assert_eq!(
        updates(input("+ change from to\n")),
        "file, line 1: the weight \"to\" is not a finite number"
    );
}
