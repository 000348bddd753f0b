//! Peak memory, for both comparisons. Each figure is taken in a process of its own.

use std::process::Command;

/// The numbers that this program prints when it is run with `--peak` and `arguments`.
pub fn in_fresh_process<const N: usize>(arguments: [&str; 2]) -> [f64; N] {
    let program = std::env::current_exe().expect("a path");
    let output = Command::new(program).arg("--peak").args(arguments).output();
    let output = String::from_utf8(output.expect("the child runs").stdout).expect("text");
    // A peer may have printed warnings first.
    let mut numbers = output.lines().last().expect("a line").split_whitespace();
    [(); N].map(|()| numbers.next().and_then(|number| number.parse().ok()).expect("a number"))
}

/// The megabytes that `work` adds to the peak resident size, and its result.
pub fn added_by<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let peak = || -> f64 {
        let status = std::fs::read_to_string("/proc/self/status").expect("Linux's process status");
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).expect("a peak");
        line.trim_end_matches("kB").trim().parse().expect("a number")
    };
    std::fs::write("/proc/self/clear_refs", "5").expect("the peak can be reset");
    let before = peak();
    let result = std::hint::black_box(work());
    ((peak() - before) * 1024.0 / 1e6, result)
}
