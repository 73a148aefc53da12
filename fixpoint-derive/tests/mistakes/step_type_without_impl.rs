use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Hops {
    #[status(step = Search)]
    hops: u32,
}

#[derive(Default)]
struct Search;

fn main() {}
