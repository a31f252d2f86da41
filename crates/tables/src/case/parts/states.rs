//! The states of a part, by label or by number.

use opportune_deterioration::State;
use opportune_model::Part;

use crate::base::spelling::{did_you_mean, suggest};
use crate::base::text::alternatives;
use crate::value::cell::{self, same_label};
use crate::value::parsed::{Parsed, wrong};

pub(crate) fn state(text: &str, part: &Part) -> Parsed<State> {
    position(text, &part.state_labels, part.law.states(), "state")
}

/// What an inspection showed. Unless the part's accuracy has results of its own, that is a state.
pub(crate) fn result(text: &str, part: &Part) -> Parsed<State> {
    match part.result_labels() == part.state_labels {
        true => state(text, part),
        false => position(text, part.result_labels(), part.results(), "result"),
    }
}

/// Among so many `states` with these `labels`, if they have any.
fn position(text: &str, labels: &[String], states: usize, noun: &str) -> Parsed<State> {
    let has_labels = !labels.is_empty();
    let labels = || labels.iter().map(String::as_str);
    let by_label = labels().position(|label| label == text);
    if let Some(index) = by_label.or_else(|| labels().position(|label| same_label(label, text))) {
        return Ok(State::from_index(index));
    }
    // On a scale such as 9 … 3, a 2 is a slip rather than the second state.
    let has_own_numbers = (labels().zip(1..))
        .any(|(label, number)| cell::number(label).is_ok_and(|label| label != f64::from(number)));
    let number = cell::whole(text)
        .ok()
        .and_then(|number| usize::try_from(number).ok());
    if let Some(state) = number.and_then(State::from_number)
        && state.number() <= states
        && !has_own_numbers
    {
        return Ok(state);
    }
    let remedy = match suggest(text, labels()) {
        _ if !has_labels => {
            format!("write a number from 1 (new) to {states} (failed)")
        }
        Some(label) => did_you_mean(label),
        None => format!("write {}", alternatives(labels())),
    };
    wrong(format!("the part has no such {noun}; {remedy}"))
}

/// Some states: `3 4`, `3-5`, `poor, severe` or `very poor | severe`.
pub(super) fn states(text: &str, part: &Part) -> Parsed<Vec<State>> {
    if let Ok(only) = state(text, part) {
        return Ok(vec![only]);
    }
    if let Some([first, last]) = cell::range_ends(text) {
        let ends = [state(first, part)?.index(), state(last, part)?.index()];
        let between = ends[0].min(ends[1])..=ends[0].max(ends[1]);
        return Ok(between.map(State::from_index).collect());
    }
    let marks = ['|', ',', ';'];
    let has_marks = text.contains(marks);
    let names = text.split(|c: char| marks.contains(&c) || (!has_marks && c.is_whitespace()));
    let names = names.map(str::trim).filter(|name| !name.is_empty());
    names.map(|name| state(name, part)).collect()
}
