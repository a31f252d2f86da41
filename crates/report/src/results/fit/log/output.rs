//! The whole output for a log.

use std::path::Path;

use opportune::{KindFit, LogFit, WeibullFit};

use crate::base::document::Document;
use crate::base::flags::Flags;
use crate::base::words::{self, count};
use crate::render::output::Output;
use crate::results::fit::log::{case, data, laws, reading};
use crate::results::fit::report::{FEW_EVENTS, FEWEST_STEPS};
use crate::results::fit::weibull::prior_warning;

/// A warning names this many kinds of part.
const NAMED: usize = 6;

/// The laws of a log, and its case, which is to be written to a `folder` if there is one. `None` if
/// no kind of part has a law.
pub fn log_fit(mut fit: LogFit, folder: Option<&Path>) -> Option<Output> {
    let fitted_case = fit.case.take()?;
    let mut document = Document::default();
    document.text(headline(&fit));
    laws::add(&mut document, &fit);
    laws::add_groups(&mut document, &fit);
    case::add_costs(&mut document, &fit);
    reading::add(&mut document, &fit);
    case::add(&mut document, &fit, &fitted_case, folder);
    laws::add_plots(&mut document, &fit);

    let mut output = Output::new(document, data::summary(&fit, &fitted_case))
        .titled("Wear laws from a maintenance log")
        .with_warnings(warnings(&fit));
    for (name, content) in fitted_case.files {
        output = output.with_table(name, content);
    }
    Some(
        output
            .with_table("laws.csv", data::laws_csv(&fit))
            .with_table("probability-plot.csv", data::plots_csv(&fit)),
    )
}

/// Each kind that has a law, with it.
pub(super) fn fitted(fit: &LogFit) -> impl Iterator<Item = (&KindFit, &WeibullFit)> + Clone {
    let kinds = fit.kinds.iter();
    kinds.filter_map(|kind| Some((kind, kind.law.as_ref().ok()?)))
}

fn headline(fit: &LogFit) -> String {
    let failures = fitted(fit).map(|(_, law)| law.details.failures).sum();
    let laws = match (fitted(fit).count(), fit.kinds.len()) {
        (1, 1) => "A Weibull law for 1 kind of part".to_owned(),
        (laws, kinds) if laws == kinds => format!("Weibull laws for {laws} kinds of part"),
        (laws, kinds) => format!("Weibull laws for {laws} of {kinds} kinds of part"),
    };
    format!(
        "{laws}, from {} on {} between {} and {}.",
        count(failures, "failure"),
        count(fit.units, "unit"),
        fit.since,
        fit.until
    )
}

/// The names of the kinds whose law `is_meant`, if there are any.
fn named(fit: &LogFit, is_meant: impl Fn(&KindFit, &WeibullFit) -> bool) -> Option<String> {
    let kinds = fitted(fit).filter(|(kind, law)| is_meant(kind, law));
    let names = words::some_of(kinds.map(|(kind, _)| kind.name.as_str()), NAMED);
    (!names.is_empty()).then_some(names)
}

fn warnings(fit: &LogFit) -> Vec<String> {
    let mut warnings = Vec::from_iter(fit.warnings.iter().map(|own| own.worded(&Flags)));
    for kind in &fit.kinds {
        let name = &kind.name;
        warnings.extend(match &kind.law {
            Ok(law) => prior_warning(&law.details).map(|text| format!("{name}: {text}")),
            Err(reason) => {
                let reason = reason.message().worded(&Flags);
                Some(format!(
                    "{name} has no law, and is not in the case: {reason}"
                ))
            }
        });
    }
    let thin = named(fit, |_, law| {
        law.details.failures < FEW_EVENTS && law.details.prior.is_none()
    });
    warnings.extend(thin.map(|names| {
        format!(
            "under {FEW_EVENTS} failures leave wide intervals for {names}; if you know a shape from \
             like parts, give --shape PART=SHAPE"
        )
    }));
    let brief = named(fit, |_, law| law.mean_life.value < FEWEST_STEPS);
    warnings.extend(brief.map(|names| {
        format!("a life of under two steps is too coarse to plan, for {names}; shorten --step")
    }));
    let cheap = named(fit, |kind, _| {
        let costs = kind.failure_cost.zip(kind.replace_cost);
        costs.is_some_and(|(failure, replacement)| failure.amount <= replacement.amount)
    });
    warnings.extend(cheap.map(|names| {
        format!(
            "a failure costs no more than a planned replacement of {names}, so a plan will let it \
             fail; add the damage and the lost output to failure_cost"
        )
    }));
    warnings.extend(fit.notes.iter().map(Flags::line));
    warnings
}
