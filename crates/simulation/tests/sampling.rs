//! Simulated costs against the evaluator and against closed forms.

use opportune_deterioration::{FailureMode, State, WearLaw, WearProcess};
use opportune_model::{
    Action, Budget, CalendarEntry, End, Event, Group, Model, Part, Plan, Record, Settings, Site,
    Step, Unit,
};
use opportune_simulation::{
    Breach, Estimate, ExecutionPolicy, Sampling, Simulation, Source, compare, simulate,
    simulate_long_run,
};
use opportune_solver::{Options, solve};

fn laws() -> Vec<WearLaw> {
    let steady = WearProcess {
        states: 5,
        rate: 8.0,
        sigma: 9.0,
        failure_level: 100.0,
        exponent: 1.0,
    };
    let slowing = WearProcess {
        rate: 25.0,
        sigma: 7.0,
        exponent: 0.5,
        ..steady
    };
    let matrix = [
        vec![0.8, 0.15, 0.05],
        vec![0.0, 0.75, 0.25],
        vec![0.0, 0.0, 1.0],
    ];
    let laws = [
        WearLaw::fixed(15),
        WearLaw::weibull(2.5, 12.0),
        WearLaw::stages(5, 14.0),
        WearLaw::markov(&matrix),
        WearLaw::gamma(steady),
        WearLaw::normal(slowing),
    ];
    laws.into_iter().map(Result::unwrap).collect()
}

fn part(law: WearLaw, failure: FailureMode) -> Part {
    let found = Event::Inspected(State::from_index(usize::from(law.has_condition())));
    let mut part = Part::new("part", law, 30.0);
    (
        part.failure,
        part.failure_cost,
        part.downtime_cost,
        part.operating_cost,
    ) = (failure, 300.0, 25.0, 2.0);
    part.inspect_cost = Some(1.0);
    part.history = vec![
        Record {
            steps_ago: 5,
            event: Event::Replaced,
        },
        Record {
            steps_ago: 2,
            event: found,
        },
    ];
    part
}

fn model(part: Part, horizon: usize, occasion_cost: f64, end: End) -> Model {
    let mut settings = Settings::new(horizon, occasion_cost);
    (settings.end, settings.discount_rate) = (end, 0.02);
    Model::new(Unit::new(vec![part], settings).unwrap())
}

fn replacing(steps: &[usize]) -> Vec<Action> {
    steps
        .iter()
        .map(|&step| Action::replace(Step(step), 0))
        .collect()
}

fn runs(runs: usize) -> Sampling {
    let mut sampling = Sampling::default();
    sampling.runs = runs;
    sampling
}

#[track_caller]
fn assert_agrees(estimate: Estimate, exact: f64, case: impl std::fmt::Debug) {
    assert!(
        (estimate.mean - exact).abs() <= 4.0 * estimate.standard_error + 1e-9,
        "{case:?}: {estimate:?} against {exact}"
    );
    assert!(
        estimate.standard_error < 0.01 * exact,
        "{case:?}: {estimate:?} is too rough to show anything"
    );
}

#[test]
fn without_inspections_the_mean_is_the_evaluators_cost() {
    let plan = Plan::new(replacing(&[8, 22]));
    for law in laws() {
        for (failure, end) in [FailureMode::Evident, FailureMode::Hidden]
            .into_iter()
            .flat_map(|mode| [(mode, End::Stop), (mode, End::Continue)])
        {
            let model = model(part(law.clone(), failure), 30, 20.0, end);
            for policy in [
                ExecutionPolicy::AsWritten(&plan),
                ExecutionPolicy::ByRules(&plan),
            ] {
                let simulation = simulate(&model, policy, &runs(40_000)).unwrap();
                assert_agrees(
                    simulation.total,
                    model.evaluate(&plan).cost.total(),
                    (&law, failure, end),
                );
                assert!((simulation.failures[0] - model.expected_failures(&plan)).abs() < 0.03);
            }
        }
    }
}

#[test]
fn a_part_known_to_have_failed_costs_what_the_evaluator_says() {
    for failure in [FailureMode::Evident, FailureMode::Hidden] {
        let mut part = part(laws().remove(2), failure);
        part.history.push(Record {
            steps_ago: 1,
            event: Event::Inspected(part.law.failed()),
        });
        let (model, plan) = (
            model(part, 12, 20.0, End::Continue),
            Plan::new(replacing(&[3])),
        );
        assert_agrees(
            simulate(&model, ExecutionPolicy::AsWritten(&plan), &runs(40_000))
                .unwrap()
                .total,
            model.evaluate(&plan).cost.total(),
            failure,
        );
    }
}

