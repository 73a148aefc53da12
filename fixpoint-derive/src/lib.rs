//! The derive macro of Fixpoint.
