//! What engines write and later stages read: spans, sets of positions, and trees in postorder. It
//! may depend on `input`, and knows no engine.

mod positions;
mod postorder;
mod spans;

pub(crate) use positions::{PositionSet, PositionSets};
pub(crate) use postorder::{
    Spans, Step, StepKind, move_steps, restore_helpers, trim_terminals, write_out_helpers,
};
pub(crate) use spans::{Chart, Fork, Goal, Row, Span, Verdict};
