//! Fuzzes the Spectra reader.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    riata_fuzz::typed(&[b"spec Fuzzed\n", bytes].concat());
});
