//! The released items still do what they did, on problems whose answers are known in closed form.

use std::sync::atomic::AtomicUsize;

use opportune_deterioration::fit::{MAX_FITTED_STATES, Measurement, WearFit, WearOptions};
use opportune_deterioration::{
    Discount, FailureMode, Lifetime, MAX_STATES, Origin, Risk, State, WearLaw,
};
use opportune_model::{
    Action, ActionKind, Anchor, BrokenRule, End, Library, MAX_AGE, MAX_HORIZON, MAX_PARTS, Model,
    Part, Plan, Settings, Step, Unit,
};
use opportune_policy::{age, stages, standalone, whatif};
use opportune_report::{UnitPlan, Units};
use opportune_simulation::{Conduct, Sampling, Source, compare, price, simulate, sweep};
use opportune_solver::{Method, Options, SolveError, Status, solve, solve_adaptive};
use opportune_tables::{DateOrder, DecimalMark, Overrides, Severity, read_case_from};

use crate::desk::assert_close;

/// One stop at step 6 serves both parts, for `occasion_cost` + 5 + 3. Nothing else is as cheap.
fn two_fixed_lives(occasion_cost: f64) -> Unit {
    let mut settings = Settings::new(12, occasion_cost);
    settings.end = End::Stop;
    let parts = vec![
        Part::new("seal", WearLaw::fixed(6).unwrap(), 5.0),
        Part::new("belt", WearLaw::fixed(8).unwrap(), 3.0),
    ];
    Unit::new(parts, settings).unwrap()
}

fn one_stop() -> Plan {
    Plan::new([Action::replace(Step(6), 0), Action::replace(Step(6), 1)])
}

#[test]
fn no_limit_has_shrunk_and_no_name_has_changed() {
    let limits = [
        MAX_STATES,
        MAX_FITTED_STATES,
        MAX_AGE,
        MAX_HORIZON,
        MAX_PARTS,
    ];
    for (limit, released) in limits.into_iter().zip([200, 20, 100_000, 2000, 5000]) {
        assert!(limit >= released);
    }
    assert_eq!(whatif::CURRENT, "current");
    assert_eq!(whatif::DO_NOTHING, "do-nothing");
    let kinds = [ActionKind::Inspect, ActionKind::Replace];
    assert_eq!(kinds.map(ActionKind::name), ["inspect", "replace"]);
    assert!(kinds.is_sorted());
    let statuses = [
        Status::Optimal,
        Status::TimeLimit,
        Status::Interrupted,
        Status::Searched,
    ];
    assert_eq!(
        statuses.map(Status::name),
        ["optimal", "time_limit", "interrupted", "searched"]
    );
    assert_eq!(
        serde_json::json!([Severity::Error, Severity::Note]),
        serde_json::json!(["error", "note"])
    );
    assert_eq!("dmy".parse(), Ok(DateOrder::DayFirst));
    assert_eq!("comma".parse(), Ok(DecimalMark::Comma));
}

#[test]
fn wear_laws_give_their_chances() {
    let weibull = WearLaw::weibull(2.0, 10.0).unwrap();
    let survival = (-1.0_f64).exp();
    assert_close(weibull.survival(Origin::NEW, 10)[10], survival, 1e-12);
    let median = 10.0 * 2.0_f64.ln().sqrt();
    assert_close(Lifetime::new(&weibull).age_at(0.5), median, 1e-6);

    let mut risk = Risk::new(weibull, FailureMode::Hidden, Discount::NONE);
    risk.failure_cost = 500.0;
    let cost = risk.expected_costs(Origin::NEW, 10)[10];
    assert_close(cost, 500.0 * (1.0 - survival), 1e-9);

    let markov = WearLaw::markov(&[vec![0.5, 0.5], vec![0.0, 1.0]]).unwrap();
    assert_eq!(markov.transitions(State::NEW, 3)[[3, 0]], 0.125);
    assert_eq!(markov.failed().number(), 2);
    assert_eq!(WearLaw::weibull(-1.0, 1.0).unwrap_err().parameter, "shape");
    assert_close(Discount::from_rate(0.25).unwrap().factor(), 0.8, 1e-12);
}

#[test]
fn a_steady_rate_is_all_the_wear_over_all_the_time() {
    let mut readings = Vec::new();
    for (time, value) in [0.0, 1.0, 4.0, 5.5, 8.0].into_iter().enumerate() {
        readings.push(Measurement {
            asset: 0,
            time: time as f64,
            value,
        });
    }
    let fit = WearFit::new(&readings, &WearOptions::new(20.0)).unwrap();
    assert_close(fit.rate(1.0).value, 2.0, 1e-6);
}

