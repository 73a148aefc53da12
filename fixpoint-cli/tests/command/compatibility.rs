//! Command lines that worked in a release, with what they printed. The fixtures are never edited.

use std::process::Command;

#[test]
fn the_command_lines_of_release_0_1_print_the_same() {
    let data = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/data");
    let cases: Vec<_> = include_str!("lines-0.1.txt").split("$ fixpoint ").skip(1).collect();
    assert!(cases.len() > 10);
    for case in cases {
        let (line, expected) = case.split_once('\n').unwrap();
        let output = Command::new(env!("CARGO_BIN_EXE_fixpoint"))
            .args(line.split(' '))
            .current_dir(data)
            .output()
            .unwrap();
        let found =
            format!("{}[{}]\n", String::from_utf8(output.stdout).unwrap(), output.status.code().unwrap());
        assert_eq!(found, expected, "{line}");
    }
}
