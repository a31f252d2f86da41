//! Why a workflow gave no result.

use std::fmt;

use opportune_tables::{Diagnostics, Message};

/// Why a workflow gave no result at all. A unit that has no plan is not an error.
///
/// It displays in the library's terms. [`Message::worded`] and [`Diagnostics::worded`] put it in
/// those of a front end.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Error {
    /// Problems in the files: all those of each reading that failed.
    Input(Vec<Diagnostics>),
    /// The request cannot be met as it stands.
    Request(Message),
    /// A fault in the library or in HiGHS, not in the input.
    Internal(String),
}

impl Error {
    pub(crate) fn request(message: impl Into<Message>) -> Self {
        Self::Request(message.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(readings) => {
                let texts: Vec<_> = readings.iter().map(Diagnostics::to_string).collect();
                formatter.write_str(&texts.join("\n"))
            }
            Self::Request(message) => message.fmt(formatter),
            Self::Internal(fault) => write!(formatter, "internal error: {fault}"),
        }
    }
}

impl std::error::Error for Error {}

impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Self {
        Self::Input(vec![diagnostics])
    }
}
