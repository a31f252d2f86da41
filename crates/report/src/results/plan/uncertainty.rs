//! How much it matters that the laws are estimates.

use opportune::{EndOutcome, NoPlan, Regret, Uncertainty};
use opportune_deterioration::IntervalEnd;
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::words::{self, Money};

/// What a search leaves unproven is worth saying from this share of the cost on.
const NOTABLE_GAP: f64 = 0.005;

fn regrets(uncertainty: &Uncertainty) -> impl Iterator<Item = &Regret> + Clone {
    uncertainty
        .ends
        .iter()
        .filter_map(|own| own.regret.as_ref().ok())
}

/// The loss as a share of what the best plan costs.
fn share(regret: &Regret) -> f64 {
    match (regret.kept - regret.loss).abs() {
        0.0 => 0.0,
        best => regret.loss / best,
    }
}

fn is_unproven(regret: &Regret) -> bool {
    regret.unproven > NOTABLE_GAP * regret.kept.abs()
}

/// The sentence for the opening.
pub(super) fn in_words(uncertainty: &Uncertainty, case: &Case) -> String {
    let regrets = regrets(uncertainty);
    let Some(worst) = regrets.clone().max_by(|a, b| a.loss.total_cmp(&b.loss)) else {
        return "The laws are estimates, and how much that matters could not be worked out.".into();
    };
    let costs = regrets.clone().map(|regret| regret.kept);
    let most = costs.clone().fold(f64::MIN, f64::max);
    let money = Money::new(most, case.currency());
    let is_whole = regrets.clone().count() == uncertainty.ends.len();
    let is_sampled = uncertainty.sampled_units < uncertainty.units;
    let amount = match () {
        () if regrets.clone().any(is_unproven) || !is_whole => "at worst at least",
        () if is_sampled || worst.margin.is_some() => "at worst about",
        () => "at worst",
    };
    format!(
        "The laws are estimates. At the ends of their intervals this plan costs from {} to {}, and \
         {amount} {} ({}) more than a plan made for those laws.",
        money.bare(costs.fold(f64::MAX, f64::min)),
        money.full(most),
        money.full(worst.loss),
        words::per_cent(share(worst))
    )
}

/// The name of an end in JSON, and in words.
fn names(end: IntervalEnd) -> [&'static str; 2] {
    match end {
        IntervalEnd::ShortLife => ["short_life", "lives are short"],
        IntervalEnd::LongLife => ["long_life", "lives are long"],
        IntervalEnd::LowShape => ["low_shape", "age matters less (low shape)"],
        _ => ["high_shape", "wear-out is sharper (high shape)"],
    }
}

fn is_out_of_time(reason: &NoPlan) -> bool {
    matches!(reason, NoPlan::OutOfTime | NoPlan::NeedsTime(_))
}

pub(super) fn add(document: &mut Document, uncertainty: &Uncertainty, case: &Case) {
    let most = regrets(uncertainty).map(|own| own.kept).fold(0.0, f64::max);
    let money = Money::new(most, case.currency());
    document.heading("If the laws lie at the ends of their intervals");
    let mut table = Table::new(["If", ">This plan", ">A plan made for that", ">Loss", ">"]);
    for EndOutcome { end, regret, .. } in &uncertainty.ends {
        let cells = match regret {
            Ok(regret) => cells(regret, money),
            Err(reason) if is_out_of_time(reason) => ["", "no time", "", ""].map(String::from),
            Err(_) => ["", "there is none", "", ""].map(String::from),
        };
        table.row([names(*end)[1].to_owned()].into_iter().chain(cells));
    }
    document.table(table);
    let mut remark = "  In each row, all parts are at that end together.".to_owned();
    if uncertainty.sampled_units < uncertainty.units {
        remark += &format!(
            " The figures are estimates, from {} of the {}.",
            uncertainty.sampled_units,
            words::count(uncertainty.units, "unit")
        );
    }
    document.text(remark);
}

fn cells(regret: &Regret, money: Money) -> [String; 4] {
    let mut loss = money.bare(regret.loss);
    if is_unproven(regret) {
        loss += &format!(" to {}", money.bare(regret.loss + regret.unproven));
    }
    if let Some(margin) = regret.margin {
        loss += &format!(" ± {}", money.bare(margin));
    }
    [
        money.bare(regret.kept),
        money.bare(regret.kept - regret.loss),
        loss,
        words::per_cent(share(regret)),
    ]
}

pub(super) fn json(uncertainty: &Uncertainty) -> Value {
    let ends = uncertainty.ends.iter().map(|outcome| {
        let regret = outcome.regret.as_ref().ok();
        json!({
            "end": names(outcome.end)[0],
            "status": match &outcome.regret {
                Ok(_) => "priced",
                Err(reason) if is_out_of_time(reason) => "no_plan_in_time",
                Err(_) => "no_plan",
            },
            "kept": regret.map(|own| own.kept),
            "best": regret.map(|own| own.kept - own.loss),
            "loss": regret.map(|own| own.loss),
            "unproven": regret.map(|own| own.unproven),
            "margin": regret.and_then(|own| own.margin),
        })
    });
    json!({
        "loss": regrets(uncertainty).map(|own| own.loss).reduce(f64::max),
        "units": uncertainty.units,
        "sampled_units": uncertainty.sampled_units,
        "ends": Value::from_iter(ends),
    })
}
