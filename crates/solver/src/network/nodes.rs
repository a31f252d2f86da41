//! The nodes and arcs of a part's path.
//!
//! A node is the step of a replacement. `None` is the start at an arc's tail, and the end at its
//! head, as in a [`Span`].

use std::iter::once;

use opportune_model::{Action, Span, Step};

/// The earliest step of any work that follows a replacement, or the start.
#[inline(always)]
pub(crate) fn first_step_after(node: Option<usize>) -> usize {
    node.map_or(0, |step| step + 1)
}

/// The replacements at `steps`, and then the end.
pub(crate) fn heads(steps: impl Iterator<Item = usize>) -> impl Iterator<Item = Option<usize>> {
    steps.map(Some).chain(once(None))
}

/// The start, and then the replacements at `steps`.
pub(crate) fn tails(steps: impl Iterator<Item = usize>) -> impl Iterator<Item = Option<usize>> {
    once(None).chain(steps.map(Some))
}

/// The intervals of a part that is replaced at these ascending `steps`.
pub(crate) fn spans(steps: &[usize]) -> impl Iterator<Item = Span> {
    let ends = tails(steps.iter().copied()).zip(heads(steps.iter().copied()));
    ends.map(|(from, to)| Span { from, to })
}

/// An arc's inspection and the replacement that closes it, where it has them.
pub(crate) fn work_of_arc(
    part: usize,
    span: Span,
    inspection: Option<usize>,
) -> impl Iterator<Item = Action> {
    let inspection = inspection.map(|step| Action::inspect(Step(step), part));
    let replacement = span.to.map(|step| Action::replace(Step(step), part));
    inspection.into_iter().chain(replacement)
}
