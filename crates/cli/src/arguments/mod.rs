//! Arguments that several commands share, each with the call that resolves it.

mod case;
mod effort;
mod output;

pub(crate) use case::{CaseArguments, ReadingArguments, WorkArguments};
pub(crate) use effort::{AdaptiveArguments, ModelArguments, SamplingArguments, SolveArguments};
pub(crate) use output::{Format, OutputArguments};
