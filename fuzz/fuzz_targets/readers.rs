//! Gives arbitrary bytes to the reader that their first byte picks.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    engrain::internals::read_any(bytes);
});
