//! Lifetimes between whole steps.

use opportune_deterioration::{LastObservation, Lifetime, WearLaw, WearProcess};

use crate::{assert_close, every_law};

#[test]
fn whole_steps_agree_with_the_law() {
    for law in every_law() {
        let lifetime = Lifetime::new(&law);
        for (step, survival) in law
            .survival(LastObservation::NEW, 900)
            .into_iter()
            .enumerate()
        {
            let (working, failed) = lifetime.chances(step as f64);
            assert_close(working, survival, 1e-9 * survival + 1e-22);
            assert_close(working + failed, 1.0, 1e-15);
        }
    }
}

#[test]
fn a_small_chance_of_failure_keeps_its_digits() {
    let failed = |law: Result<WearLaw, _>, age| Lifetime::new(&law.unwrap()).chances(age).1;
    assert_close(failed(WearLaw::weibull(3.0, 1e6), 0.01), 1e-24, 1e-36);
    assert_close(failed(WearLaw::stages(3, 2.0), 1e-10), 0.5e-20, 1e-29);
}

#[test]
fn a_normal_law_never_undoes_a_failure() {
    let process = WearProcess {
        states: 5,
        rate: 40.0,
        sigma: 6.0,
        failure_level: 100.0,
        exponent: 0.3,
    };
    let law = WearLaw::normal(process).unwrap();
    let (lifetime, survival) = (
        Lifetime::new(&law),
        law.survival(LastObservation::NEW, 5000),
    );
    assert!(lifetime.lasting() > 0.1);
    assert_close(lifetime.lasting(), survival[5000], 1e-6);
    assert_close(lifetime.chances(lifetime.age_at(0.6)).0, 0.6, 1e-9);
}

#[test]
fn a_chain_goes_on_past_the_steps_that_are_followed() {
    let slow = Lifetime::new(&WearLaw::markov(&[vec![1.0 - 1e-7, 1e-7], vec![0.0, 1.0]]).unwrap());
    assert_close(slow.chances(1e7).0, (-1.0_f64).exp(), 1e-6);
    let rows = [[0.5, 0.125, 0.375], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    assert_close(
        Lifetime::new(&WearLaw::markov(&rows.map(Vec::from)).unwrap()).lasting(),
        0.25,
        1e-12,
    );
}

#[test]
fn an_age_is_the_first_at_which_survival_has_fallen_so_far() {
    // Half fail in the first step, none in the second, and the rest in the third.
    let rows = [
        [0.0, 0.5, 0.0, 0.5],
        [0.0, 0.0, 1.0, 0.0],
        [0.0, 0.0, 0.0, 1.0],
        [0.0, 0.0, 0.0, 1.0],
    ];
    let lifetime = Lifetime::new(&WearLaw::markov(&rows.map(Vec::from)).unwrap());
    assert_close(lifetime.age_at(0.5), 1.0, 1e-15);
    assert_eq!(lifetime.age_at(0.25), 2.0_f64.next_up());
}
