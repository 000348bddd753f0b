#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| spinney_fuzz::load_and_parse(
    text,
    spinney_formats::Format::Antlr
));
