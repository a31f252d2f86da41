//! What the user sees and presses: output, progress, Ctrl-C, and the units that have no plan.

pub(crate) mod console;
pub(crate) mod interrupt;
pub(crate) mod shortfall;
pub(crate) mod watch;
