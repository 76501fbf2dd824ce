#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| roomtwin_fuzz::query(input));
