//! The numeric columns of a part, by name.

use opportune_deterioration::{LawError, WearLaw, WearProcess};
use opportune_model::Part;

pub(super) const COLUMNS: [&str; 20] = [
    "replace_cost",
    "failure_cost",
    "inspect_cost",
    "downtime_cost",
    "operating_cost",
    "delay_gain",
    "hours",
    "age",
    "max_life",
    "min_life",
    "life",
    "shape",
    "scale",
    "rate",
    "sigma",
    "failure_level",
    "exponent",
    "inspect_every",
    "life_left",
    "repair_cost",
];

pub(super) fn is_duration(column: &str) -> bool {
    matches!(
        column,
        "age" | "max_life" | "min_life" | "life" | "scale" | "inspect_every" | "life_left"
    )
}

/// Whether the part takes only whole steps in this column.
pub(super) fn is_whole(part: &Part, column: &str) -> bool {
    matches!(
        column,
        "age" | "max_life" | "min_life" | "inspect_every" | "life_left"
    ) || (column == "life" && matches!(part.law, WearLaw::Fixed { .. }))
}

/// Whether a value in this column would mean anything to the part.
pub(super) fn applies(part: &Part, column: &str) -> bool {
    match column {
        "failure_cost" | "downtime_cost" => !matches!(part.law, WearLaw::Fixed { .. }),
        "replace_cost" => part.is_replaceable,
        "inspect_cost" => part.law.has_condition() || part.is_inspectable(),
        "inspect_every" => part.is_inspectable(),
        "life_left" => part.life_limit().is_some(),
        "delay_gain" => part.has_condition_to_inspect(),
        "age" => !part
            .history
            .iter()
            .any(|record| part.is_renewed_by(record.event)),
        "max_life" => true,
        _ => get(part, column).is_some(),
    }
}

/// The part's value, if it has one.
pub(super) fn get(part: &Part, column: &str) -> Option<f64> {
    Some(match (column, &part.law) {
        ("replace_cost", _) => part.replace_cost,
        ("failure_cost", _) => part.failure_cost,
        ("inspect_cost", _) => part.inspect_cost?,
        ("downtime_cost", _) => part.downtime_cost,
        ("operating_cost", _) => part.operating_cost,
        ("delay_gain", _) => part.delay_gain?,
        ("hours", _) => part.hours,
        ("age", _) => part.age? as f64,
        ("max_life", _) => part.max_life? as f64,
        ("min_life", _) => part.min_life as f64,
        ("inspect_every", _) => part.inspect_every? as f64,
        ("life_left", _) => part.life_left as f64,
        ("repair_cost", _) => part.repairs.first()?.cost,
        ("life", WearLaw::UnequalStages { stays, .. }) => stays.life(),
        ("life", WearLaw::Fixed { life, .. }) => *life as f64,
        ("life", WearLaw::Stages { life, .. }) => *life,
        ("shape", WearLaw::Weibull { shape, .. }) => *shape,
        ("scale", WearLaw::Weibull { scale, .. }) => *scale,
        (_, &(WearLaw::Gamma { mut process, .. } | WearLaw::Normal { mut process, .. })) => {
            *parameter(&mut process, column)?
        }
        _ => return None,
    })
}

/// Sets a column that [`applies`] to the part.
pub(super) fn set(part: &mut Part, column: &str, value: f64) -> Result<(), LawError> {
    let steps = value.round() as usize;
    let changed = |mut process| {
        if let Some(parameter) = parameter(&mut process, column) {
            *parameter = value;
        }
        process
    };
    match (column, &part.law) {
        ("replace_cost", _) => part.replace_cost = value,
        ("failure_cost", _) => part.failure_cost = value,
        ("inspect_cost", _) => part.inspect_cost = Some(value),
        ("downtime_cost", _) => part.downtime_cost = value,
        ("operating_cost", _) => part.operating_cost = value,
        ("delay_gain", _) => part.delay_gain = Some(value),
        ("hours", _) => part.hours = value,
        ("age", _) => (part.age, part.wear_age) = (Some(steps), None),
        ("inspect_every", _) => part.inspect_every = Some(steps),
        ("life_left", _) => part.life_left = steps,
        ("repair_cost", _) => scale_repairs(part, value),
        ("life", WearLaw::UnequalStages { stays, .. }) => {
            let scaled = stays.means().iter().map(|stay| stay * value / stays.life());
            part.law = WearLaw::with_stays(&Vec::from_iter(scaled))?;
        }
        ("max_life", _) => part.max_life = Some(steps),
        ("min_life", _) => part.min_life = steps,
        ("life", WearLaw::Fixed { .. }) => part.law = WearLaw::fixed(steps)?,
        ("life", &WearLaw::Stages { states, .. }) => part.law = WearLaw::stages(states, value)?,
        ("shape", &WearLaw::Weibull { scale, .. }) => part.law = WearLaw::weibull(value, scale)?,
        ("scale", &WearLaw::Weibull { shape, .. }) => part.law = WearLaw::weibull(shape, value)?,
        (_, &WearLaw::Gamma { process, .. }) => part.law = WearLaw::gamma(changed(process))?,
        (_, &WearLaw::Normal { process, .. }) => part.law = WearLaw::normal(changed(process))?,
        _ => unreachable!("{column} does not apply to a {} part", part.law.name()),
    }
    Ok(())
}

/// Gives the part's first repair this `cost`, and keeps the others in proportion.
fn scale_repairs(part: &mut Part, cost: f64) {
    let before = part.repairs[0].cost;
    for repair in part.repairs.iter_mut().skip(1).filter(|_| before > 0.0) {
        repair.cost *= cost / before;
    }
    part.repairs[0].cost = cost;
}

fn parameter<'a>(process: &'a mut WearProcess, column: &str) -> Option<&'a mut f64> {
    match column {
        "rate" => Some(&mut process.rate),
        "sigma" => Some(&mut process.sigma),
        "failure_level" => Some(&mut process.failure_level),
        "exponent" => Some(&mut process.exponent),
        _ => None,
    }
}
