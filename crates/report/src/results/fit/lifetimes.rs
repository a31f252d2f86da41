//! A law that was fitted to lifetimes.

use opportune::{FittedPart, WeibullFit};
use serde_json::json;

use crate::base::document::Document;
use crate::base::words;
use crate::render::output::Output;
use crate::results::fit::report::Report;
use crate::results::fit::tables::{
    estimates_json, show_estimates, show_periods, time_label, whole,
};

/// A fitted Weibull law.
pub fn weibull_fit(part: &FittedPart, weibull: &WeibullFit) -> Output {
    let fit = &weibull.details;
    let mut document = Document::default();
    document.text(format!(
        "A Weibull law from {} lifetimes: {} failed, {} still working, {} not watched from new.",
        whole(fit.lives),
        whole(fit.failures),
        whole(fit.lives - fit.failures),
        whole(fit.late_entries)
    ));
    let estimates = [("shape", weibull.shape), ("scale", weibull.scale)];
    show_estimates(&mut document, "", &estimates, part, fit.log_likelihood);
    document.text(match weibull.shape.interval {
        [low, _] if low > 1.0 => "The shape is above 1: the part wears out.",
        [_, high] if high < 1.0 => {
            "The shape is below 1: failures get rarer with age, so replacing early does not pay."
        }
        _ => "The shape may be 1: these records do not show that the part wears out.",
    });
    let comparison = show_periods(
        &mut document,
        &fit.periods,
        [&time_label(part, "Age"), "Failures"],
        |period| {
            [
                words::grouped(period.observed, 0),
                words::grouped(period.fitted, 1),
            ]
        },
    );

    let mut summary = estimates_json(&estimates, json!({}));
    summary["counts"] = json!({
        "lifetimes": fit.lives,
        "failures": fit.failures,
        "late_entries": fit.late_entries,
        "left_out": fit.unwatched,
    });
    let unwatched = (fit.unwatched > 0).then(|| {
        format!(
            "left out {} whose time is 0 or equals the entry: no time was watched",
            words::count(fit.unwatched, "row")
        )
    });
    let report = Report {
        model: "weibull",
        document,
        law: summary["parameters"].clone(),
        summary,
        log_likelihood: fit.log_likelihood,
        matrix: None,
        comparison,
        events: fit.failures,
        event: "failure",
        life: weibull.scale.value,
        warnings: unwatched.into_iter().collect(),
    };
    report.output(part)
}
