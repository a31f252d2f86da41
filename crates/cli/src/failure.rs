//! Why a command gave no result, and the exit code for each reason.

use opportune_report::Flags;
use opportune_solver::SolveError;
use opportune_tables::{Diagnostics, WriteError, printable, suggest};

use crate::console;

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
    /// The position of `name` among the `known` things of this `kind`.
    pub(crate) fn find(kind: &str, name: &str, known: &[&str]) -> Result<usize, Self> {
        known
            .iter()
            .position(|known| *known == name)
            .ok_or_else(|| {
                Self::Usage(match suggest(name, known.iter().copied()) {
                    Some(close) => {
                        format!("there is no {kind} called \"{name}\"; did you mean \"{close}\"?")
                    }
                    None if known.len() <= 20 => {
                        format!(
                            "there is no {kind} called \"{name}\"; choose from {}",
                            known.join(", ")
                        )
                    }
                    None => format!("there is no {kind} called \"{name}\""),
                })
            })
    }

    /// What several files hold, or the problems of all of them.
    pub(crate) fn all<T>(
        readings: impl IntoIterator<Item = Result<T, Diagnostics>>,
    ) -> Result<Vec<T>, Self> {
        let mut problems = Vec::new();
        let values = readings
            .into_iter()
            .filter_map(|reading| reading.map_err(|found| problems.push(found)).ok())
            .collect();
        if problems.is_empty() {
            Ok(values)
        } else {
            Err(Self::Input(problems))
        }
    }

    /// An `error` that is not the lack of a plan, in the `unit` of a fleet if one is named.
    pub(crate) fn of_solve(error: &SolveError, unit: Option<&str>) -> Self {
        let message = unit.map_or(error.to_string(), |unit| format!("unit {unit}: {error}"));
        if matches!(error, SolveError::Unsuitable(_)) {
            Self::Usage(message)
        } else {
            Self::Internal(message)
        }
    }

    /// Tells the user, and gives the exit code.
    pub(crate) fn report(&self) -> i32 {
        let (message, code) = match self {
            Self::Input(readings) => (
                readings
                    .iter()
                    .map(|problems| problems.worded(&Flags).to_string())
                    .collect::<Vec<_>>()
                    .join("\n"),
                2,
            ),
            Self::Usage(message) => (format!("error: {}", printable(message)), 2),
            Self::NoPlan { text, is_usage } => {
                (format!("error: {text}"), if *is_usage { 2 } else { 3 })
            }
            Self::Internal(message) => (format!("internal error: {}", printable(message)), 1),
        };
        console::tell(message.trim_end());
        code
    }
}

impl From<Diagnostics> for Failure {
    fn from(diagnostics: Diagnostics) -> Self {
        Self::Input(vec![diagnostics])
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        Self::Usage(error.to_string())
    }
}
