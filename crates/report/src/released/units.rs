//! Units that the caller gathers one by one.

use std::marker::PhantomData;

use opportune_model::{Conflict, Violation, Warning};
use opportune_tables::{Case, Diagnostic};

use crate::render::output::Output;
use crate::results;
use crate::sections::units::{self, Member, Remark};
use crate::sections::{no_plan, rules};

/// Why a unit has no plan.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum NoPlan {
    /// No plan keeps these rules.
    Infeasible(Conflict),
    /// The search ended before it found one.
    OutOfTime,
    /// The kind of plan or solver that was asked for cannot take the unit, for this reason.
    Unsuitable(String),
}

/// The units that a command worked on: one, or a fleet.
///
/// The functions that take them need at least one, and a result for each that has a plan, in order.
#[derive(Debug)]
pub struct Units<'a> {
    pub(super) gathered: units::Units,
    cases: PhantomData<&'a Case>,
}

impl<'a> Units<'a> {
    /// No units yet, and the `notes` from reading their files.
    pub fn new(notes: &'a [Diagnostic]) -> Self {
        Self {
            gathered: units::Units::new(notes.to_vec()),
            cases: PhantomData,
        }
    }

    /// Adds a unit with the `warnings` of its model, and the reason if it has no plan.
    pub fn add(&mut self, case: &'a Case, warnings: Vec<Warning>, no_plan: Option<NoPlan>) {
        let no_plan = no_plan.map(|reason| match reason {
            NoPlan::Infeasible(conflict) => opportune::NoPlan::Infeasible(conflict),
            NoPlan::OutOfTime => opportune::NoPlan::OutOfTime,
            NoPlan::Unsuitable(reason) => opportune::NoPlan::Unsuitable(reason.into()),
        });
        let texts = warnings
            .into_iter()
            .map(|warning| (warning.part, warning.message));
        self.gathered
            .add(Member::new(case.clone(), no_plan, as_remarks(texts)));
    }

    /// Adds warnings about parts, by their position: a list for each unit that has a plan.
    pub fn add_remarks(&mut self, remarks: impl IntoIterator<Item = Vec<(usize, String)>>) {
        self.gathered
            .add_remarks(remarks.into_iter().map(as_remarks));
    }

    /// Whether each unit that has no plan is one that the chosen kind of plan doesn't suit.
    pub fn lacks_only_unsuitable(&self) -> bool {
        let mut reasons = self.gathered.unplanned().map(|(_, reason)| reason);
        reasons.all(|reason| matches!(reason, opportune::NoPlan::Unsuitable(_)))
    }
}

fn as_remarks(texts: impl IntoIterator<Item = (usize, String)>) -> Vec<Remark> {
    texts
        .into_iter()
        .map(|(part, message)| Remark { part, message })
        .collect()
}

/// The output of `check` for units that can be planned.
pub fn check(units: &Units) -> Output {
    results::check::output(&units.gathered)
}

/// The output for those of `units` that have no plan, if there are any.
pub fn no_plan(units: &Units) -> Option<Output> {
    no_plan::output(&units.gathered)
}

/// A warning for each rule that a plan breaks, from the `violations` in each of `units`.
pub fn broken_rules(units: &Units, violations: &[Vec<Violation>]) -> Vec<String> {
    rules::broken_rules(&units.gathered, violations)
}
