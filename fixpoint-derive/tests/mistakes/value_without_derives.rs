use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Paint {
    #[status(start = Color(0), update = |_| Color(0))]
    color: Color,
}

struct Color(u8);

fn main() {}
