//! A law that was fitted to measurements of wear.

use opportune::{FittedPart, GammaFit};
use opportune_deterioration::WearProcess;
use opportune_deterioration::fit::{NewLevel, PaceTrend, WearFit};
use serde_json::json;

use crate::base::document::Document;
use crate::base::words::{self, count};
use crate::render::output::Output;
use crate::results::fit::report::{Report, life_cells, thin_warning};
use crate::results::fit::tables::{estimates_json, show_estimates, show_periods, time_label};

/// A fitted gamma process.
pub fn gamma_fit(part: &FittedPart, gamma: &GammaFit) -> Output {
    let WearProcess {
        states,
        failure_level,
        exponent,
        ..
    } = gamma.process;
    let fit = &gamma.details;
    let counts = fit.counts;

    let mut document = Document::default();
    document.text(format!(
        "A gamma process from {} in the wear of {}.",
        count(counts.rises, "increase"),
        count(counts.assets - counts.lone, "asset")
    ));
    let mut estimates = vec![("rate", gamma.rate), ("sigma", gamma.sigma)];
    estimates.extend(fit.exponent.map(|exponent| ("exponent", exponent)));
    show_estimates(&mut document, "", &estimates, part, fit.log_likelihood);
    document.text(format!(
        "A part reads {} when new and fails at {}, so failure_level is {}. The mean wear gets \
         there in {} steps.",
        words::time(fit.new_level.0),
        words::time(fit.failed_level),
        words::time(failure_level),
        words::time(gamma.life)
    ));
    let pace = part
        .time_unit
        .map_or("Wear in a unit of time".into(), |unit| {
            format!("Wear per {}", unit.name())
        });
    let comparison = show_periods(
        &mut document,
        &fit.periods,
        [&time_label(part, "Time"), &pace],
        |period| [period.observed, period.fitted].map(words::number),
    );

    let given = json!({ "exponent": exponent, "failure_level": failure_level, "states": states });
    let mut summary = estimates_json(&estimates, given);
    summary["new_level"] = fit.new_level.0.into();
    summary["counts"] = json!({
        "assets": counts.assets,
        "assets_read_once": counts.lone,
        "increases": counts.rises,
        "averaged": counts.averaged,
        "repeated": counts.repeated,
        "decreasing": counts.decreasing,
        "repairs": counts.repairs,
        "unworn": counts.unworn,
    });
    summary["pace_trend"] = json!(
        fit.trend
            .map(|own| json!({ "early": own.early, "late": own.late }))
    );
    let report = Report {
        model: "gamma",
        document,
        law: summary["parameters"].clone(),
        summary,
        log_likelihood: fit.log_likelihood,
        matrix: None,
        comparison,
        intervals: life_cells(&gamma.law, fit.life(part.step_length)),
        life: gamma.life,
        warnings: warnings(fit),
    };
    report.output(part)
}

fn warnings(fit: &WearFit) -> Vec<String> {
    const JOINED: &str = "the time went to a neighbouring increase";
    let counts = fit.counts;
    let after_repair = if fit.exponent.is_some() {
        "later readings were left out"
    } else {
        "wear counts afresh from there"
    };
    let handled = [
        (
            counts.lone,
            "asset",
            "left out",
            "with readings at one time only".to_owned(),
        ),
        (
            counts.averaged,
            "reading",
            "averaged",
            "with another of the same asset and time".to_owned(),
        ),
        (
            counts.repeated,
            "repeated reading",
            "merged",
            format!("with no new wear; {JOINED}"),
        ),
        (
            counts.decreasing,
            "reading",
            "merged",
            format!("with slightly decreasing wear, taken as noise; {JOINED}"),
        ),
        (
            counts.repairs,
            "large improvement",
            "took",
            format!("as a repair; {after_repair}"),
        ),
        (
            counts.unworn,
            "asset",
            "found",
            "with no increase at all; that time lowers the rate".to_owned(),
        ),
    ];
    let handled = handled.into_iter().filter(|&(number, ..)| number > 0);
    let mut warnings = Vec::from_iter(
        handled.map(|(number, noun, verb, rest)| format!("{verb} {} {rest}", count(number, noun))),
    );
    warnings.splice(..0, fit.trend.map(unsteady_pace));
    if 4 * (counts.repeated + counts.decreasing + counts.unworn) > counts.rises {
        warnings.push(
            "many readings show no new wear, so sigma reflects the gauge as well as the wear, and \
             the intervals are rough; readings further apart would give a better fit"
                .into(),
        );
    }
    if let (level, NewLevel::Assumed) = fit.new_level {
        let level = words::time(level);
        warnings.push(format!(
            "no reading is at time 0, so a new part was taken to read {level}; if not, give \
             --new-level"
        ));
    }
    warnings.extend(thin_warning(counts.rises, "increase"));
    warnings
}

fn unsteady_pace(trend: PaceTrend) -> String {
    let (verb, effect) = match trend.late > trend.early {
        true => ("rises", "lets old parts run too long"),
        false => ("falls", "replaces old parts too soon"),
    };
    format!(
        "the pace of wear is not steady: it {verb} from {} early on to {} later, so this law \
         {effect}. Fit again with --power, and each reading's age as its time",
        words::three_digits(trend.early),
        words::three_digits(trend.late)
    )
}
