//! `--help` and completions.

use crate::folder::{ALGORITHMS, Folder};

#[test]
fn every_algorithm_has_an_example_that_is_a_right_call() {
    let folder = Folder::with(&[]);
    for name in ALGORITHMS.into_iter().chain(["resume", "inspect"]) {
        let help = folder.run(&format!("{name} --help")).out;
        let example = help.split_once("Example:\n  fixpoint ").unwrap().1;
        assert!(example.starts_with(name), "{example}");
        // Only its files are missing.
        assert!(folder.complaint(example, 1).contains("os error"), "{example}");
    }
}

#[test]
fn completions_know_the_options() {
    let folder = Folder::with(&[]);
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = folder.run(&format!("completions {shell}")).out;
        assert!(["kcore", "save-every", "time-column"].iter().all(|word| script.contains(word)), "{shell}");
    }
    assert!(folder.complaint("completions sh", 2).contains("bash"));
}
