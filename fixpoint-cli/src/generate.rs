//! `fixpoint generate`.

use fixpoint_io::generate::{self, Recipe};
use fixpoint_live::__private::size;

use crate::arguments::{Generate, Model};
use crate::failure::{Failure, say};
use crate::room::room;

pub fn generate(call: &Generate) -> Result<(), Failure> {
    // The bytes for each node are those of its edges at 12 each, and 16 of its own.
    let (model, bytes) = match call.model {
        Model::Rmat => (generate::Model::Rmat, 16 * 12 + 16),
        Model::Road => (generate::Model::Road, 4 * 12 + 16),
    };
    if let Some(room) = room().filter(|&room| room < bytes << call.scale) {
        let (scale, needed, room) = (call.scale, size(bytes << call.scale), size(room));
        return Err(Failure::Other(format!(
            "a graph of scale {scale} does not fit in memory: it needs {needed}, and {room} is left"
        )));
    }
    let workload = Recipe::new(model, call.scale).seed(call.seed).generate();
    let workload = workload.map_err(|error| Failure::Other(error.to_string()))?;
    workload.write(&call.folder)?;
    let (nodes, edges) = (workload.labels().len(), workload.edges().len());
    say(format_args!("{}: {nodes} nodes, {edges} edges", crate::failure::shown(&call.folder)));
    Ok(())
}
