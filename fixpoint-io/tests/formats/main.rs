//! Each format and each way of saving a file, against what the file plainly says.

mod declared;
mod documents;
mod graphml;
mod layouts;
#[cfg(feature = "window")]
mod logs;
mod mutation;
mod outcome;
#[cfg(all(feature = "columnar", feature = "xlsx"))]
mod packed;
mod resaved;
mod tables;
