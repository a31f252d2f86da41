//! What is believed of parts whose state is not known for sure.

use opportune_deterioration::State;
use opportune_model::Part;
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::{copies, fields, words};

/// A belief in words has the likeliest states, as long as they have this chance.
const MOST_STATES: usize = 4;
const NOTABLE: f64 = 0.05;

/// As in "70% fair, 25% poor". A chance of having failed is always told, once it rounds to 1%.
pub(crate) fn in_words(part: &Part, belief: &[f64]) -> String {
    let failed = belief.len() - 1;
    let mut states = Vec::from_iter((0..failed).filter(|&state| belief[state] >= NOTABLE));
    states.sort_by(|&a, &b| belief[b].total_cmp(&belief[a]));
    states.truncate(MOST_STATES);
    states.sort_unstable();
    states.extend((belief[failed] >= 0.005).then_some(failed));
    let named = states.into_iter().map(|state| {
        let chance = words::chance(belief[state]);
        match part.state_label(State::from_index(state)) {
            _ if !part.law.has_condition() && state < failed => format!("{chance} working"),
            label if label.parse::<f64>().is_err() && part.law.has_condition() => {
                format!("{chance} {label}")
            }
            _ if state == failed => format!("{chance} failed"),
            label => format!("{chance} state {label}"),
        }
    });
    let words = Vec::from_iter(named).join(", ");
    match words.is_empty() {
        true => "no state is likely".to_owned(),
        false => words,
    }
}

pub(crate) fn json(part: &Part, belief: &[f64]) -> Value {
    let states = (0..).map(State::from_index).zip(belief);
    let records = states.map(|(state, chance)| {
        json!({ "state": state.number(), "label": part.state_label(state), "chance": chance })
    });
    records.collect()
}

/// At the start.
pub(crate) fn add(document: &mut Document, case: &Case) {
    let mut table = Table::new(["Part", "Likely state"]);
    let parts = case.unit().parts().iter();
    let mut beliefs = parts
        .filter_map(|part| Some((part, part.belief()?)))
        .peekable();
    if beliefs.peek().is_none() {
        return;
    }
    for (part, belief) in beliefs {
        table.row([part.name.clone(), in_words(part, &belief)]);
    }
    document.heading("What the records say of each part at the start");
    document.table(copies::joined(case, table, 0));
}

pub(crate) fn at_start_json(case: &Case) -> Vec<Value> {
    let records = case.unit().parts().iter().filter_map(|part| {
        let record = json!({ "component": part.name, "belief": json(part, &part.belief()?) });
        Some(fields::of_unit(case, record))
    });
    records.collect()
}
