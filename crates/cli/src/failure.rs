//! Why a command gave no result, and the exit code for each reason.

use opportune_solver::SolveError;
use opportune_tables::{Diagnostics, WriteError, printable, suggest};

use crate::console;

pub(crate) enum Failure {
    /// Problems in the user's files.
    Input(Diagnostics),
    /// A request that can't be met as it stands.
    Usage(String),
    Internal(String),
}

impl Failure {
    /// The position of `name` among the `known` things of this `kind`.
    pub(crate) fn find(kind: &str, name: &str, known: &[&str]) -> Result<usize, Self> {
        known.iter().position(|known| *known == name).ok_or_else(|| {
            Self::Usage(match suggest(name, known.iter().copied()) {
                Some(close) => format!("there is no {kind} called \"{name}\"; did you mean \"{close}\"?"),
                None if known.len() <= 20 => {
                    format!("there is no {kind} called \"{name}\"; choose from {}", known.join(", "))
                }
                None => format!("there is no {kind} called \"{name}\""),
            })
        })
    }

    /// Tells the user, and gives the exit code.
    pub(crate) fn report(&self) -> i32 {
        let (message, code) = match self {
            Self::Input(diagnostics) => (diagnostics.to_string(), 2),
            Self::Usage(message) => (format!("error: {}", printable(message)), 2),
            Self::Internal(message) => (format!("internal error: {}", printable(message)), 1),
        };
        console::tell(message.trim_end());
        code
    }
}

impl From<Diagnostics> for Failure {
    fn from(diagnostics: Diagnostics) -> Self {
        Self::Input(diagnostics)
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        Self::Usage(error.to_string())
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::TooLarge(message) => Self::Usage(message),
            other => Self::Internal(other.to_string()),
        }
    }
}
