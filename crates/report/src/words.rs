//! Numbers, dates and lists in the words of a planner.

use opportune_model::{ActionKind, BrokenRule, Model, Step, Violation, Warning};
use opportune_tables::{Case, Clock, Diagnostic, Field, csv_text};
use serde_json::{Value, json};

/// Amounts of money, all with the decimals that suit the largest.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Money<'a> {
    decimals: usize,
    currency: Option<&'a str>,
}

impl<'a> Money<'a> {
    pub(crate) fn new(largest: f64, currency: Option<&'a str>) -> Self {
        let decimals = match largest.abs() {
            size if size >= 10_000.0 => 0,
            size if size >= 10.0 || size == 0.0 => 2,
            size => decimals_for(size, 4),
        };
        Self { decimals, currency }
    }

    /// For a table.
    pub(crate) fn bare(self, amount: f64) -> String {
        grouped(amount, self.decimals)
    }

    /// For a sentence.
    pub(crate) fn full(self, amount: f64) -> String {
        self.currency.map_or(self.bare(amount), |currency| format!("{} {currency}", self.bare(amount)))
    }
}

fn decimals_for(value: f64, digits: i32) -> usize {
    if value == 0.0 { 0 } else { (digits - 1 - value.abs().log10().floor() as i32).clamp(0, 20) as usize }
}

/// A number with commas between its thousands.
pub(crate) fn grouped(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let whole = digits.find('.').unwrap_or(digits.len());
    let is_negative = value < 0.0 && digits.contains(|digit| ('1'..='9').contains(&digit));
    let mut text = String::from(if is_negative { "-" } else { "" });
    for (position, digit) in digits.char_indices() {
        if position > 0 && position < whole && (whole - position).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A number to four digits.
pub(crate) fn number(value: f64) -> String {
    if value != 0.0 && value.abs() < 1e-4 { format!("{value:.2e}") } else { grouped(value, decimals_for(value, 4)) }
}

/// A time that need not be whole: to four digits or the nearest step, with no trailing zeros.
pub(crate) fn time(steps: f64) -> String {
    match number(steps) {
        _ if steps >= 1e15 => format!("{steps:.2e}"),
        text if text.contains('.') && !text.contains('e') => text.trim_end_matches('0').trim_end_matches('.').into(),
        text => text,
    }
}

/// A time in JSON, as an integer if it is whole.
pub(crate) fn json_time(steps: f64) -> Value {
    if steps.fract() == 0.0 && steps < 1e15 { json!(steps as u64) } else { json!(steps) }
}

/// A chance in whole per cent, never rounded to certain or impossible.
pub(crate) fn chance(value: f64) -> String {
    if value > 0.0 && value < 0.005 {
        "<1%".into()
    } else if (0.995..1.0 - 1e-12).contains(&value) {
        ">99%".into()
    } else {
        format!("{:.0}%", 100.0 * value)
    }
}

pub(crate) fn per_cent(share: f64) -> String {
    format!("{}%", grouped(100.0 * share, 1))
}

/// A proven gap in per cent, rounded up so that it stays true.
pub(crate) fn gap(value: f64) -> String {
    format!("{:.2}%", (value * 1e4).ceil() / 100.0)
}

pub(crate) fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{} {noun}s", grouped(number as f64, 0)),
    }
}

pub(crate) fn when(clock: &Clock, step: Step) -> String {
    clock.label(step.0 as i64)
}

/// A JSON object that starts with the step, and its date if it has one, and goes on with `rest`.
pub(crate) fn json_at(clock: &Clock, step: Step, rest: Value) -> Value {
    let mut object = json!({ "step": clock.number(step.0 as i64) });
    if let Some(date) = clock.date(step.0 as i64) {
        object["date"] = date.into();
    }
    if let (Value::Object(object), Value::Object(rest)) = (&mut object, rest) {
        object.extend(rest);
    }
    object
}

pub(crate) fn field(value: &Value) -> Field {
    match value {
        Value::String(text) => Field::Text(text.clone()),
        Value::Bool(holds) => Field::Text(if *holds { "yes" } else { "no" }.into()),
        other => other.as_i64().map(Field::Integer).or(other.as_f64().map(Field::Number)).unwrap_or(Field::Empty),
    }
}

/// A table of JSON records, with a column for each of `keys`.
pub(crate) fn records_csv<'a>(keys: &[&str], records: impl IntoIterator<Item = &'a Value>) -> String {
    csv_text(keys, records.into_iter().map(|record| keys.iter().map(|key| field(&record[key])).collect()))
}

/// A warning for each rule that a plan breaks.
pub fn broken_rules(case: &Case, violations: &[Violation]) -> Vec<String> {
    violations.iter().map(|broken| format!("the plan breaks a rule: {}", violation(case, broken))).collect()
}

/// A broken rule, with its part and its date.
pub(crate) fn violation(case: &Case, violation: &Violation) -> String {
    let clock = case.clock();
    let name = violation.part.map_or("the unit", |part| &case.unit().parts()[part].name);
    let when = when(clock, violation.step);
    let done = |kind| if kind == ActionKind::Replace { "replaced" } else { "inspected" };
    match violation.rule {
        BrokenRule::MaxLife { age, limit } => {
            format!("{name} is {} old at {when}, past its max_life of {}", clock.duration(age), clock.duration(limit))
        }
        BrokenRule::MinLife { age, limit } => {
            format!(
                "{name} is replaced at {when} when {} old, under its min_life of {}",
                clock.duration(age),
                clock.duration(limit)
            )
        }
        BrokenRule::DueAtOnce => format!("{name} has failed or is past its max_life, and is not replaced at {when}"),
        BrokenRule::NotInspectable => {
            format!("{name} is inspected at {when}, but has no inspect_cost or no condition to observe")
        }
        BrokenRule::FixedWorkMissing(kind) => {
            format!("{name} is not {} at {when}, though that work is fixed", done(kind))
        }
        BrokenRule::ForbiddenWork(kind) => format!("{name} is {} at {when}, though that work is forbidden", done(kind)),
        _ => format!("the work on {name} at {when} is outside the plan"),
    }
}

/// The notes from reading a case, then the warnings about its parts.
pub(crate) fn case_warnings(case: &Case, model: &Model, more: Vec<Warning>) -> Vec<String> {
    let mut by_message: Vec<(String, Vec<&str>)> = Vec::new();
    for Warning { part, message, .. } in model.warnings().into_iter().chain(more) {
        let name = model.unit().parts()[part].name.as_str();
        match by_message.iter_mut().find(|(known, _)| *known == message) {
            Some((_, names)) => names.push(name),
            None => by_message.push((message, vec![name])),
        }
    }
    let warnings = by_message.iter().map(|(message, names)| format!("{}: {message}", names.join(", ")));
    case.notes().iter().map(Diagnostic::line).chain(warnings).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn money_keeps_digits_that_matter_at_any_scale() {
        let shown = |largest, amount| Money::new(largest, None).bare(amount);
        assert_eq!(shown(1234567.8, 1234567.8), "1,234,568");
        assert_eq!(shown(1257.5, -1221.224), "-1,221.22");
        assert_eq!(shown(0.00123456, 0.00123456), "0.001235");
        assert_eq!(shown(100.0, -1e-9), "0.00");
    }

    #[test]
    fn rounding_never_overstates() {
        assert_eq!([0.0, 0.001, 0.4, 0.999, 1.0].map(chance), ["0%", "<1%", "40%", ">99%", "100%"]);
        assert_eq!(gap(0.012301), "1.24%");
    }
}
