//! The analysis from scratch, with the `ascent` crate.

use super::facts::{EXTERNAL, Fact};

ascent::ascent! {
    struct Analysis;

    relation copy(u32, u32);
    relation load(u32, u32);
    relation store(u32, u32);
    relation call(u32, u32);
    relation points(u32, u32);
    relation holds(u32, u32);
    // What a pointer that is loaded from, or stored to, points to. They spare a join of three relations.
    relation loaded(u32, u32);
    relation stored(u32, u32);
    // Only calls need to know what is reachable.
    relation argument(u32);
    relation reaches(u32, u32);

    points(to, object) <-- copy(from, to), points(from, object);
    loaded(to, object) <-- load(to, pointer), points(pointer, object);
    points(to, further) <-- loaded(to, object), holds(object, further);
    stored(from, object) <-- store(from, pointer), points(pointer, object);
    holds(object, further) <-- stored(from, object), points(from, further);
    argument(variable), points(result, EXTERNAL), holds(EXTERNAL, EXTERNAL) <-- call(variable, result);
    reaches(variable, object) <-- argument(variable), points(variable, object);
    reaches(variable, further) <-- reaches(variable, object), holds(object, further);
    points(result, object) <-- call(variable, result), reaches(variable, object);
}

/// Each variable with each object that it may point to.
pub fn run(facts: impl Iterator<Item = Fact>) -> Vec<(u32, u32)> {
    let mut analysis = Analysis::default();
    for fact in facts {
        match fact {
            Fact::Address { variable, object } => analysis.points.push((variable, object)),
            Fact::Copy { from, to } => analysis.copy.push((from, to)),
            Fact::Load { to, pointer } => analysis.load.push((to, pointer)),
            Fact::Store { from, pointer } => analysis.store.push((from, pointer)),
            Fact::Call { argument, result } => analysis.call.push((argument, result)),
        }
    }
    analysis.run();
    analysis.points
}
