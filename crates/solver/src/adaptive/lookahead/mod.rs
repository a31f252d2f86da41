//! What to do now, for a planner who will plan again after every result, failure and stop.
//!
//! Such a planner binds nobody to a calendar. Each part is valued alone, as if the unit stopped
//! anyway with some chance at each step, and as if its own stops were partly paid by the others.
//! Those values stand for the future, and the present step is then decided for all parts together,
//! at its true cost: a one-step lookahead policy.

mod action_values;
mod calibration;
mod policy;

pub use action_values::Move;
pub use policy::LookaheadPolicy;
