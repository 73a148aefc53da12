use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Linked {
    #[status(start = 0, rises, step = best_first, along = |value, _| *value, links = |_, _| None)]
    ranked: u32,
    #[status(update = |inputs| inputs.values().sum(), links = |_, _| None)]
    pulled: u32,
}

fn main() {}
