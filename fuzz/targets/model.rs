//! A checksum stops random bytes at the door, so the input is a list of edits to the model named in `INTENTD_MODEL`.
#![no_main]

use std::sync::LazyLock;

static FILE: LazyLock<Vec<u8>> =
    LazyLock::new(|| std::fs::read(std::env::var_os("INTENTD_MODEL").expect("set INTENTD_MODEL")).unwrap());

libfuzzer_sys::fuzz_target!(|edits: &[u8]| intentd::fuzzing::model(&FILE, edits));
