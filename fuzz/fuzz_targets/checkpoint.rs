//! Loads checkpoints that have the right checksum and wrong contents, reads every answer, and applies batches.

#![no_main]

#[path = "../../fixpoint-io/tests/checkpoint/forge.rs"]
mod forge;
#[path = "../../fixpoint-io/tests/checkpoint/world.rs"]
#[expect(dead_code, reason = "worlds are only loaded here")]
mod world;

use std::{env, fs, panic, process};

use fixpoint_io::checkpoint::Checkpoint;
use world::World;

// The first byte says whether the rest is a whole file, a payload, or changes to a sound payload.
libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&seed, rest)) = input.split_first() else { return };
    let file = match seed {
        0 => rest.to_vec(),
        1 => forge::framed("world", rest),
        _ => forge::forged(rest),
    };
    let path = env::temp_dir().join(format!("fixpoint-fuzz-{}.checkpoint", process::id()));
    fs::write(&path, file).expect("a temporary file");
    let loaded = Checkpoint::open(&path).and_then(|checkpoint| checkpoint.read::<World>());
    fs::remove_file(&path).expect("a temporary file");
    let Ok(mut world) = loaded else { return };
    _ = world.read();

    for seed in [seed, !seed] {
        // Forged values can make an update fail with `Error::Panic`. A panic that escapes still ends the run.
        let hook = panic::take_hook();
        panic::set_hook(Box::new(|_| {}));
        _ = world.edit(seed.into(), 10);
        panic::set_hook(hook);
        _ = world.read();
    }
});
