//! Example programs for Fixpoint.
