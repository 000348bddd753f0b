//! The formats of `spinney parse`. They may depend on `input`, but on no command.

pub mod dot;
pub mod html;
pub mod json;
mod names;
pub mod packed;
pub mod penn;
pub mod table;

/// No one node may take more than a tenth of the edges allowed, so that a repetition with
/// exponentially many alternatives leaves room for the other nodes'.
fn edges_for_one_node(max_edges: usize) -> usize {
    max_edges.div_ceil(10)
}
