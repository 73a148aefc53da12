//! The circuit annotation problem (Ramalingam and Reps 1991, section 3.3).

use fixpoint_core::lattice::Value;
use fixpoint_core::{Data, Fixpoint, Inputs, NodeId};

/// A node of a [`Circuit`]: a function of other nodes' outputs, such as a spreadsheet's formula.
pub trait Gate: Data {
    /// What a gate computes.
    type Output: Value + Default;

    /// The nodes that it reads, in the order in which it wants them.
    fn operands(&self) -> Vec<NodeId>;

    /// Its output, given that of each operand: `None` for one that is not in the graph.
    fn evaluate(&self, operands: &[Option<&Self::Output>]) -> Self::Output;
}

/// The output of every gate, in a graph whose nodes are gates. Gates name their operands, so edges play no part.
///
/// **Needs** gates that do not read themselves, even through others.
///
/// **Costs** one evaluation of each gate from scratch. An update evaluates a gate at most once, and only if it was
/// set, or an operand came, went or changed its output. From 0.0 to -0.0 is a change, and from NaN to NaN is none. A new
/// operand that goes against the kept topological order also reads the smaller side of what lies between the two.
#[derive(Debug, Fixpoint)]
#[fixpoint(node = G, step = topological)]
pub struct Circuit<G: Gate> {
    /// The gate's output.
    #[status(inputs = |node| node.data().operands(), update = evaluate)]
    output: G::Output,
}

fn evaluate<G: Gate>(inputs: Inputs<'_, Circuit<G>, G::Output>) -> G::Output {
    let gate = inputs.node().data();
    gate.evaluate(&gate.operands().into_iter().map(|operand| inputs.get(operand)).collect::<Vec<_>>())
}
