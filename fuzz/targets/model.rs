//! A checksum stops random bytes at the door, so the input is a list of edits to the model named in `INTENTD_MODEL`.
#![no_main]

use intentd::fuzzing::{ModelBody, model};
use std::sync::LazyLock;

static BODY: LazyLock<ModelBody> = LazyLock::new(|| {
    ModelBody::of(&std::fs::read(std::env::var_os("INTENTD_MODEL").expect("set INTENTD_MODEL")).unwrap())
});

libfuzzer_sys::fuzz_target!(|edits: &[u8]| model(&BODY, edits));
