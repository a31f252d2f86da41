//! What is said of a fleet's plan as a whole, where its units share limits or campaigns.

use opportune::{Deferral, DeferredWork, Sharing};
use opportune_model::Part;
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::fields;
use crate::base::words::{self, Money};
use crate::render::output::Output;
use crate::sections::sharing::forecast;
use crate::sections::sharing::limits::Uses;

/// A sentence names so many campaigns, and a line so much work.
const NAMED_CAMPAIGNS: usize = 8;
const NAMED_WORK: usize = 2;

/// A brief text shows so many units whose work is put off.
const BRIEF_DEFERRALS: usize = 10;

/// What the limits cost and which campaigns there are, for the opening.
pub(super) fn lead(case: &Case, sharing: &Sharing) -> Vec<String> {
    let money = Money::new(sharing.cost, case.currency());
    let mut sentences = Vec::new();
    if let Some(cost) = sharing.cost_of_limits {
        sentences.push(match cost > 0.0 {
            true => format!(
                "The shared limits add {} ({}) to the best plan found without them.",
                money.full(cost),
                words::per_cent(cost / (sharing.cost - cost).abs()),
            ),
            false => "No cheaper plan was found without the shared limits.".to_owned(),
        });
    }
    let evaluation = &sharing.evaluation;
    if case.shared_rules().has_campaigns() {
        let dates = evaluation
            .campaigns
            .iter()
            .map(|&step| words::when(case.clock(), step));
        let campaigns = match evaluation.campaigns.len() {
            0 => "No campaign is planned".to_owned(),
            count => format!(
                "{}: {}",
                words::count(count, "campaign"),
                words::some_of(dates, NAMED_CAMPAIGNS)
            ),
        };
        let cost = money.full(evaluation.campaign_cost);
        sentences.push(format!(
            "{campaigns}. Campaigns cost {cost}, which counts under stops."
        ));
    }
    sentences
}

/// The sections on the limits, the work that they put off, and the forecast.
pub(super) fn add(document: &mut Document, case: &Case, sharing: &Sharing) {
    let money = Money::new(sharing.cost, case.currency());
    uses(case, sharing).add(document, money);
    add_deferrals(document, &sharing.deferrals, money);
    if let Some(runs) = &sharing.runs {
        forecast::add(document, case, runs);
    }
}

/// Adds the same to the JSON and to the files.
pub(super) fn with_data(mut output: Output, case: &Case, sharing: &Sharing) -> Output {
    let clock = case.clock();
    let uses = uses(case, sharing);
    let evaluation = &sharing.evaluation;
    let campaigns = evaluation
        .campaigns
        .iter()
        .map(|step| clock.number(step.0 as i64));
    let deferred = Vec::from_iter(sharing.deferrals.iter().flat_map(deferral_json));
    let columns = [
        "component",
        "action",
        "repair",
        "step",
        "date",
        "to_step",
        "to_date",
        "unit_cost",
    ];
    let forecast = sharing.runs.as_ref().map(|runs| forecast::json(case, runs));
    if !case.shared_rules().limits.is_empty() {
        output = output
            .with_table("shared-limits.csv", uses.csv())
            .with_table(
                "put-off.csv",
                fields::records_csv(&fields::columns(case, &columns), &deferred),
            );
    }
    if let Some(records) = &forecast {
        output = output
            .with_table("forecast.csv", forecast::csv(records))
            .with_table("condition.csv", forecast::condition_csv(records));
    }
    output.summary["fleet"] = json!({
        "units": sharing.units,
        "cost": sharing.cost,
        "bound": sharing.proof.bound,
        "gap": sharing.proof.gap,
        "cost_of_limits": sharing.cost_of_limits,
        "campaigns": Value::from_iter(campaigns),
        "campaign_cost": evaluation.campaign_cost,
        "limits": uses.json(),
        "put_off": deferred,
        "forecast": forecast,
        "runs": sharing.runs.as_ref().map(|made| made.runs),
    });
    output
}

fn uses<'a>(case: &'a Case, sharing: &'a Sharing) -> Uses<'a> {
    Uses {
        case,
        planned: Some(&sharing.evaluation.uses),
        runs: sharing.runs.as_ref(),
        worths: sharing.worths.as_deref(),
    }
}

fn add_deferrals(document: &mut Document, deferrals: &[Deferral], money: Money) {
    if deferrals.is_empty() {
        return;
    }
    document.heading("Work that the limits put off, from the unit that it costs most");
    let mut table = Table::new(["Unit", ">Its plan costs more", "Put off"]);
    table.brief_rows = BRIEF_DEFERRALS;
    for Deferral {
        case, cost, work, ..
    } in deferrals
    {
        let work = work.iter().map(|own| deferred_in_words(case, own));
        table.row([
            words::unit_name(case).to_owned(),
            money.bare(*cost),
            words::some_of(work, NAMED_WORK),
        ]);
    }
    document.table(table);
    if deferrals
        .iter()
        .any(|own| own.case.unit().parts().iter().any(Part::is_inspectable))
    {
        document.text("  The dates hold if wear goes at its usual pace; a result may call for the work sooner.");
    }
}

/// As in "deck (patch) from 2028 to 2031".
fn deferred_in_words(case: &Case, work: &DeferredWork) -> String {
    let activity = work.activity;
    let subject = words::subject(case, words::part_name(case, activity.part), activity);
    let from = words::when(case.clock(), activity.step);
    match work.to {
        Some(to) => format!("{subject} from {from} to {}", words::when(case.clock(), to)),
        None => format!("{subject} from {from} past the end"),
    }
}

fn deferral_json(deferral: &Deferral) -> impl Iterator<Item = Value> {
    let case = &deferral.case;
    let clock = case.clock();
    deferral.work.iter().map(move |work| {
        let to = work.to.map(|step| step.0 as i64);
        let mut record = fields::operation_json(case, work.activity);
        record["component"] = words::part_name(case, work.activity.part).into();
        record["to_step"] = to.map(|step| clock.number(step)).into();
        if clock.is_dated() {
            record["to_date"] = to.and_then(|step| clock.date(step)).into();
        }
        record["unit_cost"] = deferral.cost.into();
        fields::of_unit(case, fields::json_at(clock, work.activity.step, record))
    })
}
