//! The stored study files open whole. `commands/study.txt` runs each through the program.

use opportune_deterioration::WearLaw;
use opportune_policy::{age, inspection, stages, whatif};
use opportune_tables::{Study, read_study};

use crate::desk::Desk;

fn read(name: &str) -> Study {
    let desk = Desk::new();
    let (study, _) = read_study(&desk.path(&format!("studies/{name}.toml"))).unwrap();
    study
}

#[test]
fn age_studies_open_whole() {
    let Study::Age(study) = read("age") else {
        panic!("another kind of study");
    };
    assert_eq!(study.law, WearLaw::weibull(3.0, 12.0).unwrap());
    assert_eq!(study.replace_cost, 300.0);
    assert_eq!(study.failure_cost, 2000.0);
    assert_eq!(study.investment, 450.0);
    assert_eq!(study.discount_rate, 0.05);
    assert_eq!(study.resolution, age::Resolution::Steps(0.5));
    assert_eq!(study.extension, Some(age::Extension::new(5.0, 20.0)));
    assert_eq!(study.horizon, Some(30.0));
    assert_eq!(study.compare, [4.0, 9.0]);

    let Study::Age(study) = read("age-continuous") else {
        panic!("another kind of study");
    };
    assert_eq!(study.resolution, age::Resolution::Continuous);
    assert_eq!(study.discount_rate, 0.0);
    let WearLaw::Normal { process, .. } = study.law else {
        panic!("another law");
    };
    assert_eq!(process.rate, 10.0);
    assert_eq!(process.exponent, 0.5);
    assert_eq!(process.sigma, 6.0);
    assert_eq!(process.failure_level, 30.0);
}

#[test]
fn an_inspection_study_opens_whole() {
    let Study::Inspection(study) = read("inspection") else {
        panic!("another kind of study");
    };
    let matrix = [
        vec![0.875, 0.125, 0.0, 0.0],
        vec![0.0, 0.75, 0.25, 0.0],
        vec![0.0, 0.0, 0.75, 0.25],
        vec![0.0, 0.0, 0.0, 1.0],
    ];
    let part = &study.part;
    assert_eq!(part.wear, WearLaw::markov(&matrix).unwrap());
    assert_eq!(part.discount_rate, 0.01);
    assert_eq!(part.costs.inspect, 4.0);
    assert_eq!(part.costs.replace, [60.0, 65.0, 70.0, 120.0]);
    assert_eq!(part.costs.damage, 900.0);
    assert_eq!(part.costs.operating, [1.0, 2.0, 3.0]);
    assert_eq!(part.costs.downtime, 30.0);
    assert_eq!(part.failure, inspection::Detection::new(0.6, 0.2));
    assert_eq!(part.durations.inspect, 1);
    assert_eq!(part.durations.delay, [2, 2, 1, 1]);
    assert_eq!(part.durations.replace, [1, 1, 1, 2]);
    assert!(part.durations.wear_during_inspection);
    assert!(part.durations.wear_during_delay);
    assert_eq!(study.longest_interval, Some(30));
    assert!(!study.widen);

    let periodic = inspection::Practice::Periodic {
        interval: 4,
        repair_limit: 3,
    };
    let practices = [
        (
            "listed".to_owned(),
            inspection::Practice::Intervals(vec![5, 3]),
        ),
        ("periodic".to_owned(), periodic),
        ("yearly".to_owned(), inspection::Practice::Age(12)),
    ];
    assert_eq!(study.practices, practices);
    assert_eq!(study.forecast.policy, "periodic");
    assert_eq!(study.forecast.from, 2);
    assert_eq!(study.forecast.steps, 10);
}

