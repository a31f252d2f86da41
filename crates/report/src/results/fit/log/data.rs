//! A log's laws as JSON and CSV.

use opportune::{FittedCase, GroupFit, KindFit, LogFit, WeibullFit};
use opportune_tables::{LogTable, RecordUnit};
use serde_json::{Value, json};

use crate::base::fields;
use crate::base::flags::Flags;
use crate::results::fit::files::checksum;
use crate::results::fit::tables::columns_json;
use crate::results::fit::weibull;

pub(super) fn summary(fit: &LogFit, case: &FittedCase) -> Value {
    let blanks = case.blanks.iter().map(|own| {
        json!({
            "file": own.file,
            "row": own.row,
            "column": own.column,
            "component": own.component,
        })
    });
    let checksums = (case.files.iter()).map(|(name, content)| (name.as_str(), checksum(content)));
    json!({
        "model": "weibull",
        "units": fit.units,
        "since": fit.since,
        "until": fit.until,
        "time_unit": fit.time_unit.map(RecordUnit::name),
        "step": fit.step_length,
        "currency": fit.currency,
        "components": Value::from_iter(fit.kinds.iter().map(kind_json)),
        "tables": Value::from_iter(fit.tables.iter().map(table_json)),
        "to_fill_in": Value::from_iter(blanks),
        "checksums": Value::from_iter(checksums),
    })
}

fn law_json(law: Option<&WeibullFit>) -> Value {
    law.map_or(json!({ "parameters": null }), |law| {
        let likelihood = json!({ "log_likelihood": law.details.log_likelihood });
        fields::joined(weibull::summary(law), likelihood)
    })
}

fn kind_json(kind: &KindFit) -> Value {
    let group_json = |group: &GroupFit| {
        let opening = json!({ "group": group.name, "lives": group.lives });
        fields::joined(opening, law_json(group.law.as_ref()))
    };
    let opening = json!({ "component": kind.name, "units": kind.units });
    let rest = json!({
        "reason": kind.law.as_ref().err().map(|own| own.message().worded(&Flags)),
        "replace_cost": kind.replace_cost.map(|cost| cost.amount),
        "failure_cost": kind.failure_cost.map(|cost| cost.amount),
        "groups": Value::from_iter(kind.groups.iter().map(group_json)),
        "p_value": kind.p_value,
        "groups_differ": kind.p_value.map(|_| kind.groups_differ),
    });
    fields::joined(
        fields::joined(opening, law_json(kind.law.as_ref().ok())),
        rest,
    )
}

fn table_json(table: &LogTable) -> Value {
    let words = table.words.iter();
    let words = words
        .map(|own| json!({ "word": own.word, "meaning": own.meaning.name(), "rows": own.rows }));
    json!({
        "file": table.file,
        "rows": table.rows,
        "columns": columns_json(&table.columns),
        "unused": table.unused,
        "words": Value::from_iter(words),
    })
}

/// Every law, with its kind's name and its group's.
fn all_laws(fit: &LogFit) -> Vec<(Value, &WeibullFit)> {
    let mut laws = Vec::new();
    for kind in &fit.kinds {
        let pooled = kind.law.iter().map(|law| (None, law));
        let groups = kind.groups.iter();
        let groups = groups.filter_map(|group| Some((Some(&group.name), group.law.as_ref()?)));
        for (group, law) in pooled.chain(groups) {
            laws.push((json!({ "component": kind.name, "group": group }), law));
        }
    }
    laws
}

pub(super) fn laws_csv(fit: &LogFit) -> String {
    let records = all_laws(fit).into_iter().map(|(mut record, law)| {
        record["lives"] = law.details.lives.into();
        record["failures"] = law.details.failures.into();
        for (name, estimate) in [
            ("shape", law.shape),
            ("scale", law.scale),
            ("mean_life", law.mean_life),
            ("b10", law.b10),
        ] {
            record[name] = estimate.value.into();
            record[format!("{name}_low")] = estimate.interval[0].into();
            record[format!("{name}_high")] = estimate.interval[1].into();
        }
        record
    });
    fields::csv_like_first(&Vec::from_iter(records))
}

pub(super) fn plots_csv(fit: &LogFit) -> String {
    let mut records = Vec::new();
    for (names, law) in all_laws(fit) {
        for point in &law.details.failed_shares {
            let shares =
                json!({ "age": point.age, "observed": point.observed, "fitted": point.fitted });
            records.push(fields::joined(names.clone(), shares));
        }
    }
    fields::records_csv(
        &["component", "group", "age", "observed", "fitted"],
        records,
    )
}
