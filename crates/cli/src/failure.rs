//! Why a command gave no result, and the exit code for each reason.

use opportune::tables::{WriteError, printable};
use opportune::{Diagnostics, Error};
use opportune_report::Flags;

const INTERNAL_EXIT_CODE: i32 = 1;
const USAGE_EXIT_CODE: i32 = 2;
const NO_PLAN_EXIT_CODE: i32 = 3;

pub(crate) enum Failure {
    /// Problems in the user's files.
    Input(Vec<Diagnostics>),
    /// A request that can't be met as it stands.
    Usage(String),
    /// Why a unit has no plan, as text that is fit for a terminal.
    NoPlan {
        text: String,
        /// Whether the units only lack a plan of the kind that was asked for.
        is_usage: bool,
    },
    Internal(String),
}

impl Failure {
    /// What to tell the user.
    pub(crate) fn text(&self) -> String {
        match self {
            Self::Input(readings) => {
                let texts = readings
                    .iter()
                    .map(|problems| problems.worded(&Flags).to_string());
                texts.collect::<Vec<_>>().join("\n")
            }
            Self::Usage(message) => format!("error: {}", printable(message)),
            Self::NoPlan { text, .. } => format!("error: {text}"),
            Self::Internal(message) => format!("internal error: {}", printable(message)),
        }
    }

    pub(crate) fn exit_code(&self) -> i32 {
        match self {
            Self::Input(_) | Self::Usage(_) | Self::NoPlan { is_usage: true, .. } => {
                USAGE_EXIT_CODE
            }
            Self::NoPlan {
                is_usage: false, ..
            } => NO_PLAN_EXIT_CODE,
            Self::Internal(_) => INTERNAL_EXIT_CODE,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(readings) => Self::Input(readings),
            Error::Request(message) => Self::Usage(message.worded(&Flags)),
            Error::Internal(fault) => Self::Internal(fault),
            other => Self::Internal(other.to_string()),
        }
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        Self::Usage(error.to_string())
    }
}
