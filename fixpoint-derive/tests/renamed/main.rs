//! The derive works where the core is known under another name, and `fixpoint_core` does not exist.

use std::fs;
use std::path::Path;
use std::process::Command;

/// Cargo refuses one package under two names, so the program gets a manifest of its own.
#[test]
fn a_renamed_dependency_works() {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let package = Path::new(env!("CARGO_TARGET_TMPDIR")).join("renamed");
    let (program, core) = (here.join("tests/renamed/program.rs"), here.join("../fixpoint-core"));
    let manifest = format!(
        r#"
        [workspace]

        [package]
        name = "renamed"
        edition = "2021"

        [lib]
        path = {program:?}

        [dependencies]
        engine = {{ package = "fixpoint-core", path = {core:?} }}
        "#
    );
    fs::create_dir_all(&package).unwrap();
    fs::write(package.join("Cargo.toml"), manifest).unwrap();
    fs::copy(here.join("../Cargo.lock"), package.join("Cargo.lock")).unwrap();

    let arguments = ["check", "--offline", "--target-dir", "target"];
    let output = Command::new(env!("CARGO")).args(arguments).current_dir(package).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
