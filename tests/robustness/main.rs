//! Every input gets a result or a clear error, however deep, long or hopeless it is.

#[path = "../common/mod.rs"]
mod common;

#[path = "../common/allocator.rs"]
mod allocator;
mod depth;
mod grammars;
mod limits;
mod pairs;

fn on_a_small_stack(test: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, test);
        thread.unwrap().join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    });
}
