#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| spinney_fuzz::read_and_parse(
    text,
    spinney::Grammar::from_cfg
));
