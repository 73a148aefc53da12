//! `fixpoint diff`.

use std::collections::BTreeSet;

use crate::folder::Folder;

#[test]
fn only_the_difference_is_printed() {
    let folder = Folder::with(&[
        ("old", "a b 1\nb c 2\nc d 3\nb a 4\n"),
        ("new", "a b 1\nb c 2.5\nb c 7\n\"x y\" a\n"),
    ]);
    assert_eq!(folder.run("diff old new").out, "- d\n- b a\n+ b c 2.5\n+ \"x y\" a 1\ncommit\n");
    assert_eq!(
        folder.run("diff old new --undirected --heaviest").out,
        "- d\n+ a b 1\n+ a \"x y\" 1\n+ b c 7\ncommit\n"
    );
    assert_eq!(folder.run("diff new new").out, "commit\n");
    assert!(folder.complaint("diff old missing", 1).contains("missing"));
    assert!(folder.complaint("diff - -", 2).contains("only one file"));
}

#[test]
fn the_batch_leads_to_the_new_graph() {
    let names =
        ["7", "007", "Zürich", "\"#\"", "\"%a\"", "\"a b\"", "\"\"\"\"", "commit", "-", "a,b", "x", "y"];
    let weights = ["0", "0.1", "3", "1e-7", "1e22", "9007199254740992", "12345678901234567168"];
    let folder = Folder::with(&[]);
    for seed in 0..30 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut line = |_| {
            [rng.choice(names), rng.choice(names), rng.choice(weights), Some("\n")]
                .map(Option::unwrap)
                .join(" ")
        };
        let lines: Vec<_> = (0..14).map(&mut line).collect();
        folder.write("old", format!("1 2 3\n{}", lines[..10].concat()));
        folder.write("new", format!("1 2 3\n{}", lines[5..].concat()));
        let kind = if seed % 2 == 0 { "--undirected" } else { "" };
        folder.write("updates", folder.run(&format!("diff old new {kind}")).out);
        let rows = |call: &str| BTreeSet::from_iter(folder.rows(&format!("apsp {call} {kind}")));
        assert_eq!(rows("old --updates updates --stats stats"), rows("new"), "seed {seed}");
        assert_eq!(folder.stats().len(), 2);
    }
}
