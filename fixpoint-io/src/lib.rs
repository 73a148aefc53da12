//! Graph files and node names for Fixpoint.
