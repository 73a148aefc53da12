//! Modules depend one way: those of the crate, and those of the engine.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The code of a file, without its comments and tests.
fn code(file: &Path) -> String {
    let text = fs::read_to_string(file).unwrap();
    let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
    lines.filter(|line| !line.trim_start().starts_with("//")).collect()
}

fn files(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// The first name of each path that follows `prefix`, as in `prefix::name::…` and `prefix::{name, other}`.
fn names_after<'a>(code: &'a str, prefix: &'a str) -> impl Iterator<Item = &'a str> {
    let first = |path: &'a str| path.trim().split(|it: char| !it.is_alphanumeric() && it != '_').next();
    code.split(prefix).skip(1).flat_map(move |rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').filter_map(first).collect(),
        None => Vec::from_iter(first(rest)),
    })
}

/// For each module in a folder, the others that it names after `path`. A name may be one that `exports` maps.
fn imports(
    folder: &Path,
    path: &str,
    exports: &BTreeMap<String, String>,
) -> BTreeMap<String, BTreeSet<String>> {
    let name = |path: &Path| path.file_stem().unwrap().to_str().unwrap().to_owned();
    let modules: BTreeMap<_, _> =
        folder.read_dir().unwrap().map(|it| it.unwrap().path()).map(|it| (name(&it), it)).collect();
    let named = |module: &String, file: PathBuf| {
        let code = code(&file);
        let siblings = names_after(&code, "super::")
            .filter(|_| file.parent() == Some(folder) || file == folder.join(module).join("mod.rs"));
        let names =
            names_after(&code, path).chain(siblings).map(|name| exports.get(name).map_or(name, |it| it));
        Vec::from_iter(names.filter(|name| name != module && modules.contains_key(*name)).map(str::to_owned))
    };
    let inner = modules.iter().filter(|(module, _)| !["lib", "mod"].contains(&module.as_str()));
    inner
        .map(|(module, path)| {
            (module.clone(), files(path).into_iter().flat_map(|file| named(module, file)).collect())
        })
        .collect()
}

#[track_caller]
fn assert_one_way(mut imports: BTreeMap<String, BTreeSet<String>>) {
    while !imports.is_empty() {
        let waiting: BTreeSet<_> = imports.keys().cloned().collect();
        imports.retain(|_, needed| !needed.is_disjoint(&waiting));
        assert!(imports.len() < waiting.len(), "some of these import each other: {imports:#?}");
    }
}

#[test]
fn modules_depend_one_way() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (root, mut exports) = (code(&source.join("lib.rs")), BTreeMap::new());
    for export in root.split("pub use ").skip(1).filter_map(|rest| rest.split(';').next()) {
        let (module, items) = (export.split("::").next().unwrap(), export.rsplit("::").next().unwrap());
        let items = items.split(['{', ',', '}']).map(str::trim).filter(|item| !item.is_empty());
        exports.extend(items.map(|item| (item.to_owned(), module.to_owned())));
    }
    let outer = imports(&source, "crate::", &exports);
    assert!(outer["engine"].contains("model") && outer["model"].contains("graph"), "{outer:#?}");
    assert_one_way(outer);

    let engine = imports(&source.join("engine"), "crate::engine::", &BTreeMap::new());
    assert!(engine["rule"].contains("anchors") && engine["table"].contains("step"), "{engine:#?}");
    assert_one_way(engine);
}

#[test]
fn so_do_those_of_the_live_graph_and_the_command() {
    for (name, inner) in [("fixpoint-live", "table shipped"), ("fixpoint-cli", "cluster")] {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src");
        let outer = imports(&source, "crate::", &BTreeMap::new());
        assert!(outer.values().map(BTreeSet::len).sum::<usize>() > 30, "{outer:#?}");
        assert_one_way(outer);
        inner
            .split(' ')
            .for_each(|folder| assert_one_way(imports(&source.join(folder), "no path", &BTreeMap::new())));
    }
}
