//! A table of cues and its recording, which are written to the folder named in `INTENTD_SCRATCH`.
#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;

static FOLDER: LazyLock<PathBuf> =
    LazyLock::new(|| std::env::var_os("INTENTD_SCRATCH").expect("set INTENTD_SCRATCH").into());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| intentd::fuzzing::cues(&FOLDER, bytes));
