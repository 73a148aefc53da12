use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Reach {
    #[status(unique, start = false, rises, source = true, along = |reached, _| *reached)]
    pushed: bool,
    #[status(unique, start = false, rises, update = |inputs| inputs.any(|reached| *reached))]
    pulled: bool,
}

fn main() {}