#[test]
fn a_model_prices_a_plan_and_names_what_it_breaks() {
    let model = Model::with_library(two_fixed_lives(20.0), &Library::default());
    let evaluation = model.evaluate(&one_stop());
    assert_eq!(evaluation.cost.total(), 28.0);
    assert!(evaluation.violations.is_empty());
    assert_eq!(one_stop().stops(), [Step(6)]);

    let broken = model.evaluate(&Plan::default()).violations;
    assert!(matches!(
        broken[0].rule,
        BrokenRule::MaxLife { limit: 6 | 8, .. }
    ));
    assert_eq!(
        Anchor::new(one_stop(), 12, 7.0).charge(&Plan::default()),
        14.0
    );
}

#[test]
fn each_solver_finds_the_optimum() {
    let model = Model::new(two_fixed_lives(20.0));
    for method in [Method::Auto, Method::Highs] {
        let mut options = Options::default();
        options.method = method;
        let solution = solve(&model, &options).unwrap();
        assert_eq!(solution.status, Status::Optimal);
        assert_eq!(solution.plan, one_stop());
    }
    let adaptive = solve_adaptive(&model, &Options::default(), &|_| {}).unwrap();
    assert_close(adaptive.cost.total(), 28.0, 1e-9);
    assert_eq!(adaptive.calendar, [Step(6)]);

    let forbidden = Plan::new((0..12).map(|step| Action::replace(Step(step), 0)));
    let impossible = two_fixed_lives(20.0).with_commitments(Plan::default(), forbidden);
    let answer = solve(&Model::new(impossible), &Options::default());
    assert_eq!(answer, Err(SolveError::Infeasible));
}

#[test]
fn without_chance_a_simulation_gives_the_exact_cost() {
    let model = Model::new(two_fixed_lives(20.0));
    let plan = one_stop();
    let options = Options::default();
    let mut sampling = Sampling::default();
    sampling.runs = 10;
    for conduct in [Conduct::AsWritten(&plan), Conduct::ByRules(&plan)] {
        let simulation = simulate(&model, conduct, &sampling).unwrap();
        assert_eq!(simulation.totals, [28.0; 10]);
    }
    assert_eq!(price(&model, &plan).cost.total(), 28.0);

    let comparison = compare(
        &model,
        vec![one_stop()],
        &options,
        &sampling,
        false,
        &|_| {},
    )
    .unwrap();
    assert_eq!(comparison.plans[0].source, Source::User(0));
    assert_eq!(
        comparison.plans[comparison.optimum].price.cost.total(),
        28.0
    );

    let points = sweep(
        &[two_fixed_lives(50.0)],
        &plan,
        &options,
        &AtomicUsize::new(0),
    )
    .unwrap();
    assert_eq!(points[0].best.as_ref().unwrap().cost.total(), 58.0);
    assert_eq!(points[0].loss(), Some(0.0));
}

#[test]
fn the_studies_give_their_closed_forms() {
    // A part that does not wear runs to failure, at the failure's cost over the mean life.
    let mut study = age::Study::new(WearLaw::weibull(1.0, 10.0).unwrap(), 30.0, 100.0);
    study.resolution = age::Resolution::Continuous;
    let best = study.solve().unwrap().best;
    assert_eq!(best.age, None);
    assert_close(best.average_cost, 10.0, 1e-6);

    let mut study = stages::Study::new(vec![0.1, 0.05]);
    study.inspect.duration = 0.5;
    study.minimal.duration = 1.0;
    study.major.duration = 2.0;
    study.repair.duration = 10.0;
    let left_alone = study.solve().unwrap().run_to_failure;
    assert_close(left_alone.performance.availability, 0.75, 1e-9);

    let study = whatif::Inputs::new(vec![4.0, 3.0], 10.0).check().unwrap();
    assert_close(study.solve().policies[0].life, 7.0, 1e-9);

    let seal = Part::new("seal", WearLaw::fixed(5).unwrap(), 80.0);
    let advice = standalone::Site::new(20.0, 0.0).advise(&seal).unwrap();
    assert_eq!(advice.best.kind, standalone::Kind::Age);
    assert_close(advice.best.cost_per_step, 20.0, 1e-9);
}

#[test]
fn a_case_goes_from_text_to_a_report() {
    let files = [
        (
            "case.toml",
            "horizon = 10\noccasion_cost = 20\nend = 'stop'",
        ),
        (
            "components.csv",
            "component,model,life,replace_cost\nseal,fixed,5,80",
        ),
    ];
    let case = read_case_from("pump", &files, &Overrides::default()).unwrap();
    let model = Model::new(case.unit().clone());
    let solution = solve(&model, &Options::default()).unwrap();

    let mut units = Units::new(case.notes());
    units.add(&case, model.warnings(), None);
    let output = opportune_report::plan(&units, vec![UnitPlan::new(&case, &model, &solution)]);
    let summary: serde_json::Value = serde_json::from_str(&output.json()).unwrap();
    assert_eq!(summary["cost"]["total"], 100.0);
    assert!(output.csv().contains("\n5,seal,replace,"));
    assert!(output.files().iter().any(|(name, _)| name == "plan.csv"));

    let problems = read_case_from("pump", &files[1..], &Overrides::default()).unwrap_err();
    assert!(problems.error_count() > 0);
}
