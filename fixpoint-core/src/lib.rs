//! Makes batch graph algorithms incremental.