/// The estimate is exact when no stop is left out and no later date is kept.
#[test]
fn reacting_to_an_inspection_at_the_end_gives_the_information_cost() {
    for law in laws().into_iter().filter(WearLaw::has_condition) {
        for failure in [FailureMode::Evident, FailureMode::Hidden] {
            let mut part = part(law.clone(), failure);
            part.strategy = Some((1..=law.states()).rev().map(|wait| 2 * wait).collect());
            let (model, plan) = (
                model(part, 8, 0.0, End::Continue),
                Plan::new([Action::inspect(Step(6), 0)]),
            );
            let evaluation = model.evaluate(&plan);
            assert!(evaluation.unvalued.is_empty());
            assert_agrees(
                simulate(&model, ExecutionPolicy::ByRules(&plan), &runs(100_000))
                    .unwrap()
                    .total,
                evaluation.cost.total(),
                (&law, failure),
            );
        }
    }
}

#[test]
fn a_moved_replacement_pays_for_its_stop_and_keeps_the_life_limit() {
    let never_wears = WearLaw::markov(&[vec![1.0, 0.0], vec![0.0, 1.0]]).unwrap();
    let mut part = Part::new("part", never_wears, 30.0);
    (part.inspect_cost, part.strategy, part.max_life) = (Some(1.0), Some(vec![1, 0]), Some(6));
    let plan = Plan::new(
        replacing(&[6, 12])
            .into_iter()
            .chain([Action::inspect(Step(2), 0)]),
    );
    let simulation = simulate(
        &model(part, 14, 20.0, End::Stop),
        ExecutionPolicy::ByRules(&plan),
        &runs(2),
    )
    .unwrap();
    let spending: Vec<_> = simulation
        .work_by_step
        .into_iter()
        .enumerate()
        .filter(|&(_, amount)| amount > 0.0)
        .collect();
    assert_eq!(spending, [(2, 1.0), (3, 50.0), (9, 50.0), (12, 50.0)]);
}

#[test]
fn the_long_run_cost_of_a_repeating_plan_is_its_cost_per_cycle() {
    let model = Model::new(
        Unit::new(
            vec![part(laws().remove(1), FailureMode::Evident)],
            Settings::new(8, 20.0),
        )
        .unwrap(),
    );
    let long_run = simulate_long_run(
        &model,
        ExecutionPolicy::AsWritten(&Plan::new(replacing(&[0]))),
        400_000,
        &runs(2),
    )
    .unwrap();
    assert_eq!(long_run.steps, 400_000);
    assert_agrees(
        long_run.total,
        (50.0 + model.coefficients(0).when_new().risk(8)) / 8.0,
        "block replacement",
    );
}

#[test]
fn replanning_one_part_is_age_replacement() {
    let model = Model::new(
        Unit::new(
            vec![part(laws().remove(1), FailureMode::Evident)],
            Settings::new(20, 20.0),
        )
        .unwrap(),
    );
    let options = Options::default();
    let plan = solve(&model, &options).unwrap().plan;
    let long_run = simulate_long_run(
        &model,
        ExecutionPolicy::Replanning(&plan, &options),
        200_000,
        &runs(2),
    )
    .unwrap();

    let age = model.coefficients(0).long_run().age;
    let working = |age: usize| (-(age as f64 / 12.0).powf(2.5)).exp();
    let per_step = 2.0
        + (50.0 * working(age) + 300.0 * (1.0 - working(age))) / (0..age).map(working).sum::<f64>();
    assert_agrees(long_run.total, per_step, age);
}

