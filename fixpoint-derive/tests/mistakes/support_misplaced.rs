use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Cores {
    #[status(start = 9, step = fifo, support = |_, supporters, _| supporters)]
    core: usize,
    #[status(per = edge, start = 9, falls, support = |_, supporters, _| supporters)]
    truss: usize,
}

fn main() {}
