//! GraphML.

use crate::outcome::{assumed, graph, input, read, refused};

pub const GRAPHML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="n" for="node" attr.name="weight" attr.type="int"/>
  <key id="l" for="edge" attr.name="length" attr.type="int"/>
  <key id="w" for="edge" attr.name="Weight" attr.type="double"><default>2</default></key>
  <graph edgedefault="undirected">
    <node id="A &amp; B"><data key="n">9</data></node> <!-- <node id="no"/> -->
    <node id="c"><graph><node id="inner"/></graph></node>
    <edge source="A &amp; B" target="c"><data key="l">7</data><data key="w"> 1&#46;5 </data></edge>
    <edge source="c" target="&#252;"/>
  </graph>
</graphml>
"#;

#[test]
fn nodes_weights_and_directions() {
    assert_eq!(graph(GRAPHML), "A & B-c:1.5 c-ü:2 inner");
    assert_eq!(read(input(GRAPHML), "").summary, "GraphML, weights from the attribute \"Weight\"");
    assert_eq!(read(input(GRAPHML), "source,target,length").graph, "A & B-c:7 c-ü:1 inner");
    assert_eq!(read(input(GRAPHML), "source,target").graph, "A & B-c:1 c-ü:1 inner");
    assert!(read(input(GRAPHML), "source,target,toll").graph.contains("\"toll\""));
    assert_eq!(graph(GRAPHML.replace("\"undirected", "\"directed")), "A & B>c:1.5 c>ü:2 inner");
    let mixed = GRAPHML.replace("source=\"c\"", "directed='true' source='c'");
    assert_eq!(graph(mixed), "A & B>c:1.5 c>A & B:1.5 c>ü:2 inner");
    let unnamed = GRAPHML.replace("length", "toll").replace("Weight", "lanes");
    assert_eq!(assumed(unnamed, "--columns source,target,lanes"), "A & B-c:1 c-ü:1 inner");
}

#[test]
fn a_declared_encoding_is_used() {
    let text =
        b"<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph><node id='\xb3'/></graph></graphml>";
    assert_eq!(graph(text), "ł");
}

#[test]
fn damage_is_refused_with_its_line() {
    refused(GRAPHML.replace("1&#46;5", "NaN"), 9, "not a finite number");
    refused(GRAPHML.replace(" target=\"c\"", ""), 9, "the edge's target is missing");
    refused(GRAPHML.replace("&#252;", "&mine;"), 10, "the XML is damaged");
    refused(GRAPHML.replace("</edge>", "</node>"), 9, "the XML is damaged");
    refused(GRAPHML.replace("<edge source=\"c\"", "<hyperedge"), 10, "a hyperedge is not supported");
    refused(GRAPHML.replace("</graphml>", "<graph/></graphml>"), 12, "a second graph");
    refused(format!("<graphml>{}", "<a>".repeat(2000)), 1, "nesting more than 1000");
    for end in 5..GRAPHML.len() - 1 {
        assert!(graph(&GRAPHML[..end]).starts_with("file"), "{end}");
    }
}
