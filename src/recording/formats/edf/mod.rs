//! EDF, EDF+ and their 24-bit twins BDF and BDF+ (Kemp et al. 1992; Kemp and Olivan 2003).

mod annotations;
mod read;
mod spool;
#[cfg(test)]
mod tests;
mod write;

pub use read::{open, recognises};
pub use write::write;

/// The widths of the header's fields for each signal: label, transducer, unit, physical minimum and maximum,
/// digital minimum and maximum, prefilter, samples in a record, reserved.
const SIGNAL_FIELDS: [usize; 10] = [16, 80, 8, 8, 8, 8, 8, 80, 8, 32];
/// The size of the header's fixed part, and of its part for each signal.
const BLOCK: usize = 256;
const BDF_MAGIC: &[u8] = b"\xFFBIOSEMI";
/// MNE's annotation for samples that only fill a gap or the last record.
const FILLER: &str = "BAD_ACQ_SKIP";
