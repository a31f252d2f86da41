//! Re-planning on the adaptive model.

use opportune_deterioration::{FailureMode, State};
use opportune_model::{
    Action, ActionKind, Budget, Calendar, CalendarEntry, Event, Plan, Record, Step, Unit,
};
use opportune_simulation::{Cause, Review, Revision, Steadiness, revise};
use opportune_solver::AdaptivePlan;

use crate::cases::{bearings, on_all_parts, rebuilt, with_parts, with_site};
use crate::support::{adaptive_model, assert_same_cost, options};

const WORST: usize = 4;

/// A unit and its previous plan, at a start that may have moved on.
#[derive(Clone)]
struct Desk {
    unit: Unit,
    plan: AdaptivePlan,
    moved_by: usize,
    results: Vec<(usize, Record)>,
}

impl Desk {
    fn new(unit: Unit) -> Self {
        let plan = adaptive_model(&unit).solve(&options(), &|_| {}).unwrap();
        Self::with_plan(unit, plan)
    }

    fn with_plan(unit: Unit, plan: AdaptivePlan) -> Self {
        Self {
            unit,
            plan,
            moved_by: 0,
            results: Vec::new(),
        }
    }

    fn wait(&mut self, steps: usize) {
        self.moved_by += steps;
        self.unit = with_parts(&self.unit, |part| {
            part.history
                .iter_mut()
                .for_each(|record| record.steps_ago += steps);
        });
    }

    fn record(&mut self, part: usize, event: Event) {
        let record = Record {
            steps_ago: 0,
            event,
        };
        let mut parts = self.unit.parts().to_vec();
        parts[part].history.push(record);
        self.unit = rebuilt(&self.unit, parts, self.unit.site().clone());
        self.results.push((part, record));
    }

    fn find(&mut self, part: usize, state: usize) {
        self.record(part, Event::Inspected(State::from_index(state - 1)));
    }

    fn review_of(&self, work: &Plan) -> Review {
        let start = -(self.moved_by as i64);
        let actions = work.actions().iter();
        let work: Vec<_> = actions
            .map(|action| (start + action.step.0 as i64, action.part, action.kind))
            .collect();
        let steps = start..start + self.unit.horizon() as i64;
        Review::new(&self.unit, &work, steps, &self.results)
    }

    fn calendar(&self) -> Calendar {
        Calendar::new(self.plan.stops.stops().filter_map(|(step, booking)| {
            Some((Step(step.0.checked_sub(self.moved_by)?), booking.clone()))
        }))
    }

    fn revise_from(
        &self,
        work: &Plan,
        calendar: Option<&Calendar>,
        steady: Steadiness,
    ) -> Revision {
        let review = self.review_of(work);
        revise(
            &adaptive_model(&self.unit),
            &review,
            calendar,
            steady,
            &options(),
            &|_| {},
        )
        .unwrap()
    }

    fn revise(&self, steadiness: Steadiness) -> Revision {
        self.revise_from(
            &self.plan.listed_course(),
            Some(&self.calendar()),
            steadiness,
        )
    }

    fn stands(&self) -> bool {
        let review = self.review_of(&self.plan.listed_course());
        let adaptive = adaptive_model(&self.unit);
        let has_moved = self.moved_by > 0;
        review
            .standing_plan(&adaptive, &self.calendar(), &options(), has_moved)
            .is_some()
    }
}

fn steadiness(freeze: usize, change_cost: f64) -> Steadiness {
    let mut steadiness = Steadiness::default();
    steadiness.freeze = freeze;
    steadiness.change_cost = change_cost;
    steadiness
}

fn stops_before(calendar: &Calendar, step: usize) -> Vec<Step> {
    calendar
        .steps()
        .into_iter()
        .filter(|stop| stop.0 < step)
        .collect()
}

#[test]
fn with_no_news_nothing_changes_and_the_plan_stands() {
    let mut desk = Desk::new(bearings(4, 48));
    for steady in [
        Steadiness::default(),
        steadiness(3, 0.0),
        steadiness(0, 500.0),
    ] {
        let revision = desk.revise(steady);
        assert_eq!(revision.changes, []);
        assert_eq!(revision.plan.stops, desk.plan.stops);
        assert_same_cost(
            revision.previous.unwrap().cost.total(),
            desk.plan.cost.total(),
        );
    }
    assert!(desk.stands());
    let mut dearer = desk.clone();
    dearer.unit = with_parts(&desk.unit, |part| part.failure_cost *= 10.0);
    assert!(!dearer.stands());
    desk.find(0, 2);
    assert!(!desk.stands());
}

/// Records a round of inspections that finds the fourth part in its worst state, and plans again
/// each month until that is replaced. Gives what the rule said, which it may not be later than.
fn replan_until_replaced(mut desk: Desk) -> Action {
    for (part, state) in [1, 2, 2, WORST, 1, 2, 3, 1].into_iter().enumerate() {
        desk.find(part, state);
    }
    let mut revision = desk.revise(Steadiness::default());
    let said = revision.rules[3].said.unwrap();
    assert_eq!(said.kind, ActionKind::Replace);
    let mut steps_left = said.step.0;
    while revision.plan.parts[3].first != Some(Action::replace(Step(0), 3)) {
        assert!(
            steps_left > 0,
            "put off to {:?}",
            revision.plan.parts[3].first
        );
        steps_left -= 1;
        desk = Desk::with_plan(desk.unit, revision.plan);
        desk.wait(1);
        revision = desk.revise(Steadiness::default());
    }
    said
}

