//! What one variable of a program stands for.

use opportune_model::{Action, Span};

#[derive(Debug, Clone, Copy)]
pub(super) enum Column {
    /// Always 1: carries the costs that no choice changes.
    Constant,
    /// z_t: the unit stops.
    Stop { step: usize },
    /// x_it for a replacement, and y_it for an inspection.
    Work(Action),
    /// The span is one of the part's intervals.
    Interval { part: usize, span: Span },
    /// The same, with this inspection or none.
    Choice {
        part: usize,
        span: Span,
        inspection: Option<usize>,
    },
    /// The part is next inspected at the step, after a replacement or the start.
    ToInspection {
        part: usize,
        from: Option<usize>,
        step: usize,
    },
    /// After its inspection at the step, the part is next replaced here, or not at all.
    FromInspection {
        part: usize,
        step: usize,
        to: Option<usize>,
    },
    /// The group is set up.
    Setup { group: usize, step: usize },
    /// The number of stops in a budget's period.
    StopCount { budget: usize },
    /// How far a rule gives way.
    Slack,
    /// h: the part is not replaced strictly inside the span.
    Kept { part: usize, span: Span },
    /// w: the same, and the part is inspected at the step.
    KeptInspected {
        part: usize,
        span: Span,
        step: usize,
    },
}
