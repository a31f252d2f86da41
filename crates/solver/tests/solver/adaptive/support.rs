//! What the tests share.

use std::ops::RangeInclusive;
use std::time::Duration;

use opportune_deterioration::{State, WearLaw};
use opportune_model::{
    ActionKind, Booking, Calendar, End, Event, Model, Part, Record, Settings, Step, Unit,
};
use opportune_solver::{AdaptiveModel, AdaptivePlan, Options, SolveError, solve, solve_adaptive};
use proptest::prelude::*;

use crate::strategies::{rules, units};

/// Units under site rules of every kind.
pub(crate) fn with_limits(
    parts: RangeInclusive<usize>,
    horizon: RangeInclusive<usize>,
) -> impl Strategy<Value = Unit> {
    units::unit(parts, horizon).prop_flat_map(rules::on_site)
}

/// The same with no crew hours and no budgets.
pub(crate) fn without_limits(
    parts: RangeInclusive<usize>,
    horizon: RangeInclusive<usize>,
) -> impl Strategy<Value = Unit> {
    with_limits(parts, horizon).prop_map(|unit| {
        let mut site = unit.site().clone();
        site.budgets.clear();
        let mut parts = unit.parts().to_vec();
        for part in &mut parts {
            part.hours = 0.0;
        }
        let free = Unit::on_site(parts, unit.settings().clone(), site.into()).unwrap();
        free.with_commitments(unit.fixed().clone(), unit.forbidden().clone())
    })
}

pub(crate) fn options(gap: f64) -> Options {
    let mut options = Options::default();
    options.gap = gap;
    options.time_limit = Duration::from_secs(600);
    options
}

pub(crate) fn solved(model: &Model, gap: f64) -> Result<AdaptivePlan, SolveError> {
    solve_adaptive(model, &options(gap), &|_| {})
}

/// The plan, or `None` if the rules conflict, as they then must for dated plans too. A fixed
/// inspection can also find a failure that the rules don't let anyone mend.
pub(crate) fn feasible(adaptive: &AdaptiveModel, gap: f64) -> Option<AdaptivePlan> {
    let model = adaptive.model();
    match adaptive.solve(&options(gap), &|_| {}) {
        Err(SolveError::Infeasible | SolveError::Unsuitable(_))
            if model.unit().beyond_dates(false).is_some() =>
        {
            None
        }
        Err(SolveError::Infeasible) => {
            assert_eq!(
                solve(model, &options(1.0)).err(),
                Some(SolveError::Infeasible)
            );
            None
        }
        Err(SolveError::Unsuitable(_)) if has_fixed_inspection(model.unit()) => None,
        outcome => Some(outcome.unwrap()),
    }
}

pub(crate) fn graphs_of(unit: &Unit) -> AdaptiveModel {
    AdaptiveModel::new(&Model::new(unit.clone())).unwrap()
}

/// Whether a step can hold several failures of this part, which the graphs only approximate.
pub(crate) fn renews_in_mid_step(model: &Model, part: usize) -> bool {
    model.coefficients(part).risk().renews_in_mid_step()
}

/// `unit` with a matrix for the law of each such part, so that a step holds one failure at most.
pub(crate) fn by_whole_steps(unit: Unit) -> Unit {
    let model = Model::new(unit.clone());
    let mut parts = unit.parts().to_vec();
    for (index, part) in parts.iter_mut().enumerate() {
        if renews_in_mid_step(&model, index) {
            let states = (0..part.law.states()).map(State::from_index);
            let rows = states.map(|state| part.law.transitions(state, 1).row(1).to_vec());
            part.law = WearLaw::markov(&rows.collect::<Vec<_>>()).unwrap();
        }
    }
    Unit::on_site(parts, unit.settings().clone(), unit.site().clone().into()).unwrap()
}

pub(crate) fn has_fixed_inspection(unit: &Unit) -> bool {
    unit.fixed()
        .actions()
        .iter()
        .any(|action| action.kind == ActionKind::Inspect)
}

/// The size of a unit's costs, against which rounding is measured.
pub(crate) fn scale(unit: &Unit) -> f64 {
    let parts = unit
        .parts()
        .iter()
        .map(|part| part.replace_cost + part.failure_cost);
    parts.sum::<f64>() + unit.settings().occasion_cost
}

/// Every calendar whose open steps each have no stop, or one of these `bookings`.
pub(crate) fn every_calendar(unit: &Unit, bookings: &[Booking]) -> Vec<Calendar> {
    let mut calendars = vec![Calendar::default()];
    for step in (0..unit.horizon())
        .map(Step)
        .filter(|&step| !unit.is_closed(step))
    {
        for calendar in calendars.clone() {
            for booking in bookings {
                calendars.push(calendar.clone().with(step, Some(booking.clone())));
            }
        }
    }
    calendars
}

/// An inspected `stages` part that was found in this `state` two steps ago.
pub(crate) fn inspected(name: &str, life: f64, replace_cost: f64, state: usize) -> Part {
    let mut part = Part::new(name, WearLaw::stages(5, life).unwrap(), replace_cost);
    part.failure_cost = 12.0 * replace_cost;
    part.inspect_cost = Some(0.06 * replace_cost);
    let event = Event::Inspected(State::from_number(state).unwrap());
    part.history.push(Record {
        steps_ago: 2,
        event,
    });
    part
}

pub(crate) fn retiring(horizon: usize, occasion_cost: f64) -> Settings {
    let mut settings = Settings::new(horizon, occasion_cost);
    settings.end = End::Stop;
    settings
}

/// Three inspected parts over 36 steps, which stop about three times.
pub(crate) fn three_parts() -> Vec<Part> {
    vec![
        inspected("gear", 30.0, 60.0, 2),
        inspected("shaft", 24.0, 45.0, 3),
        inspected("seal", 18.0, 30.0, 1),
    ]
}
