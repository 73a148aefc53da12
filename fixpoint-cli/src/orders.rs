//! Process 0 does what a single machine does, and orders the others to do the same with their shares.

use std::borrow::Cow;
use std::path::Path;
use std::time::Instant;

use fixpoint_live::{Error, NamedBatch, Table};
use serde::{Deserialize, Serialize};

use crate::machine::{Cost, Machine, Standing};
use crate::peers::Peers;

#[derive(Serialize, Deserialize)]
enum Order<'a> {
    Apply(Cow<'a, NamedBatch>),
    Undo,
    Save(Standing),
    End,
}

/// The machine of process 0.
pub struct Leader<'a> {
    pub peers: &'a Peers,
    pub machine: &'a mut dyn Machine,
}

impl Leader<'_> {
    fn order(&self, order: Order<'_>) {
        self.peers.announce(Some(order));
    }

    /// Ends the others' part.
    pub fn dismiss(self) {
        self.order(Order::End);
    }
}

impl Machine for Leader<'_> {
    fn apply(&mut self, batch: &NamedBatch) -> Result<Cost, Error> {
        let began = Instant::now();
        self.order(Order::Apply(Cow::Borrowed(batch)));
        let sending = began.elapsed();
        self.machine.apply(batch).map(|cost| Cost { total: cost.total + sending, ..cost })
    }

    fn undo(&mut self) {
        self.order(Order::Undo);
        self.machine.undo();
    }

    fn table(&self) -> Table<'_> {
        self.machine.table()
    }

    fn save(&mut self, path: &Path, standing: &Standing) -> Result<(), fixpoint_io::Error> {
        self.order(Order::Save(*standing));
        self.machine.save(path, standing)
    }
}

/// The part of any other process. Process 0 meets the same refusals and failures, and decides what follows from them.
pub fn obey(peers: &Peers, machine: &mut dyn Machine, checkpoint: Option<&Path>) {
    loop {
        match peers.announce(None) {
            Some(Order::Apply(batch)) => _ = machine.apply(&batch),
            Some(Order::Undo) => machine.undo(),
            Some(Order::Save(standing)) => {
                _ = machine.save(checkpoint.expect("all have the same arguments"), &standing)
            }
            Some(Order::End) | None => return,
        }
    }
}
