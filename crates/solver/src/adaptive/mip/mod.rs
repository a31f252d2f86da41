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

use opportune_model::{Booking, Calendar, Step};

use super::highs::{self, Program};
use super::model::AdaptiveModel;
use super::prices::Pricing;
use super::proof::Bookings;
use crate::deadline::Deadline;
use crate::mip::export::{self, ModelFormat};
use crate::mip::highs::scaling::CostScale;
use crate::options::Options;
use crate::solution::SolveError;
use builder::{Builder, Owned};

/// The most variables that the program may have; each takes about a kilobyte to solve.
const MOST_VARIABLES: usize = 4_000_000;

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
    let program = move || build(&owned, scale, false);
    let outcome = highs::solve(program, options.gap, options.threads, deadline)?;
    let calendar = outcome
        .values
        .map(|values| calendar_of(&values, &bookings.elements, unit.horizon()));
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
        check_size(self)?;
        let unit = self.model.unit();
        let owned = Owned::of(
            self,
            Pricing::new(unit, options.inspections),
            &Bookings::of(unit),
        );
        export::write(build(&owned, CostScale::UNSCALED, true)?, format)
    }
}

fn build(owned: &Owned, scale: CostScale, is_named: bool) -> Result<Program, SolveError> {
    let mut builder = Builder::new(owned, is_named);
    builder.add_calendar();
    for part in owned.adaptive.parts.iter() {
        flows::add_part(&mut builder, part);
    }
    builder.finish(scale)
}

fn check_size(adaptive: &AdaptiveModel) -> Result<(), SolveError> {
    let mut variables = 0;
    for part in adaptive.parts.iter() {
        for step in 0..adaptive.model.unit().horizon() {
            // A wait, a replacement, an inspection and the repairs.
            let moves = 3 + adaptive.model.unit().parts()[part.index].repairs.len();
            variables += moves * part.graph.reached_by(step).end;
        }
    }
    if variables > MOST_VARIABLES {
        return Err(SolveError::Unsuitable(format!(
            "the model would have over {MOST_VARIABLES} variables; lower the horizon or the number of parts"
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
