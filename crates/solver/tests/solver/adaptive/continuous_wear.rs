//! `gamma` and `normal` parts, whose wear no inspection undoes.

use opportune_deterioration::{FailureMode, LastObservation, State, WearLaw, WearProcess};
use opportune_model::{Event, Measurement, Model, Part, Plan, Record, Unit};
use opportune_solver::AdaptiveModel;

use super::support::{retiring, solved};

const PROCESS: WearProcess = WearProcess {
    states: 5,
    rate: 4.0,
    sigma: 3.0,
    failure_level: 100.0,
    exponent: 1.0,
};

fn lining() -> Part {
    let mut part = Part::new("lining", WearLaw::gamma(PROCESS).unwrap(), 1000.0);
    part.failure_cost = 10_000.0;
    part.inspect_cost = Some(10.0);
    part
}

fn alone(part: Part, horizon: usize) -> Model {
    Model::new(Unit::new(vec![part], retiring(horizon, 0.0)).unwrap())
}

#[test]
fn frequent_inspections_do_not_keep_a_part_young() {
    // It costs 4,060 if the wear is always seen for nothing, and 5,487 with no inspections.
    let cost = solved(&alone(lining(), 100), 0.0).unwrap().cost.total();
    assert!(4060.0 < cost && cost < 5487.0, "{cost}");
}

#[test]
fn a_new_gamma_part_fails_on_the_grid_as_its_law_says() {
    for exponent in [0.6, 1.0, 1.8] {
        let rate = 100.0 / 25_f64.powf(exponent);
        let process = WearProcess {
            rate,
            sigma: 0.75 * rate.sqrt() * 2.0,
            exponent,
            ..PROCESS
        };
        let mut part = lining();
        part.law = WearLaw::gamma(process).unwrap();
        part.failure = FailureMode::Hidden;
        for horizon in [20, 25, 30] {
            let model = alone(part.clone(), horizon);
            let on_grid = AdaptiveModel::new(&model)
                .unwrap()
                .cost_as_written(&Plan::default())
                .risk;
            let exact = 1.0 - part.law.survival(part.origin(), horizon)[horizon];
            assert!(
                (on_grid / part.failure_cost - exact).abs() < 0.002,
                "{on_grid} against {exact}"
            );
        }
    }
}

#[test]
fn a_measured_value_sets_the_wear_that_is_left() {
    for level in [76.0, 90.0, 96.0] {
        let mut part = lining();
        part.failure = FailureMode::Hidden;
        part.age = Some(21);
        let event = Event::Inspected(State::from_index(3));
        part.history.push(Record {
            steps_ago: 1,
            event,
        });
        part.measurements.push(Measurement::new(1, level));
        let adaptive = AdaptiveModel::new(&alone(part, 3)).unwrap();
        let on_grid = adaptive.cost_as_written(&Plan::default()).risk / 10_000.0;
        // Increments are stationary, so it is as a new part that fails at the wear that is left.
        let rest = WearLaw::gamma(WearProcess {
            failure_level: 100.0 - level,
            ..PROCESS
        })
        .unwrap();
        let exact = 1.0 - rest.survival(LastObservation::NEW, 4)[4];
        assert!((on_grid - exact).abs() < 0.002, "{on_grid} against {exact}");
    }
}
