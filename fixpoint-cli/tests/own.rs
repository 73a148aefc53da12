//! Algorithms of a user's own as commands. This program runs itself as each of them.

use std::io::Write;
use std::process::{ExitCode, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::{env, fs};

use fixpoint_cli::{Command, Flag, Program, Report};
use fixpoint_core::{Fixpoint, NodeId};

/// Three fields, of which two have the shape of the last.
#[derive(Fixpoint)]
#[fixpoint(node = bool, edge = u32, params = u32)]
struct Routes {
    #[status(per = edge, from = nothing, update = |inputs| inputs.edge().data() * inputs.node().params())]
    toll: u32,
    #[status(from = nothing, update = |inputs| inputs.node().data().then(|| inputs.node().id()))]
    closed: Option<NodeId>,
    #[status(start = 99, falls, source = 0, step = best_first)]
    #[status(along = |cost, edge| if *edge.to().data() { 99 } else { cost + edge.get(|it| &it.toll) })]
    cost: u32,
}

impl Report for Routes {}

/// Its function is not pure, so a run from scratch differs.
#[derive(Fixpoint)]
struct Fickle {
    #[status(from = nothing, update = |_| CALLS.fetch_add(1, Ordering::Relaxed))]
    turn: u32,
}

static CALLS: AtomicU32 = AtomicU32::new(0);

impl Report for Fickle {}

/// The exit status, the rows and the messages.
fn run(folder: &std::path::Path, algorithm: &str, arguments: &str, input: &str) -> (i32, String, String) {
    let mut command = std::process::Command::new(env::current_exe().unwrap());
    command.env("ALGORITHM", algorithm).args(arguments.split(' ')).current_dir(folder);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, err] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap().replace('\t', " "));
    (output.status.code().unwrap(), out, err)
}

fn main() -> ExitCode {
    match env::var("ALGORITHM").as_deref() {
        Ok("routes") => {
            let command = Command::<Routes>::with_params("routes", |call, _| call.value("rate"));
            return command.flag(Flag::new("rate", "N", "The toll for a mile").default("1")).main();
        }
        Ok("club") => {
            let command = Command::<Routes>::with_params("inspect", |call, _| call.value("member"));
            return Program::new("club", "1").with(command.flag(Flag::new("member", "N", "A toll"))).main();
        }
        Ok(_) => return Command::<Fickle>::new("fickle").main(),
        Err(_) => {}
    }
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("roads.csv"), "from,to,miles\nBern,Zug,3\nZug,Chur,4\nBern,Chur,9\n")
        .unwrap();
    let routes = |arguments: &str, input| run(folder.path(), "routes", arguments, input);
    let call =
        "roads.csv --columns from,to,miles --source Bern --rate 2 --verify --updates - --save saved --resume";

    let (status, rows, _) = routes(&format!("{call} --emit changes"), "label Zug true\ncommit 1\n");
    let changes =
        "0 1 Bern  0\n0 1 Zug  6\n0 1 Chur  14\n1 -1 Zug  6\n1 -1 Chur  14\n1 1 Zug Zug 99\n1 1 Chur  18\n";
    assert_eq!((status, rows), (0, format!("batch diff node closed cost\n{changes}")));

    let (status, rows, said) =
        routes(&format!("{call} --why Chur"), "label Zug true\ncommit 1\n+ Bern Chur 1\ncommit 2\n");
    assert_eq!((status, &rows[..]), (0, "node closed cost\nBern  0\nZug Zug 99\nChur  2\n"));
    assert!(said.contains("\"Chur\" (cost: 2) rests on \"Bern\" (cost: 0) by an edge of weight 1"), "{said}");
    assert_eq!(routes("resume saved", "").1, rows);

    for (update, words) in
        [("+ a b 1.5\n", "line 1: the weight 1.5 is not a whole number"), ("label a yes\n", "no bool")]
    {
        let (status, _, said) = routes("resume saved --updates -", update);
        assert!(status == 1 && said.contains(words), "{said}");
    }
    assert_eq!(routes("roads.csv", "").0, 2);
    assert!(routes(&call.replace("rate 2", "rate 3"), "").2.contains("of another command"));

    // An algorithm keeps its name and its flag, though the command has the same ones.
    let (_, rows, said) = run(folder.path(), "club", "inspect roads.csv --source Zug --member 5", "");
    assert!(rows.ends_with("Chur  5\n"), "{said}");
    let (_, _, said) =
        run(folder.path(), "club", "inspect roads.csv --source Zug --member 5 --input-member x", "");
    assert!(said.contains("no archive"), "{said}");

    let (status, _, said) = run(folder.path(), "fickle", "roads.csv --verify", "");
    assert!(status == 1 && said.contains("node \"Bern\" has another turn in a run from scratch"), "{said}");
    ExitCode::SUCCESS
}
