//! GML, DOT, GEXF, JSON, Pajek and NetworkX's edge lists.

use crate::outcome::{assumed, graph, input, read, refused};

const GML: &str = r#"Creator "someone"
graph [ directed 1 # a comment
  node [ id 1 label "A &amp; B" graphics [ x 1.0 ] ]
  node [ id 2 label "c" ] node [ id 3 label "alone" ]
  edge [ source 1 target 2 value 1.5 ]
]"#;

const GEXF: &str = r#"<?xml version="1.0"?>
<gexf><graph defaultedgetype="directed">
  <nodes><node id="a" label="Al"/><node id="b" label="Bo"/><node id="c" label="Cy"/></nodes>
  <edges><edge source="a" target="b" weight="2"/><edge source="b" target="c" type="undirected"/></edges>
</graph></gexf>"#;

const JSON: &str = r#"{"directed": false, "links": [{"source": "a", "target": "\u00fc", "weight": 2e0}],
"nodes": [{"id": "a"}, {"id": "ü"}, {"id": 7}]}"#;

const DOT: &str = "digraph G {\n  a:port -> { b \"c d\" } [weight=2]; // -> e\n  alone\n}";

#[test]
fn gml() {
    assert_eq!(graph(GML), "A & B>c:1.5 alone");
    assert_eq!(graph(GML.replace("directed 1", "")), "A & B-c:1.5 alone");
    assert_eq!(read(input(GML).with_node_names("id"), "").graph, "1>2:1.5 3");
    assert_eq!(assumed(GML.replace("alone", "c"), "two nodes have"), "1>2:1.5 3");
    refused(GML.replace("target 2", ""), 5, "target");
}

#[test]
fn gexf() {
    assert_eq!(graph(GEXF), "a>b:2 b>c:1 c>b:1");
    assert_eq!(read(input(GEXF).with_node_names("label"), "source,target").graph, "Al>Bo:1 Bo>Cy:1 Cy>Bo:1");
    assert!(read(input(GEXF).with_node_names("city"), "").graph.contains("has no \"city\""));
    refused(GEXF.replace("\"2\"", "\"heavy\""), 4, "not a finite number");
}

#[test]
fn json() {
    assert_eq!(graph(JSON), "a-ü:2 7");
    assert_eq!(
        graph(r#"{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}"#),
        "b>a:1"
    );
    assert_eq!(graph(r#"{"elements": {"edges": [{"data": {"source": "a", "target": "b"}}]}}"#), "a>b:1");
    refused(format!("// saved 2024-05-21\n{JSON}"), 1, "an object or a list should follow");
    assert_eq!(graph("[[1, 2], [2, 3]]"), "1>2:1 2>3:1");
    assert_eq!(
        graph("{\"to\": \"b,c\", \"from\": 1, \"weight\": 2}\n{\"from\": 2, \"weight\": 3, \"to\": 1}\n"),
        "1>b,c:2 2>1:3"
    );
    refused("{\"from\": 1, \"to\": 2}\n{\"from\": 2, \"to\": null}\n", 2, "the head is missing");
}

#[test]
fn dot() {
    assert_eq!(graph(DOT), "a>b:2 a>c d:2 alone");
    assert_eq!(graph("/* drawn */ strict graph\n{ edge [weight=3]; a -- b -- c }"), "a-b:3 b-c:3");
    refused("digraph {\n a -> ;\n}", 2, "should follow");
}

#[test]
fn pajek() {
    let start = "*Vertices 3\n1 \"a b\" 0.1 0.2\n2 c\n3 d\n";
    assert_eq!(graph(format!("{start}*Arcs\n1 2 1.5 c Blue\n")), "a b>c:1.5 d");
    assert_eq!(graph(format!("{start}*Edgeslist\n1 2 3\n")), "a b-c:1 a b-d:1");
    assert_eq!(graph("*Vertices 2\n*Matrix\n0 2\n0 0\n"), "1>2:2");
    refused(format!("{start}*Arcs\n1 4\n"), 6, "no node 4");
    assert!(graph("*Vertices 4000000000\n").contains("the limit"));
}

#[test]
fn networkx_edge_lists() {
    assert_eq!(graph("a b {'note': \"it's }\", 'weight': 2}\nb c {'weight': 3.5}\n"), "a>b:2 b>c:3.5");
    assert_eq!(graph("a b {}\n"), "a>b:1");
}

#[test]
fn a_document_that_is_cut_short_is_refused() {
    for (text, first) in [(GML, 26), (GEXF, 30), (JSON, 3), (DOT, 11)] {
        for end in (first..text.len()).filter(|&end| text.is_char_boundary(end)) {
            assert_eq!(read(input(&text[..end]), "").summary, "", "{}", &text[..end]);
        }
    }
}

#[test]
fn nesting_has_a_limit() {
    for (start, open) in [
        ("graph [ ", "a [ "),
        ("digraph { ", "{ "),
        ("{\"nodes\": [{\"a\": ", "["),
        ("a b {'a': ", "("),
        ("<gexf>", "<a>"),
    ] {
        let message = read(input(format!("{start}{}}}\n", open.repeat(100_000))), "").graph;
        assert!(message.starts_with("file") && message.contains("nest"), "{message}");
    }
}
