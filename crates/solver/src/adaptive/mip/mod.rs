//! The adaptive model as a mixed-integer program: binary stops and bookings, and for each part a
//! unit of flow through its decision graph.
//!
//! With f the chance of each move, w of each wait, and z the binary variable of what a move needs:
//!
//! ```text
//! Σ moves out of (t, n) = Σ chance·f into (t, n) + Σ chance·w from step t − 1     flow
//! extra_t ≥ Σ f that need it − z_t                                 an extra stop, set-up or part
//! Σ w out of nodes that are not renewed ≤ 1 − z_t                  a part that is booked
//! booking_t ≤ stop_t
//! ```
//!
//! Hours and budgets are rows on the expected use. The listed course has no row, so with limits the
//! optimum is only a bound.

mod builder;
mod flows;

use good_lp::ProblemVariables;
use opportune_model::{Booking, Calendar, Step};

use super::model::AdaptiveModel;
use super::prices::Pricing;
use super::proof::Bookings;
use crate::deadline::Deadline;
use crate::mip::export::{self, ModelFormat};
use crate::mip::formulation::MAX_COLUMNS;
use crate::mip::highs::collect;
use crate::mip::highs::scaling::CostScale;
use crate::mip::unit_program::UnitProgram;
use crate::options::Options;
use crate::solution::SolveError;
use builder::{Builder, Owned};

pub(super) struct Solved {
    pub(super) calendar: Option<Calendar>,
    pub(super) bound: f64,
}

pub(super) fn solve(
    adaptive: &AdaptiveModel,
    pricing: Pricing,
    bookings: &Bookings,
    options: &Options,
    deadline: Deadline,
    scale: CostScale,
) -> Result<Solved, SolveError> {
    check_size(adaptive)?;
    let unit = pricing.unit;
    let owned = Owned::of(adaptive, pricing, bookings);
    let program = move || build(&owned, ProblemVariables::new(), false).alone(scale);
    let outcome = collect::solve(program, options.gap, options.threads, deadline)?;
    let calendar = outcome
        .best
        .map(|best| calendar_of(&best.values, &bookings.elements, unit.horizon()));
    Ok(Solved {
        calendar,
        bound: scale.unscaled(outcome.bound),
    })
}

impl AdaptiveModel {
    /// The mixed-integer program as a file for any solver, with readable names.
    ///
    /// Its optimum is the best adaptive plan's cost. Under hours or budgets it is a bound on that.
    ///
    /// # Errors
    /// [`SolveError::Unsuitable`] if it would have over four million variables.
    pub fn export(&self, options: &Options, format: ModelFormat) -> Result<Vec<u8>, SolveError> {
        let program = self.add_unit(options, ProblemVariables::new(), true)?;
        export::write(program.alone(CostScale::UNSCALED)?, format)
    }

    /// That program after some `variables`. It has no charges for changes.
    pub(crate) fn add_unit(
        &self,
        options: &Options,
        variables: ProblemVariables,
        is_named: bool,
    ) -> Result<UnitProgram<Vec<String>>, SolveError> {
        check_size(self)?;
        let unit = self.model.unit();
        let owned = Owned::of(
            self,
            Pricing::new(unit, options.inspections),
            &Bookings::of(unit),
        );
        Ok(build(&owned, variables, is_named))
    }

    /// The stops that these `values` of its variables plan.
    pub(crate) fn stops_of(&self, values: &[f64]) -> Vec<Step> {
        let unit = self.model.unit();
        calendar_of(values, &Bookings::of(unit).elements, unit.horizon()).steps()
    }
}

fn build(owned: &Owned, variables: ProblemVariables, is_named: bool) -> UnitProgram<Vec<String>> {
    let mut builder = Builder::new(owned, variables, is_named);
    builder.add_calendar();
    for part in owned.adaptive.parts.iter() {
        flows::add_part(&mut builder, part);
    }
    builder.finish()
}

pub(super) fn check_size(adaptive: &AdaptiveModel) -> Result<(), SolveError> {
    if adaptive.model.unit().has_sets_or_beliefs() {
        let reason = "no mixed-integer program has accuracy, matrices by age or redundancy; only \
                      the default solver plans those";
        return Err(SolveError::Unsuitable(reason.into()));
    }
    let mut variables = 0;
    for part in adaptive.parts.iter() {
        for step in 0..adaptive.model.unit().horizon() {
            // A wait, a replacement, an inspection and the repairs.
            let moves = 3 + adaptive.model.unit().parts()[part.index].repairs.len();
            variables += moves * part.graph.reached_by(step).end;
        }
    }
    if variables > MAX_COLUMNS {
        return Err(SolveError::Unsuitable(format!(
            "the model would have over {MAX_COLUMNS} variables; lower the horizon or the number of parts"
        )));
    }
    Ok(())
}

/// Each step's variables come first: its stop, and then its elements.
fn calendar_of(values: &[f64], elements: &[Booking], horizon: usize) -> Calendar {
    let mut stops = Vec::new();
    for (step, chosen) in values.chunks(1 + elements.len()).take(horizon).enumerate() {
        if chosen[0] > 0.5 {
            let booked = elements
                .iter()
                .zip(&chosen[1..])
                .filter(|(_, value)| **value > 0.5);
            stops.push((
                Step(step),
                booked.fold(Booking::default(), |all, (element, _)| all.union(element)),
            ));
        }
    }
    Calendar::new(stops)
}
