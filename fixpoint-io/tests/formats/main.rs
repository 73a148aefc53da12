//! Each format and each way of saving a file, against what the file plainly says.

mod declared;
mod graphml;
mod mutation;
mod outcome;
mod resaved;
mod tables;
