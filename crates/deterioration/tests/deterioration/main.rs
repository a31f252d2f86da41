//! The mathematics against published tables, closed forms and simulation.

mod censoring;
mod fits;
mod inspections;
mod laws;
mod lifetimes;
mod numerics;
mod renewal;
mod risk;

use opportune_deterioration::{WearLaw, WearProcess};

/// Section 6.1 of Bohlin, Ekman and Holst (2011).
fn report_law() -> WearLaw {
    let rows = [
        [0.9, 0.09, 0.009, 0.001],
        [0.0, 0.9, 0.09, 0.01],
        [0.0, 0.0, 0.9, 0.1],
        [0.0, 0.0, 0.0, 1.0],
    ];
    WearLaw::markov(&rows.map(Vec::from)).unwrap()
}

fn every_law() -> Vec<WearLaw> {
    let process = WearProcess {
        states: 5,
        rate: 8.0,
        sigma: 7.0,
        failure_level: 100.0,
        exponent: 1.0,
    };
    let slowing = WearProcess {
        rate: 21.0,
        sigma: 9.0,
        exponent: 0.5,
        ..process
    };
    let laws = [
        WearLaw::fixed(9),
        WearLaw::weibull(2.5, 12.0),
        WearLaw::stages(5, 14.0),
        Ok(report_law()),
        WearLaw::gamma(process),
        WearLaw::gamma(slowing),
        WearLaw::normal(slowing),
    ];
    laws.into_iter().map(Result::unwrap).collect()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} against {expected}"
    );
}