#[test]
fn the_usual_practices_are_what_their_names_say() {
    let fixed = |name: &str, life, age| {
        let mut part = Part::new(name, WearLaw::fixed(life).unwrap(), 1.0);
        part.age = Some(age);
        part
    };
    let parts = vec![
        fixed("seal", 4, 1),
        fixed("belt", 5, 0),
        part(laws().remove(1), FailureMode::Evident),
    ];
    let mut settings = Settings::new(12, 20.0);
    settings.end = End::Stop;
    let model = Model::new(Unit::new(parts, settings).unwrap());
    let comparison = compare(
        &model,
        Vec::new(),
        &Options::default(),
        &runs(2),
        false,
        &|_| {},
    )
    .unwrap();
    let steps = |source: Source, part: usize| {
        let plan = &comparison
            .plans
            .iter()
            .find(|plan| plan.source == source)
            .unwrap()
            .plan;
        plan.actions()
            .iter()
            .filter(|action| action.part == part)
            .map(|action| action.step.0)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        [0, 1, 2].map(|part| steps(Source::RunToFailure, part)),
        [vec![3, 7, 11], vec![5, 10], vec![]]
    );
    assert_eq!(
        [0, 1, 2].map(|part| steps(Source::OwnIntervals, part)),
        [vec![3, 7, 11], vec![5, 10], vec![0, 5, 10]]
    );
    assert_eq!(steps(Source::Overhaul(4), 1), [0, 4, 8]);
    let optimum = comparison.plans[comparison.optimum].price.cost.total();
    let mut dated = comparison
        .plans
        .iter()
        .filter(|plan| !matches!(plan.source, Source::Adaptive(_)));
    assert!(
        dated.all(|plan| plan.price.violations.is_empty() && plan.price.cost.total() >= optimum)
    );
}

/// Two parts that never wear. The first is inspected at step 1, and then replaced 3 steps later.
fn pair_on_site(change: impl FnOnce(&mut Site, &mut [Part])) -> Simulation {
    let never_wears = WearLaw::markov(&[vec![1.0, 0.0], vec![0.0, 1.0]]).unwrap();
    let mut parts = vec![
        Part::new("first", never_wears.clone(), 30.0),
        Part::new("second", never_wears, 7.0),
    ];
    (parts[0].inspect_cost, parts[0].strategy) = (Some(1.0), Some(vec![3, 0]));
    let mut site = Site::default();
    change(&mut site, &mut parts);
    let model = Model::new(Unit::on_site(parts, Settings::new(8, 20.0), site.into()).unwrap());
    let plan = Plan::new([Action::inspect(Step(1), 0), Action::replace(Step(2), 0)]);
    simulate(&model, ExecutionPolicy::ByRules(&plan), &runs(2)).unwrap()
}

#[test]
fn reactions_keep_closed_steps_and_requires_and_pay_the_sites_costs() {
    let simulation = pair_on_site(|site, parts| {
        site.calendar = vec![CalendarEntry::new(4..6), CalendarEntry::new(3..4)];
        (site.calendar[0].is_closed, site.calendar[1].occasion_cost) = (true, Some(2.0));
        site.groups.push(Group::new("both", 100.0));
        (
            parts[0].group,
            parts[1].group,
            parts[0].requires,
            parts[0].inspection_needs_stop,
        ) = (Some(0), Some(0), vec![1], true);
    });
    assert_eq!(
        simulation.work_by_step,
        [0.0, 21.0, 0.0, 139.0, 0.0, 0.0, 0.0, 0.0]
    );
    assert_eq!(simulation.broken_rules, []);
}

#[test]
fn reactions_that_break_hours_budgets_or_a_least_life_are_counted() {
    let simulation = pair_on_site(|site, parts| {
        (site.hours, parts[0].hours, parts[0].min_life) = (Some(1.0), 2.0, 5);
        site.budgets = vec![Budget::new(0..4, 51.0), Budget::new(4..8, 49.0)];
    });
    assert_eq!(
        simulation.broken_rules,
        [
            (Breach::Hours, 1.0),
            (Breach::Budget(1), 1.0),
            (Breach::MinLife, 1.0)
        ]
    );
}

#[test]
fn replanning_keeps_to_what_is_left_of_a_budget() {
    let mut site = Site::default();
    site.budgets.push(Budget::new(0..20, 60.0));
    let unit = Unit::on_site(
        vec![part(laws().remove(1), FailureMode::Evident)],
        Settings::new(20, 20.0),
        site.into(),
    )
    .unwrap();
    let (model, options) = (Model::new(unit), Options::default());
    let plan = solve(&model, &options).unwrap().plan;
    let simulation = simulate(
        &model,
        ExecutionPolicy::Replanning(&plan, &options),
        &runs(40),
    )
    .unwrap();
    assert!(
        simulation.broken_rules.is_empty()
            && simulation.stops > 0.5
            && simulation.failures[0] > 0.5,
        "{simulation:?}"
    );
}
