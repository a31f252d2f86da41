//! Wear laws from records.

use opportune::deterioration::fit::WearOptions;
use opportune::tables::{LifetimeColumns, Scale, SeriesColumns};
use opportune::{FitRequest, NoFit, fit_lifetimes, fit_states, fit_wear};

use crate::cases::{Folder, assert_close, refusal};

fn series() -> SeriesColumns {
    let mut columns = SeriesColumns::default();
    columns.id = "id".into();
    columns.time = Some("time".into());
    columns
}

#[test]
fn a_weibull_scale_solves_its_likelihood_equation_in_steps() {
    let folder = Folder::empty();
    let table = folder.write(
        "main bearing.csv",
        "time,event\n31,1\n44,1\n52,1\n58,1\n60,0",
    );
    let mut request = FitRequest::default();
    request.time_unit = Some("month".parse().unwrap());
    request.step = Some("year".parse().unwrap());
    let fit = fit_lifetimes(table, &LifetimeColumns::default(), &request).unwrap();
    assert_eq!(fit.part.name, "main bearing");

    // scale^shape = Σ time^shape / failures
    let weibull = fit.result.unwrap();
    let shape = weibull.shape.value;
    let sum: f64 = [31.0_f64, 44.0, 52.0, 58.0, 60.0]
        .iter()
        .map(|time| time.powf(shape))
        .sum();
    assert_close(weibull.scale.value, (sum / 4.0).powf(shape.recip()) / 12.0);
    assert_eq!(weibull.law.name(), "weibull");
}

#[test]
fn a_gamma_rate_is_all_the_wear_over_all_the_time() {
    let folder = Folder::empty();
    let readings = "id,time,value\na,0,0\na,2,1.5\na,5,3\nb,0,0\nb,1,0.3\nb,5,2";
    let table = folder.write("pads.csv", readings);
    let mut request = FitRequest::default();
    request.states = 6;
    let fit = fit_wear(&table, &series(), &WearOptions::new(8.0), &request).unwrap();
    let gamma = fit.result.unwrap();
    assert_close(gamma.rate.value, 0.5);
    assert_close(gamma.life, 16.0);
    assert_eq!(gamma.law.states(), 6);

    request.states = 1;
    let outcome = fit_wear(&table, &series(), &WearOptions::new(8.0), &request);
    assert!(refusal(outcome).contains("option `states`"));
}

/// Ten assets are rated twice, a step apart, and four of them fail.
fn ratings() -> String {
    let mut text = "id,time,value\n".to_owned();
    for asset in 0..10 {
        let later = if asset < 4 { "failed" } else { "good" };
        text += &format!("{asset},0,good\n{asset},1,{later}\n");
    }
    text
}

fn scale(labels: &[&str]) -> Scale {
    Scale::Labels(labels.iter().map(|&label| label.to_owned()).collect())
}

#[test]
fn a_chain_of_two_states_has_the_share_that_moved() {
    let folder = Folder::empty();
    let table = folder.write("decks.csv", &ratings());
    let fit = fit_states(
        table,
        &series(),
        &scale(&["good", "failed"]),
        &FitRequest::default(),
    );
    let markov = fit.unwrap().result.unwrap();
    assert_close(markov.matrix[0][1], 0.4);
    assert_close(markov.life, -1.0 / 0.6_f64.ln());
}

#[test]
fn records_that_give_no_law_are_a_result() {
    let folder = Folder::empty();
    let table = folder.write("decks.csv", &ratings());
    let scale = scale(&["good", "worn", "failed"]);
    let fit = fit_states(table, &series(), &scale, &FitRequest::default()).unwrap();
    let Err(NoFit::Records(reason)) = fit.result else {
        panic!("{fit:?}");
    };
    let reason = reason.to_string();
    assert!(
        reason.contains("\"worn\"") && reason.contains("option `Scale::Bands`"),
        "{reason}"
    );
}

#[test]
fn a_named_step_needs_the_records_unit_of_time() {
    let folder = Folder::empty();
    let table = folder.write("lives.csv", "time,event\n31,1\n44,1\n52,1");
    let mut request = FitRequest::default();
    request.step = Some("month".parse().unwrap());
    let outcome = fit_lifetimes(table, &LifetimeColumns::default(), &request);
    assert!(refusal(outcome).contains("option `time_unit`"));
}
