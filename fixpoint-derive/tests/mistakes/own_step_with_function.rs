use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Hops {
    #[status(step = Search, update = |_| 0)]
    hops: u32,
}

struct Search;

fn main() {}
