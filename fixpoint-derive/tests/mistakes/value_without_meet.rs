use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Paint {
    #[status(start = Color(0), falls, along = |color, _| color.clone())]
    color: Color,
}

#[derive(Clone, Debug, PartialEq)]
struct Color(u8);

fn main() {}
