//! What comes of a fit.

use std::fmt;

use opportune_deterioration::LawError;
use opportune_deterioration::fit::FitError;
use opportune_tables::{Diagnostic, Message};

use crate::workflows::fit::request::FittedPart;

/// What came of fitting a law to records that could be read.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fit<T> {
    /// The part and the step that the law is for.
    pub part: FittedPart,
    /// The law with its estimates, or why there is none.
    pub result: Result<T, NoFit>,
    /// What was ignored or assumed in reading, which may be why.
    pub notes: Vec<Diagnostic>,
}

/// Why records give no law.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoFit {
    /// The records do not determine one.
    Records(Message),
    /// They do, but no case could hold it at the step that was asked for.
    Step(Message),
}

impl NoFit {
    /// What is wrong, and how to mend it.
    pub fn message(&self) -> &Message {
        match self {
            Self::Records(message) | Self::Step(message) => message,
        }
    }

    pub(super) fn of_records(error: FitError) -> Self {
        Self::Records(error.to_string().into())
    }

    pub(super) fn of_step(error: LawError) -> Self {
        let problem = format!("no case can hold this law: its {error}; change ");
        Self::Step(Message::new(problem).option("step"))
    }
}

impl fmt::Display for NoFit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(formatter)
    }
}

impl std::error::Error for NoFit {}
