//! The fields of JSON records, and the cells of CSV rows.

use std::borrow::Borrow;
use std::ops::Range;

use opportune_model::{Activity, Step};
use opportune_tables::{Case, Clock, Field, csv_text};
use serde_json::{Map, Value, json};

/// A time in JSON, as an integer if it is whole.
pub(crate) fn json_time(steps: f64) -> Value {
    if steps.fract() == 0.0 && steps < 1e15 {
        json!(steps as u64)
    } else {
        json!(steps)
    }
}

/// A JSON object that starts with the step, and its date if it has one, and goes on with `rest`.
pub(crate) fn json_at(clock: &Clock, step: Step, rest: Value) -> Value {
    let mut object = json!({ "step": clock.number(step.0 as i64) });
    if let Some(date) = clock.date(step.0 as i64) {
        object["date"] = date.into();
    }
    joined(object, rest)
}

/// The name of a period, and its first and last steps.
pub(crate) fn json_period(clock: &Clock, steps: &Range<usize>) -> Value {
    let [from, to] = [steps.start, steps.end - 1].map(|step| clock.number(step as i64));
    json!({ "period": clock.period(steps.clone()), "from": from, "to": to })
}

/// A JSON object with the keys of `more` added.
pub(crate) fn joined(mut object: Value, more: Value) -> Value {
    if let (Value::Object(object), Value::Object(more)) = (&mut object, more) {
        object.extend(more);
    }
    object
}

/// A JSON object that starts with the name of the unit, if it has one.
pub(crate) fn of_unit(case: &Case, rest: Value) -> Value {
    match case.name() {
        Some(name) => joined(json!({ "unit": name }), rest),
        None => rest,
    }
}

/// The header of a table: `unit` if units have names, and `all` but the dates that the case lacks.
pub(crate) fn columns<'a>(case: &Case, all: &[&'a str]) -> Vec<&'a str> {
    let own = all
        .iter()
        .copied()
        .filter(|column| case.clock().is_dated() || !column.ends_with("date"));
    case.name().map(|_| "unit").into_iter().chain(own).collect()
}

/// The cell for the `unit` of those [`columns`].
pub(crate) fn unit_field(case: &Case) -> impl Iterator<Item = Field> + use<> {
    case.name()
        .map(|name| Field::Text(name.to_owned()))
        .into_iter()
}

pub(crate) fn field(value: &Value) -> Field {
    match value {
        Value::String(text) => Field::Text(text.clone()),
        Value::Bool(holds) => Field::Text(if *holds { "yes" } else { "no" }.into()),
        other => other
            .as_i64()
            .map(Field::Integer)
            .or(other.as_f64().map(Field::Number))
            .unwrap_or(Field::Empty),
    }
}

/// A table of JSON records, with a column for each of `keys`.
pub(crate) fn records_csv(
    keys: &[&str],
    records: impl IntoIterator<Item = impl Borrow<Value>>,
) -> String {
    csv_text(
        keys,
        records.into_iter().map(|record| {
            keys.iter()
                .map(|key| field(&record.borrow()[key]))
                .collect()
        }),
    )
}

/// A table with the keys of the first of `records`.
pub(crate) fn csv_like_first(records: &[Value]) -> String {
    let first = records.first().and_then(Value::as_object);
    let keys: Vec<_> = first
        .into_iter()
        .flat_map(Map::keys)
        .map(String::as_str)
        .collect();
    records_csv(&keys, records)
}

/// The cells for a step, and for its date in a dated case. They are empty if there is no step.
pub(crate) fn step_fields(
    clock: &Clock,
    step: Option<Step>,
) -> impl Iterator<Item = Field> + use<> {
    let offset = step.map(|step| step.0 as i64);
    let date = clock.is_dated().then(|| {
        offset
            .and_then(|offset| clock.date(offset))
            .map_or(Field::Empty, Field::Date)
    });
    std::iter::once(offset.map_or(Field::Empty, |offset| Field::Integer(clock.number(offset))))
        .chain(date)
}

/// The value of the key `model`.
pub(crate) fn model_name(is_adaptive: bool) -> &'static str {
    if is_adaptive { "adaptive" } else { "dated" }
}

/// The keys `action`, and `repair` if the `work` is one.
pub(crate) fn operation_json(case: &Case, work: Activity) -> Value {
    let mut record = json!({ "action": work.operation.name() });
    if let Some(name) = case.unit().repair_name(work) {
        record["repair"] = name.into();
    }
    record
}
