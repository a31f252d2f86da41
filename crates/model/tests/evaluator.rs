//! The evaluator's rules, and how history sets the start.

use opportune_deterioration::{FailureMode, LastObservation, State, WearLaw};
use opportune_model::{
    Action, BrokenRule, CoefficientCache, End, Event, Model, Part, Plan, Record, Settings, Step,
    Unit,
};

fn gear(history: &[(usize, Event)]) -> Part {
    let mut part = Part::new("gear", WearLaw::stages(4, 12.0).unwrap(), 10.0);
    part.failure_cost = 200.0;
    part.inspect_cost = Some(1.0);
    part.strategy = Some(vec![4, 2, 0, 0]);
    part.history = history
        .iter()
        .map(|&(steps_ago, event)| Record { steps_ago, event })
        .collect();
    part
}

fn model(part: Part) -> Model {
    let mut settings = Settings::new(12, 30.0);
    settings.end = End::Stop;
    Model::new(Unit::new(vec![part], settings).unwrap())
}

fn plan(replacements: &[usize], inspections: &[usize]) -> Plan {
    let replacements = replacements
        .iter()
        .map(|&step| Action::replace(Step(step), 0));
    Plan::new(
        replacements.chain(
            inspections
                .iter()
                .map(|&step| Action::inspect(Step(step), 0)),
        ),
    )
}

fn broken(model: &Model, replacements: &[usize]) -> Vec<(usize, String)> {
    let violations = model.evaluate(&plan(replacements, &[])).violations;
    violations
        .iter()
        .map(|violation| (violation.step.0, format!("{:?}", violation.rule)))
        .collect()
}

fn found(number: usize) -> Event {
    Event::Inspected(State::from_number(number).unwrap())
}

#[test]
fn life_limits_count_from_the_last_replacement_and_reach_the_end() {
    let mut part = gear(&[(3, Event::Replaced)]);
    part.min_life = 4;
    part.max_life = Some(6);
    let model = model(part);
    assert_eq!(broken(&model, &[3, 9]), []);
    assert_eq!(
        broken(&model, &[4, 9]),
        [(4, "MaxLife { age: 7, limit: 6 }".into())]
    );
    assert_eq!(
        broken(&model, &[0, 6]),
        [(0, "MinLife { age: 3, limit: 4 }".into())]
    );
    assert_eq!(
        broken(&model, &[1, 5]),
        [(12, "MaxLife { age: 7, limit: 6 }".into())]
    );
}

#[test]
fn a_failed_or_overdue_part_is_replaced_at_once_with_a_warning() {
    let mut failed = gear(&[(2, Event::Replaced), (1, Event::Failed)]);
    failed.failure = FailureMode::Hidden;
    failed.min_life = 5;
    let mut overdue = gear(&[(20, Event::Replaced)]);
    overdue.max_life = Some(15);
    for model in [model(failed), model(overdue)] {
        assert_eq!(broken(&model, &[0]), []);
        assert_eq!(
            model.evaluate(&plan(&[1], &[])).violations[0].rule,
            BrokenRule::DueAtOnce
        );
        assert!(
            model.warnings()[0]
                .message
                .ends_with("replaced at the first chance")
        );
    }
}

fn cost_of_first_stop(record: (usize, Event)) -> f64 {
    model(gear(&[record]))
        .evaluate(&plan(&[0], &[]))
        .cost
        .occasion
}

#[test]
fn the_first_stop_is_free_when_the_unit_is_already_down() {
    assert_eq!(
        [
            (0, Event::Replaced),
            (0, Event::Failed),
            (1, Event::Failed),
            (0, found(2))
        ]
        .map(cost_of_first_stop),
        [0.0, 0.0, 30.0, 30.0]
    );
}

#[test]
fn the_last_event_sets_the_origin_in_any_row_order() {
    let worn = State::from_number(3).unwrap();
    assert_eq!(
        gear(&[(2, found(3)), (9, Event::Replaced), (5, found(2))]).origin(),
        LastObservation::seen(worn, 2, 9)
    );
    assert_eq!(
        gear(&[(2, Event::Replaced), (2, found(3))]).origin(),
        LastObservation::aged(2)
    );
    let mut aged = gear(&[(4, Event::Failed)]);
    aged.age = Some(1);
    assert_eq!(aged.origin(), LastObservation::aged(4));
}

#[test]
fn inspections_outside_the_estimate_are_paid_for_but_earn_nothing() {
    let model = model(gear(&[]));
    assert!(model.evaluate(&plan(&[8], &[4])).unvalued.is_empty());
    for inspections in [&[3][..], &[5, 6], &[8], &[10], &[0]] {
        let evaluation = model.evaluate(&plan(&[8], inspections));
        assert_eq!(evaluation.unvalued.len(), inspections.len());
        assert_eq!(
            (evaluation.cost.inspection, evaluation.cost.information),
            (inspections.len() as f64, 0.0)
        );
    }
}

fn warns(part: Part, words: &str) {
    let model = model(part);
    let warnings = [model.warnings(), model.plan_warnings(&Plan::default())].concat();
    assert!(
        warnings
            .iter()
            .any(|warning| warning.message.contains(words)),
        "{warnings:?}"
    );
}

fn changed(change: fn(&mut Part)) -> Part {
    let mut part = gear(&[]);
    change(&mut part);
    part
}

#[test]
fn doubtful_input_is_warned_of() {
    assert_eq!(model(gear(&[])).warnings(), []);
    warns(
        gear(&[(4, found(3)), (1, found(2))]),
        "found in state 2 after state 3",
    );
    warns(
        changed(|part| part.delay_gain = Some(99.0)),
        "pointless inspections",
    );
    warns(changed(|part| part.failure_cost = 1.0), "doesn't pay");
    warns(
        changed(|part| part.failure = FailureMode::Hidden),
        "leaves it to fail",
    );
    warns(
        changed(|part| part.law = WearLaw::weibull(3.0, 9.0).unwrap()),
        "no condition to observe",
    );
}

#[test]
fn a_unit_warns_as_its_model_does() {
    let mut parts = Vec::new();
    for failure_cost in [0.0, 20.0, 45.0, 70.0, 120.0, 2000.0] {
        for inspect_cost in [None, Some(0.1), Some(30.0)] {
            for failure in [FailureMode::Evident, FailureMode::Hidden] {
                let law = WearLaw::stages(5, 12.0).unwrap();
                let mut part = Part::new(format!("part {}", parts.len()), law, 40.0);
                part.failure_cost = failure_cost;
                part.inspect_cost = inspect_cost;
                part.failure = failure;
                parts.push(part);
            }
        }
    }
    for discount_rate in [0.0, 0.1] {
        let mut settings = Settings::new(12, 30.0);
        settings.discount_rate = discount_rate;
        let unit = Unit::new(parts.clone(), settings).unwrap();
        let warnings = unit.warnings(&CoefficientCache::default());
        assert!(!warnings.is_empty() && warnings.len() < parts.len());
        assert_eq!(warnings, Model::new(unit).warnings());
    }
}
