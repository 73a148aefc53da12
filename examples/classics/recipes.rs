//! Knuth's grammar problem: the cheapest way to get each item, bought or made, as prices change.

use std::io::Write;

use fixpoint_algorithms::{CostFunction, Grammar, Production, ProductionId, Symbol};

use crate::Result;

/// A recipe costs its own price and that of its ingredients. Buying is a recipe without any.
#[derive(Clone, PartialEq)]
struct Recipe {
    name: &'static str,
    price: u32,
}

impl CostFunction for Recipe {
    type Cost = u32;

    fn cost(&self, parts: &[u32]) -> u32 {
        parts.iter().fold(self.price, |sum, &part| sum.saturating_add(part))
    }
}

pub fn run(out: &mut dyn Write) -> Result {
    let names = ["flour", "bread", "cheese", "sandwich"];
    let [flour, bread, cheese, sandwich] = [0, 1, 2, 3].map(Symbol);
    let recipe = |id, name, price, head, parts: &[Symbol]| {
        (ProductionId(id), Some(Production { head, parts: parts.to_vec(), function: Recipe { name, price } }))
    };
    let book = vec![
        recipe(0, "buy flour", 2, flour, &[]),
        recipe(1, "buy bread", 6, bread, &[]),
        recipe(2, "bake bread", 1, bread, &[flour, flour]),
        recipe(3, "buy cheese", 4, cheese, &[]),
        recipe(4, "make a sandwich", 1, sandwich, &[bread, cheese]),
        recipe(5, "buy a sandwich", 13, sandwich, &[]),
    ];
    let mut kitchen = Grammar::new();

    for (title, edits) in [
        ("at first", book),
        ("flour goes up to 3", vec![recipe(0, "buy flour", 3, flour, &[])]),
        ("cheese is sold out", vec![(ProductionId(3), None)]),
    ] {
        writeln!(out, "{title}")?;
        kitchen.apply(edits)?;
        let mut changes = Vec::from_iter(kitchen.changes());
        changes.sort();
        for (item, _, cost) in changes {
            let name = names[item.0 as usize];
            let Some((cost, steps)) = cost.zip(kitchen.derivation(item)) else {
                writeln!(out, "  {name} cannot be had")?;
                continue;
            };
            let steps = steps.into_iter().filter_map(|id| Some(kitchen.production(id)?.function.name));
            writeln!(out, "  {name} costs {cost}: {}", Vec::from_iter(steps).join(", "))?;
        }
    }
    Ok(())
}
