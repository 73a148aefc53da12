use fixpoint_core::check::Checker;

#[test]
fn output() {
    let mut out = Vec::new();
    crate::run(&mut out).unwrap();
    insta::assert_snapshot!(String::from_utf8(out).unwrap());
}

#[test]
fn obeys_its_laws() {
    Checker::<super::Build>::new().nodes([0, 1, 7]).run().unwrap();
}
