use fixpoint_core::Kind;
use fixpoint_core::check::Checker;

#[test]
fn output() {
    let mut out = Vec::new();
    crate::run(&mut out).unwrap();
    insta::assert_snapshot!(String::from_utf8(out).unwrap());
}

#[test]
fn obeys_its_laws() {
    for kind in [Kind::Directed, Kind::Undirected] {
        Checker::<super::Channels>::new().kind(kind).run().unwrap();
    }
}
