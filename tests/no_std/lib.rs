//! A program without std. If anything linked std, its panic handler would clash with this one.
#![no_std]

extern crate alloc;

use alloc::string::ToString;

#[global_allocator]
static ALLOCATOR: libc_alloc::LibcAlloc = libc_alloc::LibcAlloc;

unsafe extern "C" {
    safe fn abort() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    abort()
}

/// The prebuilt `alloc` names this, though nothing unwinds.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

spinney_core::grammar! {
    skip r"\s+";

    pub letters -> usize ::= words:r"\p{Greek}+\b"* => { words.concat().chars().count() };
    pub difference -> i32 ::= a:difference "-" b:difference => { a - b } | n:r"\d+" =>? { n.parse() };
}

/// The exit status is the number of checks that fail.
#[unsafe(no_mangle)]
extern "C" fn main() -> i32 {
    let checks = [
        letters().parse("αβγ δε").is_ok_and(|count| count == 5),
        letters().parse("αβé").is_err_and(|error| error.to_string().starts_with("1:1: expected")),
        difference().parse("8 - 4").is_ok_and(|value| value == 4),
        difference().forest("8 - 4 - 2 - 1").is_ok_and(|forest| forest.count() == 5),
    ];
    checks.iter().filter(|&&holds| !holds).count() as i32
}
