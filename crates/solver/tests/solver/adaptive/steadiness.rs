//! Staying close to an earlier adaptive plan.

use opportune_model::{Booking, Calendar, Model, ReferenceCalendar, Step, Unit};
use opportune_solver::{AdaptiveModel, AdaptivePlan};

use super::support::{options, retiring, three_parts};

const EARLIER_STOPS: [usize; 2] = [7, 27];

fn adaptive() -> AdaptiveModel {
    AdaptiveModel::new(&Model::new(
        Unit::new(three_parts(), retiring(36, 120.0)).unwrap(),
    ))
    .unwrap()
}

fn earlier(adaptive: &AdaptiveModel) -> AdaptivePlan {
    let calendar = Calendar::new(EARLIER_STOPS.map(|step| (Step(step), Booking::default())));
    adaptive
        .plan_for(&calendar, &Default::default(), &options(0.0))
        .unwrap()
}

fn near(
    earlier: &AdaptivePlan,
    frozen_steps: usize,
    change_cost: f64,
) -> opportune_solver::Options {
    let mut reference = ReferenceCalendar::default();
    reference.calendar = earlier.stops.clone();
    reference.next_actions = earlier.next_actions();
    reference.steps = 36;
    reference.frozen_steps = frozen_steps;
    reference.change_cost = change_cost;
    let mut options = options(0.0);
    options.reference_calendar = Some(reference);
    options
}

#[test]
fn frozen_steps_keep_their_stops_and_get_no_others() {
    let adaptive = adaptive();
    let free = adaptive.solve(&options(0.0), &|_| {}).unwrap();
    assert_ne!(free.calendar[0], Step(7));
    let plan = adaptive
        .solve(&near(&earlier(&adaptive), 12, 0.0), &|_| {})
        .unwrap();
    assert_eq!(plan.calendar[0], Step(7));
    assert!(plan.calendar[1] >= Step(12));
    assert!(
        free.cost.total() < plan.cost.total()
            && plan.cost.total() < earlier(&adaptive).cost.total()
    );
}

#[test]
fn a_change_is_made_only_where_it_saves_more_than_it_is_charged() {
    let adaptive = adaptive();
    let earlier = earlier(&adaptive);
    let kept = adaptive.solve(&near(&earlier, 0, 1000.0), &|_| {}).unwrap();
    assert_eq!(
        (&kept.stops, kept.next_actions()),
        (&earlier.stops, earlier.next_actions())
    );
    assert_eq!(kept.change_charge, 0.0);

    let options = near(&earlier, 0, 2.0);
    let changed = adaptive.solve(&options, &|_| {}).unwrap();
    let with_charge = changed.cost.total() + changed.change_charge;
    assert!(changed.change_charge > 0.0 && with_charge < earlier.cost.total());
    assert!(changed.gap() < 1e-8);
}
