use spinney::{Engine, Error};
use std::fmt::Debug;

pub const ENGINES: [Engine; 6] =
    [Engine::Auto, Engine::Curtail, Engine::Reference, Engine::Ascent, Engine::Glr, Engine::Stream];

/// What `call` gives, which must be the same on every engine.
#[track_caller]
pub fn agreed<T: Debug>(mut call: impl FnMut(Engine) -> T) -> T {
    let auto = call(Engine::Auto);
    for engine in &ENGINES[1..] {
        assert_eq!(format!("{:?}", call(*engine)), format!("{auto:?}"), "{engine:?} against Auto");
    }
    auto
}

/// The value of the only tree, on every engine.
macro_rules! value {
    ($parser:expr, $input:expr) => {
        $crate::support::agreed(|engine| $parser.engine(engine).parse($input)).unwrap()
    };
}

/// The error from `parse`, on every engine.
macro_rules! error {
    ($parser:expr, $input:expr) => {
        $crate::support::agreed(|engine| $parser.engine(engine).parse($input)).unwrap_err()
    };
}

/// The values of all trees, on every engine.
macro_rules! values {
    ($parser:expr, $input:expr) => {
        $crate::support::agreed(|engine| {
            $crate::support::all($parser.engine(engine).parse_all($input))
        })
    };
}

pub(crate) use {error, value, values};

pub fn all<T>(values: Result<impl Iterator<Item = Result<T, Error>>, Error>) -> Vec<T> {
    values.unwrap().map(Result::unwrap).collect()
}

pub fn on_small_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    std::thread::scope(|scope| thread.spawn_scoped(scope, work).unwrap().join().unwrap())
}
