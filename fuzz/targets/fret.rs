//! Fuzzes the reader of FRET's JSON.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    riata_fuzz::typed(bytes);
});
