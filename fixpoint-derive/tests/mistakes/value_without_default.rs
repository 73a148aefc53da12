use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Paint {
    #[status(update = |_| Color(0))]
    color: Color,
}

#[derive(Clone, Debug, PartialEq)]
struct Color(u8);

fn main() {}
