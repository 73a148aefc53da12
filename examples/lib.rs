//! Runs the Rust blocks of the manual as doctests. The example programs are the other files here.

/// Makes each page of `docs/` the documentation of a module, so that a failure names its page.
macro_rules! pages {
    ($($page:ident),* $(,)?) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("../docs/", stringify!($page), ".md"))]
        mod $page {}
    )*};
}

pages!(attributes, checkpoints, tutorial);

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
