//! The settings of a case that is made from a log.

use opportune_tables::{EventLog, RecordUnit};

use crate::workflows::fit::log::outcome::Blank;

pub(super) const SETTINGS: &str = "case.toml";

/// The default step gives the shortest mean life at least so many.
const STEPS_IN_A_LIFE: f64 = 12.0;

/// The horizon holds so many of the longest mean lives, if that takes no more steps and years than
/// these.
const LIVES_IN_HORIZON: f64 = 2.0;
const MOST_STEPS: f64 = 260.0;
const MOST_YEARS: f64 = 60.0;

pub(super) fn default_step(shortest_life_in_days: f64) -> RecordUnit {
    let mut steps = RecordUnit::of_steps().into_iter().rev();
    steps
        .find(|step| step.days() * STEPS_IN_A_LIFE <= shortest_life_in_days)
        .unwrap_or(RecordUnit::day())
}

/// Whole years, if steps have a length.
pub(super) fn horizon(longest_life_in_steps: f64, step: Option<RecordUnit>) -> String {
    let wanted = (LIVES_IN_HORIZON * longest_life_in_steps).max(STEPS_IN_A_LIFE);
    let Some(step) = step else {
        return wanted.min(MOST_STEPS).ceil().to_string();
    };
    let steps_in_year = RecordUnit::year().days() / step.days();
    let most = (MOST_STEPS / steps_in_year).round().clamp(1.0, MOST_YEARS);
    let years = (wanted / steps_in_year).ceil().min(most);
    // A year is no whole number of days or weeks, and rounding it would bring a note.
    match step.name() {
        "day" | "week" => format!("{} {}s", years * steps_in_year.floor(), step.name()),
        _ if years == 1.0 => "1 year".to_owned(),
        _ => format!("{years} years"),
    }
}

/// The file, and the place of the stop's cost if that is not known.
pub(super) fn settings_file(
    log: &EventLog,
    step: Option<RecordUnit>,
    horizon: &str,
    occasion_cost: Option<f64>,
) -> (String, Option<Blank>) {
    let mut lines = vec![
        "# Where the records end. The parts' ages are known up to then.".to_owned(),
        format!("start = {}", log.label(log.until)),
    ];
    if let Some(step) = step {
        lines.push("# The laws count in these steps. For others, fit again.".to_owned());
        lines.push(format!("step = \"{}\"", step.name()));
    }
    lines.push(format!("horizon = \"{horizon}\""));
    lines.extend(
        log.currency
            .as_ref()
            .map(|own| format!("currency = \"{own}\"")),
    );
    lines.push("# The cost of one stop, however many parts are replaced in it.".to_owned());
    lines.push(match occasion_cost {
        Some(cost) => format!("occasion_cost = {cost}"),
        None => "occasion_cost = \"\"".to_owned(),
    });
    let blank = occasion_cost.is_none().then_some(Blank {
        file: SETTINGS,
        row: lines.len(),
        column: "occasion_cost",
        component: None,
    });
    (lines.join("\n") + "\n", blank)
}
