//! A law that was fitted to lifetimes.

use opportune::{FittedPart, WeibullFit};
use opportune_deterioration::fit::LifetimeFit;
use serde_json::Value;

use crate::base::document::Document;
use crate::base::words;
use crate::render::output::Output;
use crate::results::fit::report::{FEW_EVENTS, Report};
use crate::results::fit::tables::{
    columns_in_words, columns_json, show_estimates, show_periods, time_label, whole,
};
use crate::results::fit::weibull::{self, Ageing, prior_in_words, prior_warning};

/// A fitted Weibull law.
pub fn weibull_fit(part: &FittedPart, weibull: &WeibullFit) -> Output {
    let fit = &weibull.details;
    let mut document = Document::default();
    document.text(headline(fit));
    let estimates = [
        ("shape", weibull.shape),
        ("scale", weibull.scale),
        ("mean life", weibull.mean_life),
        ("B10: 10% have failed", weibull.b10),
    ];
    show_estimates(&mut document, "", &estimates, part, fit.log_likelihood);
    document.text(verdict(fit));
    if !part.columns.is_empty() {
        document.text(format!("Columns: {}.", columns_in_words(&part.columns)));
    }
    let age = time_label(part, "Age");
    document.chart(weibull::probability_plot(
        fit,
        "Weibull probability plot",
        &age,
    ));
    // A failure between two ages is shared among the periods that it may lie in.
    let decimals = usize::from(fit.interval_censored > 0);
    let comparison = show_periods(&mut document, &fit.periods, [&age, "Failures"], |period| {
        [
            words::grouped(period.observed, decimals),
            words::grouped(period.fitted, 1),
        ]
    });

    let mut summary = weibull::summary(weibull);
    summary["columns"] = columns_json(&part.columns);
    let intervals = WeibullFit::INTERVAL_COLUMNS.into_iter();
    let report = Report {
        model: "weibull",
        document,
        law: summary["parameters"].clone(),
        intervals: Value::from_iter(intervals.zip(weibull.interval_cells())),
        summary,
        log_likelihood: fit.log_likelihood,
        matrix: None,
        comparison,
        life: weibull.scale.value,
        warnings: warnings(fit),
    };
    report.output(part)
}

fn headline(fit: &LifetimeFit) -> String {
    let between = match fit.interval_censored {
        0 => String::new(),
        count => format!(" ({} of them between two ages)", whole(count)),
    };
    format!(
        "A Weibull law from {}: {} failed{between}, {} still working, {} not watched from new.",
        words::count(fit.lives, "lifetime"),
        whole(fit.failures),
        whole(fit.lives - fit.failures),
        whole(fit.late_entries)
    )
}

fn verdict(fit: &LifetimeFit) -> String {
    match (fit.prior, Ageing::of(fit)) {
        (Some(prior), _) if prior.held().is_some() => {
            "The shape was given, and the intervals hold if it is right. A range, such as --shape \
             1.5..3, allows for doubt."
                .to_owned()
        }
        (Some(prior), _) => format!(
            "The shape was taken to lie from {}, and the intervals allow for that.",
            prior_in_words(prior)
        ),
        (_, Ageing::WearsOut) => "The shape is above 1: the part wears out.".to_owned(),
        (_, Ageing::Improves) => {
            "The shape is below 1: failures get rarer with age, so replacing early does not pay."
                .to_owned()
        }
        _ => "The shape may be 1: these records do not show that the part wears out.".to_owned(),
    }
}

fn warnings(fit: &LifetimeFit) -> Vec<String> {
    let mut warnings = Vec::from_iter(prior_warning(fit));
    if fit.unwatched > 0 {
        warnings.push(format!(
            "left out {} whose time is 0 or equals the entry: no time was watched",
            words::count(fit.unwatched, "part")
        ));
    }
    if fit.failures < FEW_EVENTS && fit.prior.is_none() {
        warnings.push(format!(
            "the law rests on only {}, so its intervals are wide; if you know the shape from like \
             parts, give --shape",
            words::count(fit.failures, "failure")
        ));
    }
    warnings
}
