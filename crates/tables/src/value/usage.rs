//! How fast a unit's counters run: `6000 h/year, 150 starts/year`.

use crate::base::spelling::name_key;
use crate::base::text::{alternatives, quoted};
use crate::value::cell;
use crate::value::column_unit::is_hours;
use crate::value::parsed::{Parsed, wrong};
use crate::value::time_unit::{self, StepLength};

const EXAMPLE: &str = "write each counter as in 6000 h/year, 150 starts/year";

/// The steady pace of each counter.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Usage {
    counters: Vec<Counter>,
}

#[derive(Clone, Debug, PartialEq)]
struct Counter {
    /// As it is written.
    name: String,
    per_step: f64,
}

/// The form in which the names of counters are compared: `Hours` is `h`, and `starts` is `start`.
pub(crate) fn counter_key(name: &str) -> String {
    let key = name_key(name);
    if is_hours(&key) {
        return "h".to_owned();
    }
    key.strip_suffix('s').unwrap_or(&key).to_owned()
}

/// The number that `text` begins with, and the rest.
pub(crate) fn split_amount(text: &str) -> (&str, &str) {
    let starts_name = |&(at, character): &(usize, char)| {
        let after = &text[at + character.len_utf8()..];
        let is_exponent = matches!(character, 'e' | 'E')
            && (after.trim_start_matches(['+', '-'])).starts_with(|c: char| c.is_ascii_digit());
        character.is_alphabetic() && !is_exponent
    };
    let start = text.char_indices().find(starts_name);
    let (amount, name) = text.split_at(start.map_or(text.len(), |(at, _)| at));
    (amount.trim(), name.trim())
}

/// What stands before and after the `/` or the `per` of a rate.
pub(crate) fn split_rate(text: &str) -> Option<(&str, &str)> {
    let (amount, period) = text.split_once('/').or_else(|| text.split_once("per "))?;
    Some((amount.trim(), period.trim().trim_start_matches('√')))
}

impl Usage {
    pub(crate) fn parse(text: &str, step: StepLength) -> Parsed<Self> {
        let mut usage = Self::default();
        let mut rest = text.trim();
        while !rest.is_empty() {
            let Some((amount, later)) = split_rate(rest) else {
                return wrong(format!("{} has no period; {EXAMPLE}", quoted(rest)));
            };
            let (period, later) = later.split_once([',', ';', '|']).unwrap_or((later, ""));
            let counter = Counter::parse(amount, period.trim(), step)?;
            if usage.per_step(&counter.name).is_some() {
                return wrong(format!(
                    "{} is there twice; keep one",
                    quoted(&counter.name)
                ));
            }
            usage.counters.push(counter);
            rest = later.trim();
        }
        Ok(usage)
    }

    /// The same, with the counters of `others` that it lacks.
    pub(crate) fn or(mut self, others: &Self) -> Self {
        for counter in &others.counters {
            if self.per_step(&counter.name).is_none() {
                self.counters.push(counter.clone());
            }
        }
        self
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.counters.iter().map(|counter| counter.name.as_str())
    }

    /// How much the counter of this `name` gains in a step.
    pub(crate) fn per_step(&self, name: &str) -> Option<f64> {
        let key = counter_key(name);
        let mut counters = self.counters.iter();
        Some(counters.find(|own| counter_key(&own.name) == key)?.per_step)
    }
}

/// How to mend a `unit` that is neither one of time nor among these `counters`.
pub(crate) fn unit_advice<'a>(
    unit: &str,
    counters: impl Iterator<Item = &'a str> + Clone,
) -> String {
    let times = "days, weeks, months, quarters or years";
    let unit = quoted(&format!("5000 {unit}/year"));
    match counters.clone().next() {
        None => {
            format!("the unit must be {times}, or a counter with a setting such as usage = {unit}")
        }
        Some(_) => format!(
            "the unit must be {times}, or a counter in the usage, which has {}; add one as in {unit}",
            alternatives(counters)
        ),
    }
}

impl Counter {
    fn parse(text: &str, period: &str, step: StepLength) -> Parsed<Self> {
        let (amount, name) = split_amount(text);
        if amount.is_empty() || name.is_empty() {
            return wrong(format!(
                "{} needs an amount and a name; {EXAMPLE}",
                quoted(text)
            ));
        }
        if time_unit::named(&name.to_lowercase()).is_some() {
            let name = quoted(name);
            return wrong(format!(
                "{name} is a unit of time; give the counter another name"
            ));
        }
        let Some(period) = time_unit::named(&period.to_lowercase()) else {
            return wrong(format!(
                "the period must be a day, week, month, quarter or year; {EXAMPLE}"
            ));
        };
        let per_step = cell::amount(amount)? / time_unit::in_steps(1.0, period, step)?;
        if per_step == 0.0 {
            return wrong("each counter must run; leave out one that doesn't, and its limits");
        }
        let name = name.to_owned();
        Ok(Self { name, per_step })
    }
}
