use fixpoint_core::{Fixpoint, lattice::Join};

#[derive(Fixpoint)]
#[fixpoint(step = best_first)]
struct Paint {
    #[status(start = Color(0), rises, along = |color, _| color.clone())]
    color: Color,
}

#[derive(Clone, Debug, PartialEq)]
struct Color(u8);

impl Join for Color {
    fn join(&self, other: &Self) -> Self {
        Self(self.0 | other.0)
    }
}

fn main() {}