#[test]
fn a_part_in_its_worst_state_is_replaced_when_the_rule_said() {
    let mut desk = Desk::new(bearings(8, 120));
    replan_until_replaced(desk.clone());

    // At a planned inspection, the rule that is rebuilt is the one that was printed.
    let inspection = desk.plan.parts[3].first.unwrap();
    assert_eq!(inspection.kind, ActionKind::Inspect);
    let found = Some(State::from_index(WORST - 1));
    let printed = desk.plan.parts[3].next(inspection.step, found, 0).unwrap();
    desk.wait(inspection.step.0);
    assert_eq!(
        inspection.step.0 + replan_until_replaced(desk).step.0,
        printed.step.0
    );
}

#[test]
fn a_replacement_that_waits_for_a_stop_is_not_put_off_by_replanning_each_month() {
    // Failures are cheap enough for a worn part to wait for the next stop.
    let unit = with_parts(&bearings(8, 60), |part| part.failure_cost = 20_000.0);
    let mut desk = Desk::new(unit);
    let stop = desk.plan.calendar[0].0;
    desk.wait(stop - 4);
    desk.find(3, WORST);
    for steps_left in (0..=4).rev() {
        let revision = desk.revise(Steadiness::default());
        let next = revision.plan.parts[3].first.unwrap();
        assert!(
            next.kind == ActionKind::Replace && next.step.0 <= steps_left,
            "{next:?}"
        );
        if next.step == Step(0) {
            break;
        }
        desk = Desk::with_plan(desk.unit, revision.plan);
        desk.wait(1);
    }
}

#[test]
fn a_rule_is_left_only_for_a_saving_that_is_told() {
    let start = Desk::new(bearings(4, 48));
    let mut departures = 0;
    for states in [[1, 1, 1, 1], [2, 2, 2, 2], [3, 3, 3, 2], [4, 1, 2, 3]] {
        let mut desk = start.clone();
        let inspection = desk.plan.parts[0].first.unwrap().step;
        desk.wait(inspection.0);
        for (part, state) in states.into_iter().enumerate() {
            desk.find(part, state);
        }
        let revision = desk.revise(Steadiness::default());
        let cost = revision.plan.cost.total();
        let by_keeping = revision.previous.unwrap().cost.total() - cost;
        assert!(by_keeping >= -1e-9 * cost && revision.plan.gap() <= 0.001 + 1e-8);
        assert_eq!(revision.rules.len(), 4);
        for check in revision.rules {
            assert_eq!(check.planned, revision.plan.parts[check.part].first);
            assert_eq!(check.is_followed(), check.saving.is_none());
            if let Some(saving) = check.saving {
                assert!(
                    0.0 < saving && saving <= by_keeping,
                    "{saving} of {by_keeping}"
                );
                departures += 1;
            }
        }
        let is_news = |cause| matches!(cause, Cause::Result(_) | Cause::Horizon);
        assert!(revision.changes.iter().all(|change| is_news(change.cause)));
    }
    assert!(departures > 0);
}

#[test]
fn freezing_and_charging_hold_stops_that_news_would_move() {
    let mut desk = Desk::new(bearings(4, 48));
    let frozen = desk.plan.calendar[0].0 + 1;
    desk.find(0, WORST);
    desk.find(1, WORST);
    let previous = stops_before(&desk.plan.stops, frozen);
    let free = desk.revise(Steadiness::default());
    assert_ne!(stops_before(&free.plan.stops, frozen), previous);

    let held = desk.revise(steadiness(frozen, 0.0));
    assert_eq!(stops_before(&held.plan.stops, frozen), previous);
    assert_eq!((held.forced_work, held.forced_stops), (vec![], vec![]));
    for part in [2, 3] {
        assert_eq!(held.plan.parts[part].first, desk.plan.parts[part].first);
    }
    // The parts with news are not held.
    assert_eq!(held.plan.parts[0].first.unwrap().kind, ActionKind::Replace);

    let charged = desk.revise(steadiness(0, 1e6));
    assert_eq!(charged.plan.stops, desk.plan.stops);
    assert!(charged.rules.iter().all(|check| check.is_followed()));
    assert!(charged.plan.cost.total() > free.plan.cost.total());
}

#[test]
fn frozen_work_gives_way_to_the_rules_and_that_is_told() {
    let unit = with_parts(&bearings(3, 36), |part| part.failure = FailureMode::Hidden);
    let mut desk = Desk::new(unit.clone());
    let overhaul = on_all_parts(&unit, Action::replace, &[2]);
    let dated = Plan::new(overhaul.clone());
    let revision = desk.revise_from(&dated, None, steadiness(4, 0.0));
    assert_eq!(revision.plan.next_actions(), dated);
    assert_eq!(revision.previous_stops.steps(), [Step(2)]);

    let mut closure = CalendarEntry::new(2..3);
    closure.is_closed = true;
    let closed = with_site(&unit, |site| site.calendar.push(closure));
    let poor = with_site(&unit, |site| site.budgets.push(Budget::new(0..4, 5000.0)));
    for changed in [closed, poor] {
        desk.unit = changed;
        let revision = desk.revise_from(&dated, None, steadiness(4, 0.0));
        assert_eq!(revision.forced_work, overhaul);
        assert_eq!(revision.forced_stops, [Step(2)]);
    }
}
