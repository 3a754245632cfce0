//! One reader for each format, and a writer for three. `records` is the body that the binary ones share.

pub mod brainvision;
pub mod csv;
pub mod edf;
pub mod foreign;
pub mod gdf;
pub mod records;
pub mod xdf;
