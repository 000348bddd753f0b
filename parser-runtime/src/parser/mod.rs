//! The calls that users make, which join all the stages. It knows nothing of `build`.

mod call;
mod fast_path;
mod request;
mod typed;

#[cfg(feature = "build")]
pub(crate) use typed::KeptAlive;
pub use typed::Parser;
