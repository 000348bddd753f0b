//! The code that makes values, and the user's code that takes part in recognition. It depends on
//! the model, and serves every engine.

pub(crate) mod actions;
pub(crate) mod elements;
pub(crate) mod evaluator;
pub(crate) mod functions;
pub(crate) mod recovery;
pub(crate) mod reduce;
mod returns;
