//! What is said of a Weibull law, whether it comes from lifetimes or from a log.

use opportune::WeibullFit;
use opportune_deterioration::fit::{Estimate, FailedShare, LifetimeFit, ShapePrior};
use serde_json::{Value, json};

use crate::base::document::{Chart, Paper};
use crate::base::words;
use crate::results::fit::tables::estimates_json;

/// What the shape's interval shows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ageing {
    WearsOut,
    Improves,
    Unclear,
    /// The records had no say in it.
    Given,
}

impl Ageing {
    pub(super) fn of(fit: &LifetimeFit) -> Self {
        match fit.shape.interval {
            _ if fit.prior.is_some() => Self::Given,
            [low, _] if low > 1.0 => Self::WearsOut,
            [_, high] if high < 1.0 => Self::Improves,
            _ => Self::Unclear,
        }
    }
}

pub(super) fn prior_in_words(prior: ShapePrior) -> String {
    match prior.range().map(words::time) {
        [shape, _] if prior.held().is_some() => shape,
        [low, high] => format!("{low} to {high}"),
    }
}

/// If the records rule out the shape that was given.
pub(super) fn prior_warning(fit: &LifetimeFit) -> Option<String> {
    let (prior, own) = fit.prior.zip(fit.own_shape)?;
    let [least, most] = prior.range();
    let [low, high] = own.interval;
    (most < low || least > high).then(|| {
        format!(
            "the records do not bear out a shape of {}: they give {}. Leave out --shape to use that",
            prior_in_words(prior),
            with_interval(own)
        )
    })
}

/// As in "2.48 (1.31 to 4.07)".
pub(super) fn with_interval(estimate: Estimate) -> String {
    let [low, high] = estimate.interval.map(words::three_digits);
    match estimate.interval[0] == estimate.interval[1] {
        true => words::time(estimate.value),
        false => format!("{} ({low} to {high})", words::three_digits(estimate.value)),
    }
}

/// All but the comparison by age.
pub(super) fn summary(weibull: &WeibullFit) -> Value {
    let fit = &weibull.details;
    let estimates = [("shape", weibull.shape), ("scale", weibull.scale)];
    let mut summary = estimates_json(&estimates, json!({}));
    summary["counts"] = json!({
        "lifetimes": fit.lives,
        "failures": fit.failures,
        "late_entries": fit.late_entries,
        "left_out": fit.unwatched,
        "interval_censored": fit.interval_censored,
    });
    for (name, estimate) in [("mean_life", weibull.mean_life), ("b10", weibull.b10)] {
        summary[name] = estimate.value.into();
        summary["intervals"][name] = json!(estimate.interval);
    }
    summary["correlation"] = fit.correlation().into();
    summary["prior_shape"] = json!(fit.prior.map(ShapePrior::range));
    let points = fit.failed_shares.iter();
    let points =
        points.map(|own| json!({ "age": own.age, "observed": own.observed, "fitted": own.fitted }));
    summary["probability_plot"] = json!({
        "estimator": if fit.interval_censored > 0 { "turnbull" } else { "kaplan_meier" },
        "points": Value::from_iter(points),
    });
    summary
}

/// The share that has failed by each age, on paper where a Weibull law is a straight line.
pub(super) fn probability_plot(fit: &LifetimeFit, title: &str, age_label: &str) -> Chart {
    let estimator = match fit.interval_censored {
        0 => "Kaplan–Meier",
        _ => "Turnbull",
    };
    let curve = |share: fn(&FailedShare) -> f64| {
        let points = fit.failed_shares.iter();
        points.map(|point| (point.age, share(point))).collect()
    };
    let curves = vec![
        (format!("observed ({estimator})"), curve(|own| own.observed)),
        ("fitted".to_owned(), curve(|own| own.fitted)),
    ];
    let labels = [&age_label.to_lowercase(), "share failed"];
    Chart {
        paper: Paper::Weibull,
        ..Chart::new("probability-plot", title, labels, curves)
    }
}
