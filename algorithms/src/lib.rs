//! Ready-made incremental graph algorithms.