#[test]
fn stages_studies_open_whole() {
    let Study::Stages(study) = read("stages") else {
        panic!("another kind of study");
    };
    assert_eq!(study.objective, stages::Objective::Cost);
    assert_eq!(study.rates, [0.01, 0.02, 0.03]);
    assert_eq!(study.poisson_rate, 0.001);
    let works = [
        study.inspect,
        study.minimal,
        study.major,
        study.repair,
        study.poisson,
    ];
    assert_eq!(works.map(|work| work.duration), [0.1, 0.5, 4.0, 20.0, 1.0]);
    assert_eq!(
        works.map(|work| work.cost),
        [150.0, 1500.0, 6000.0, 40000.0, 800.0]
    );
    assert_eq!(
        works.map(|work| work.downtime_cost),
        [1000.0, 1100.0, 1200.0, 2500.0, 2600.0]
    );
    assert_eq!(study.timing, stages::Timing::Exponential);
    assert_eq!(study.interval, Some(20.0));
    assert_eq!(study.inspection_rates, [0.02, 0.1]);
    assert_eq!(study.threshold.unwrap().minimal_from, Some(2));
    assert_eq!(study.threshold.unwrap().major_from, Some(3));
    assert_eq!(study.threshold_interval, Some(30.0));
    assert_eq!(study.accuracy, 0.0001);
    assert_eq!(study.iteration_limit, Some(50000));

    let Study::Stages(study) = read("availability") else {
        panic!("another kind of study");
    };
    assert_eq!(study.objective, stages::Objective::Availability);
    assert_eq!(study.timing, stages::Timing::Fixed);
    assert_eq!(study.rates, [0.025; 3]);
    assert_eq!(study.repair.duration, 100.0);
}

#[test]
fn a_whatif_study_opens_whole() {
    let Study::WhatIf(study) = read("whatif") else {
        panic!("another kind of study");
    };
    let inputs = study.inputs();
    assert_eq!(inputs.stage_lives, [5.0, 4.0, 3.0]);
    assert_eq!(inputs.conditions, [100.0, 70.0, 40.0, 0.0]);
    assert_eq!(inputs.condition, 80.0);
    assert_eq!(inputs.horizon, 8.0);
    assert_eq!(inputs.discount_rate, 0.06);
    assert_eq!(inputs.inflation_rate, 0.02);
    assert_eq!(inputs.inspection_rates, [0.5; 3]);
    assert_eq!(inputs.inspection_duration, 0.002);
    assert_eq!(inputs.inspection_cost, 500.0);
    assert_eq!(inputs.failure_duration, 0.2);
    assert_eq!(inputs.failure_cost, 90000.0);
    assert_eq!(inputs.tuning.method, whatif::Method::Secant);
    assert!(!inputs.tuning.extend);
    assert_eq!(inputs.tuning.tolerance, 1e-6);
    assert_eq!(inputs.tuning.max_iterations, 900);

    let [minor, major] = &inputs.repairs[..] else {
        panic!("there are two repairs");
    };
    assert_eq!([&minor.name, &major.name], ["minor", "major"]);
    assert_eq!([minor.duration, major.duration], [0.005, 0.08]);
    assert_eq!([minor.cost, major.cost], [2000.0, 9000.0]);
    assert_eq!(minor.choice, [0.0, 0.6, 0.2]);
    assert_eq!(major.choice, [0.0, 0.1, 0.5]);
    assert_eq!(minor.outcome, [0.5, 0.375, 0.125]);
    assert_eq!(major.outcome, [0.875, 0.125, 0.0]);

    let mut policies = inputs.policies.iter();
    let fewer = policies.find(|policy| policy.name == "fewer").unwrap();
    let goals = [
        ("minor".to_owned(), whatif::Goal::Frequency(0.05)),
        ("major".to_owned(), whatif::Goal::Factor(0.5)),
    ];
    assert_eq!(fewer.goals, goals);
    assert_eq!(fewer.inspection_rates, Some(vec![0.4, 0.5, 0.6]));
    assert_eq!(fewer.method, Some(whatif::Method::FalsePosition));
    assert_eq!(fewer.extend, Some(true));

    let [scenario] = &inputs.scenarios[..] else {
        panic!("there is one scenario");
    };
    assert_eq!(scenario.name, "refurbish");
    assert_eq!(scenario.delay, 3.0);
    assert_eq!(scenario.action, whatif::Action::Refurbish(85.0));
    assert_eq!(scenario.cost, 30000.0);
    assert_eq!(scenario.then, "fewer");
    assert_eq!(scenario.after_failure, Some(90.0));
}
