use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Ranks {
    #[status(weight = |_| 0.5)]
    bare: f64,
    #[status(rises, source = 1.0, weight = |_| 0.5, tolerance = |_| 1e-4)]
    personal: f64,
    #[status(damping = |_| 0.85, update = |inputs| inputs.values().sum())]
    pulled: f64,
}

fn main() {}
