//! Parts that can fail more than once in a step: plans, the simulator and closed forms agree.

use opportune_deterioration::{WearLaw, WearProcess};
use opportune_model::{Action, End, Model, Part, Plan, Settings, Step, Unit};
use opportune_simulation::{Estimate, ExecutionPolicy, simulate};
use opportune_solver::{solve, solve_adaptive};

use crate::support::{options, runs};

fn part(name: &str, law: WearLaw, replace_cost: f64) -> Part {
    let mut part = Part::new(name, law, replace_cost);
    part.failure_cost = 1000.0;
    part
}

fn retiring(parts: Vec<Part>, horizon: usize) -> Model {
    let mut settings = Settings::new(horizon, 100.0);
    settings.end = End::Stop;
    Model::new(Unit::new(parts, settings).unwrap())
}

fn simulated(model: &Model, policy: ExecutionPolicy) -> Estimate {
    simulate(model, policy, &runs(4000)).unwrap().total
}

#[track_caller]
fn assert_within(share: f64, estimate: Estimate, printed: f64, law: &WearLaw) {
    let allowed = share * printed + 4.0 * estimate.standard_error;
    assert!(
        (estimate.mean - printed).abs() <= allowed,
        "{law:?}: {estimate:?} against {printed}"
    );
}

/// Laws with lives of about so many steps.
fn laws(life: f64) -> [WearLaw; 5] {
    let process = WearProcess {
        states: 4,
        rate: 100.0 / life,
        sigma: 35.0 / life.sqrt(),
        failure_level: 100.0,
        exponent: 1.0,
    };
    let laws = [
        WearLaw::weibull(0.7, life),
        WearLaw::weibull(3.0, life),
        WearLaw::stages(4, life),
        WearLaw::gamma(process),
        WearLaw::normal(process),
    ];
    laws.map(Result::unwrap)
}

#[test]
fn ten_years_of_constant_hazards_cost_the_same_at_any_step() {
    for steps_a_year in [1, 4, 12] {
        let lasting = |years: f64| WearLaw::weibull(1.0, years * steps_a_year as f64).unwrap();
        let parts = vec![
            part("sensor", lasting(0.5), 900.0),
            part("shaft", lasting(400.0), 900.0),
        ];
        let model = retiring(parts, 10 * steps_a_year);
        let dated = solve(&model, &options()).unwrap();
        let adaptive = solve_adaptive(&model, &options(), &|_| {}).unwrap();
        assert_eq!(dated.cost.total().round(), 20_025.0);
        assert_eq!(adaptive.cost.total().round(), 20_025.0);
        assert!((model.expected_failures(&dated.plan) - 20.025).abs() < 1e-3);
        assert!((adaptive.parts[0].failures - 20.0).abs() < 1e-3);

        let found = simulated(&model, ExecutionPolicy::Adaptive(&adaptive));
        assert_within(0.0, found, 20_025.0, &lasting(0.5));
        // The count is Poisson's, so its spread is drawn too.
        let spread = found.standard_error * 4000_f64.sqrt() / 1000.0;
        assert!((spread / 20.025_f64.sqrt() - 1.0).abs() < 0.05, "{spread}");
    }
}

#[test]
fn dates_cost_in_continuous_time_what_the_evaluator_says() {
    let plan = Plan::new([2, 3, 9].map(|step| Action::replace(Step(step), 0)));
    for law in [1e-4, 0.4, 3.0].into_iter().flat_map(laws) {
        let mut part = part("seal", law.clone(), 900.0);
        part.age = Some(1);
        let model = retiring(vec![part], 12);
        assert!(model.coefficients(0).risk().renews_in_mid_step());
        let found = simulated(&model, ExecutionPolicy::AsWritten(&plan));
        assert_within(0.001, found, model.evaluate(&plan).cost.total(), &law);
    }
}

/// The graph counts a part as new at the end of the step, and charges for its head start instead.
#[test]
fn rules_cost_in_continuous_time_about_what_the_graphs_say() {
    // The charge is roughest for a part that is worth replacing at every step.
    for (life, share) in [(0.4, 0.005), (1.5, 0.04), (4.0, 0.01), (10.0, 0.01)] {
        let replace_costs = [30.0, 300.0, 2000.0].into_iter();
        for (law, replace_cost) in replace_costs.flat_map(|cost| laws(life).map(|law| (law, cost)))
        {
            let mut part = part("seal", law.clone(), replace_cost);
            part.inspect_cost = Some(5.0);
            let model = retiring(vec![part], 24);
            let plan = solve_adaptive(&model, &options(), &|_| {}).unwrap();
            let found = simulated(&model, ExecutionPolicy::Adaptive(&plan));
            assert_within(share, found, plan.cost.total(), &law);
        }
    }
}
