//! What a workflow gives for each unit.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use opportune_model::Conflict;
use opportune_solver::{Relief, SolveError};
use opportune_tables::{Case, Message};

/// What came of a workflow for one unit.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct UnitOutcome<T> {
    /// The unit, with its name, its dates and its currency.
    pub case: Case,
    /// Its result, or why it has no plan.
    pub result: Result<T, NoPlan>,
    /// What a planner should know about its input, whatever the plan.
    pub warnings: Vec<Warning>,
    /// Where it was not treated as a planner might expect, and why.
    pub notes: Vec<Message>,
}

/// Why a unit has no plan.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum NoPlan {
    /// No plan keeps every rule. The conflict is empty if the rules at fault were not traced.
    Infeasible(Conflict),
    /// The search ended before it found one. There may be one.
    OutOfTime,
    /// No search began, since not even the first plans would fit the time limit. All the units
    /// together need a limit of about this long.
    NeedsTime(Duration),
    /// The kind of plan or the solver that was asked for cannot take the unit, for this reason.
    Unsuitable(Message),
    /// No plans keep the limits that the fleet shares. Every unit has the same reason.
    OverLimits(Arc<Shortage>),
}

/// What a fleet lacks.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Shortage {
    /// Whether it is proven that no plans keep its limits. If not, none were found.
    pub is_proven: bool,
    /// Any one of these gives plans.
    pub reliefs: Vec<Relief>,
}

impl<T> UnitOutcome<T> {
    /// The same with its result changed, if it has one.
    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> UnitOutcome<U> {
        UnitOutcome {
            case: self.case,
            result: self.result.map(change),
            warnings: self.warnings,
            notes: self.notes,
        }
    }
}

impl fmt::Display for NoPlan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Infeasible(_) => SolveError::Infeasible.fmt(formatter),
            Self::OutOfTime => SolveError::NoPlanInTime.fmt(formatter),
            Self::NeedsTime(needed) => write!(
                formatter,
                "a first plan needs about {} seconds",
                needed.as_secs()
            ),
            Self::Unsuitable(reason) => reason.fmt(formatter),
            Self::OverLimits(shortage) => formatter.write_str(match shortage.is_proven {
                true => "no plan keeps the limits that the units share",
                false => "no plan was found that keeps the limits that the units share",
            }),
        }
    }
}

impl std::error::Error for NoPlan {}

/// Something about a part that a planner should know.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// The position of the part in its unit.
    pub part: usize,
    /// The warning, worded to follow the part's name and a colon.
    pub message: Message,
}

impl Warning {
    pub(crate) fn of_model(warnings: Vec<opportune_model::Warning>) -> Vec<Self> {
        Self::of_parts(warnings.into_iter().map(|own| (own.part, own.message)))
    }

    /// From texts that each come with the position of a part.
    pub(crate) fn of_parts(texts: impl IntoIterator<Item = (usize, String)>) -> Vec<Self> {
        texts
            .into_iter()
            .map(|(part, text)| Self {
                part,
                message: text.into(),
            })
            .collect()
    }
}

/// The results of those `units` that have a plan.
pub(crate) fn results<T>(units: &[UnitOutcome<T>]) -> impl Iterator<Item = &T> {
    units.iter().filter_map(|unit| unit.result.as_ref().ok())
}

/// The solver's `reason` for refusing a unit, with the option that would help where one is known.
pub(crate) fn refusal(reason: &str) -> Message {
    // The released `SolveError::Unsuitable` holds only text, so the cause is told by its opening.
    if reason.starts_with(SolveError::BEYOND_BOHLIN) {
        return Message::new(SolveError::BEYOND_BOHLIN)
            .text("; use ")
            .option_with("formulation", "interval");
    }
    if reason.starts_with(SolveError::BEYOND_DATES) {
        return Message::new(reason.to_owned())
            .text("; an adaptive plan can, so use ")
            .option("adaptive");
    }
    reason.into()
}
