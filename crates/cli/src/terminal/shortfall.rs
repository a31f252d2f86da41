//! The units of a result that have no plan.

use opportune::{Diagnostic, NoPlan, UnitOutcome};
use opportune_report::{Detail, Flags, Output, draw};

use crate::failure::Failure;

pub(crate) struct Shortfall {
    /// Why they have none.
    pub(crate) output: Output,
    /// Whether they only lack a plan of the kind that was asked for.
    is_usage: bool,
}

impl Shortfall {
    /// `None` if all `units` have a plan. A unit that is alone and does not suit the request is a
    /// plain mistake of usage, with no output.
    pub(crate) fn of<T>(
        units: &[UnitOutcome<T>],
        notes: &[Diagnostic],
    ) -> Result<Option<Self>, Failure> {
        if let [only] = units
            && let Err(NoPlan::Unsuitable(reason)) = &only.result
        {
            return Err(Failure::Usage(reason.worded(&Flags)));
        }
        let is_usage = units
            .iter()
            .all(|unit| matches!(unit.result, Ok(_) | Err(NoPlan::Unsuitable(_))));
        Ok(draw::no_plan(units, notes).map(|output| Self { output, is_usage }))
    }

    pub(crate) fn failure(&self, detail: Detail) -> Failure {
        Failure::NoPlan {
            text: self.output.text(detail),
            is_usage: self.is_usage,
        }
    }
}
