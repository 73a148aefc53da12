use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Many {
    #[status(update = |_| 0)]
    a: u8,
    #[status(update = |_| 0)]
    b: u8,
    #[status(update = |_| 0)]
    c: u8,
    #[status(update = |_| 0)]
    d: u8,
    #[status(update = |_| 0)]
    e: u8,
    #[status(update = |_| 0)]
    f: u8,
    #[status(update = |_| 0)]
    g: u8,
    #[status(update = |_| 0)]
    h: u8,
    #[status(update = |_| 0)]
    i: u8,
}

fn main() {}
