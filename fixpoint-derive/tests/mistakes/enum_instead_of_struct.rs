use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
enum Hops {
    Near,
    Far,
}

fn main() {}
