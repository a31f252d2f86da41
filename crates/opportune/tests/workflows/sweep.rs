//! Varying one input.

use opportune::simulation::Keeping;
use opportune::{Error, Sweep, SweepRange, SweepRequest};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::cases::{Folder, refusal, result};

fn sweep(unit: Option<&str>, range: &SweepRange) -> Result<Sweep, Error> {
    let mut request = SweepRequest::default();
    request.unit = unit.map(str::to_owned);
    opportune::sweep(&Folder::with_crane().read(), range, &request)
}

fn costs(sweep: &Sweep) -> Vec<f64> {
    sweep
        .points
        .iter()
        .map(|point| point.best.as_ref().unwrap().cost.total())
        .collect()
}

#[test]
fn per_cents_scale_the_value_in_the_case() {
    let sweep = sweep(Some("pump"), &"occasion_cost=50%..150%:3".parse().unwrap()).unwrap();
    assert_eq!(result(&sweep.base.units[0]).cost.total(), 28.0);
    assert_eq!(sweep.input.values, [50.0, 100.0, 150.0]);
    assert_eq!(costs(&sweep), [18.0, 28.0, 38.0]);
    assert!(sweep.points.iter().all(|point| point.loss == Some(0.0)));
}

#[test]
fn the_base_plan_breaks_a_shorter_life_and_wastes_a_longer_one() {
    let sweep = sweep(Some("fan"), &SweepRange::new("rotor.life", [3.0, 6.0])).unwrap();
    assert_eq!(costs(&sweep), [90.0, 30.0]);
    assert!(matches!(sweep.points[0].keeping, Keeping::Breaks(_)));
    assert_eq!(sweep.points[1].loss, Some(30.0));
}

#[test]
fn a_unit_with_no_base_plan_has_no_points() {
    let sweep = sweep(Some("crane"), &SweepRange::new("occasion_cost", [1.0])).unwrap();
    assert!(sweep.base.units[0].result.is_err() && sweep.points.is_empty());
}

#[test]
fn what_cannot_be_swept_is_refused() {
    let range = SweepRange::new("occasion_cost", [1.0]);
    assert!(refusal(sweep(None, &range)).ends_with("as in option `unit` = \"pump\""));
    for (range, reason) in [
        (SweepRange::new("states", [2.0]), "can't be swept"),
        (SweepRange::new("age", [-1.0]), "0 or more"),
        (SweepRange::new("age", [f64::NAN]), "0 or more"),
        (SweepRange::new("age", []), "at least one value"),
    ] {
        assert!(
            refusal(sweep(Some("fan"), &range)).contains(reason),
            "{range:?}"
        );
    }
    assert!(refusal("age=2..1:3".parse::<SweepRange>()).contains("below TO"));
}

#[test]
fn any_text_gives_rising_values_or_an_error() {
    let config = Config {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let end = "([0-9]{1,3}|-0|-1|[.]5|1e308|1e-320|inf|NaN|)%?";
    let near_miss = format!("[a-z.=]{{0,4}}={end}[.]{{1,3}}{end}:-?[0-9]{{0,3}}");
    let near_miss = proptest::string::string_regex(&near_miss).unwrap();
    proptest!(config, |(text in prop_oneof![9 => near_miss, 1 => any::<String>()])| {
        match text.parse::<SweepRange>() {
            Ok(range) => {
                prop_assert!(range.values.len() >= 2);
                prop_assert!(range.values.is_sorted_by(|a, b| a < b), "{range:?}");
                prop_assert!(range.values.iter().all(|value| value.is_finite() && *value >= 0.0));
            }
            Err(error) => prop_assert!(!error.to_string().is_empty()),
        }
    });
}
