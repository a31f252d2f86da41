//! A checked unit for each value of a sweep.

use std::sync::Arc;

use opportune_model::{Part, Settings, Site, Unit};
use opportune_tables::{Case, Message};

use crate::base::error::Error;
use crate::base::names::find;
use crate::workflows::sweep::column::{self, COLUMNS};
use crate::workflows::sweep::range::{SweepRange, is_valid, tidy};

/// What messages call this workflow.
pub(super) const SWEEP: &str = "the sweep";

const SETTINGS: [&str; 5] = [
    "occasion_cost",
    "discount_rate",
    "budget",
    "fleet_stops",
    "fleet_hours",
];

/// The input that a sweep varies.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SweptInput {
    /// As the user gave it.
    pub name: String,
    /// What its values are in, such as "steps" or "% a year"; empty for plain numbers.
    pub measure: String,
    /// Whether the values are per cents of those in the case.
    pub is_relative: bool,
    /// In that measure.
    pub values: Vec<f64>,
}

/// An input, and the unit at each of its values.
pub(super) struct Variants {
    pub(super) input: SweptInput,
    pub(super) units: Vec<Unit>,
}

impl Variants {
    pub(super) fn new(case: &Case, range: &SweepRange) -> Result<Self, Error> {
        check_values(range)?;
        let target = Target::named(case.unit(), &range.name)?;
        let input = target.input(case, range)?;
        let sign = if input.measure.starts_with('%') {
            "%"
        } else {
            ""
        };
        let mut units = Vec::new();
        for &value in &input.values {
            let variant = target.variant(case, value, input.is_relative);
            units.push(variant.map_err(|problem| refused(format!("at {value}{sign}, {problem}")))?);
        }
        Ok(Self { input, units })
    }
}

pub(super) fn check_values(range: &SweepRange) -> Result<(), Error> {
    if range.values.is_empty() || !range.values.iter().copied().all(is_valid) {
        return Err(refused(
            "give at least one value, and only numbers that are 0 or more",
        ));
    }
    Ok(())
}

pub(super) fn refused(reason: impl AsRef<str>) -> Error {
    Error::Request(Message::default().phrase(SWEEP).text(": ").text(reason))
}

enum Target<'a> {
    OccasionCost,
    DiscountRate,
    /// All of the unit's own.
    Budgets,
    Column {
        column: &'a str,
        /// The positions of the parts that change.
        chosen: Vec<usize>,
    },
}

impl<'a> Target<'a> {
    fn named(unit: &Unit, name: &'a str) -> Result<Self, Error> {
        // No column has a dot in its name, but a part may.
        let (part, column) = match name.rsplit_once('.') {
            Some((part, column)) => (Some(part), column),
            None => (None, name),
        };
        let is_part = unit.parts().iter().any(|part| part.name == name);
        match column {
            "occasion_cost" if part.is_none() => Ok(Self::OccasionCost),
            "discount_rate" if part.is_none() => Ok(Self::DiscountRate),
            "budget" if part.is_none() && unit.budgets().next().is_some() => Ok(Self::Budgets),
            "budget" if part.is_none() => Err(refused(
                "the case has no budget; give it one in budgets.csv",
            )),
            "fleet_stops" | "fleet_hours" if part.is_none() => {
                Err(refused(format!("{column} is swept for the whole fleet")))
            }
            _ if SETTINGS.contains(&column) => Err(refused(format!(
                "{column} is a setting of the whole unit; leave out the part's name"
            ))),
            "states" => Err(refused(
                "states can't be swept, since it changes what each result means",
            )),
            _ if is_part && !COLUMNS.contains(&column) => Err(refused(format!(
                "name a column of the part too, as in {name}.replace_cost"
            ))),
            _ => {
                find(
                    "number to sweep",
                    column,
                    &[&SETTINGS[..], &COLUMNS].concat(),
                )?;
                let chosen = chosen_parts(unit.parts(), part, column)?;
                Ok(Self::Column { column, chosen })
            }
        }
    }

    fn input(&self, case: &Case, range: &SweepRange) -> Result<SweptInput, Error> {
        let parts = case.unit().parts();
        let has_value = match self {
            Self::DiscountRate => return rate_input(case, range),
            Self::Budgets => true,
            Self::OccasionCost => case.unit().settings().occasion_cost > 0.0,
            Self::Column { column, chosen } => chosen
                .iter()
                .any(|&at| column::get(&parts[at], column) > Some(0.0)),
        };
        let name = range.name.clone();
        let is_relative = range.in_per_cent;
        if is_relative && !has_value {
            return Err(refused(format!(
                "{name} is 0 or empty in the case; give values, not per cents"
            )));
        }
        let mut values = range.values.clone();
        let measure = match self {
            _ if is_relative => "% of today's".into(),
            Self::Column { column, chosen } if column::is_duration(column) => {
                if chosen
                    .iter()
                    .any(|&at| column::is_whole(&parts[at], column))
                {
                    values = values.into_iter().map(f64::round).collect();
                    values.dedup();
                }
                format!("{}s", case.clock().step_name())
            }
            _ if name.ends_with("_cost") || name == "budget" => {
                case.currency().unwrap_or_default().replace('%', "per cent")
            }
            _ => String::new(),
        };
        Ok(SweptInput {
            name,
            measure,
            is_relative,
            values,
        })
    }

    fn variant(&self, case: &Case, value: f64, is_relative: bool) -> Result<Unit, String> {
        let unit = case.unit();
        let mut parts = unit.parts().to_vec();
        let mut settings = unit.settings().clone();
        let mut site = unit.site().clone();
        match self {
            Self::Budgets => {
                for budget in &mut site.budgets {
                    budget.limit = changed(budget.limit, value, is_relative);
                }
            }
            Self::OccasionCost => {
                settings.occasion_cost = changed(settings.occasion_cost, value, is_relative);
            }
            Self::DiscountRate => {
                settings.discount_rate = case.clock().rate_per_step(value / 100.0);
            }
            Self::Column { column, chosen } => {
                for &at in chosen {
                    let part = &mut parts[at];
                    let today = column::get(part, column).unwrap_or_default();
                    column::set(part, column, changed(today, value, is_relative))
                        .map_err(|problem| format!("{}: {problem}", part.name))?;
                }
            }
        }
        rebuilt(unit, parts, settings, site)
    }
}

/// The positions of the `parts` whose `column` changes: the `named` one, or all that have it.
fn chosen_parts(parts: &[Part], named: Option<&str>, column: &str) -> Result<Vec<usize>, Error> {
    let names: Vec<_> = parts.iter().map(|part| part.name.as_str()).collect();
    let mut chosen: Vec<_> = match named {
        Some(name) => vec![find("component", name, &names)?],
        None => (0..parts.len()).collect(),
    };
    chosen.retain(|&at| column::applies(&parts[at], column));
    if chosen.is_empty() {
        let subject = named.map_or("no part has a".to_owned(), |name| format!("{name} has no"));
        let why = match column {
            "age" => "the history gives the age",
            _ => "see the model and inspect_cost columns",
        };
        return Err(refused(format!("{subject} use for {column}; {why}")));
    }
    // An empty cell has a meaning of its own, such as "cannot be inspected".
    let is_filled = |&at: &usize| column::get(&parts[at], column).is_some();
    if chosen.iter().any(is_filled) {
        chosen.retain(is_filled);
    }
    Ok(chosen)
}

/// As in `case.toml`, 5% is the rate itself.
fn rate_input(case: &Case, range: &SweepRange) -> Result<SweptInput, Error> {
    let mut per_cents = range.values.clone();
    if !range.in_per_cent {
        per_cents = per_cents
            .into_iter()
            .map(|rate| tidy(rate * 100.0))
            .collect();
    }
    if per_cents.iter().any(|&per_cent| per_cent >= 100.0) {
        return Err(refused(
            "give the rates themselves, below 100%, as in discount_rate=0%..8%:5",
        ));
    }
    let measure = match case.clock().step_name() {
        "step" => "% a step",
        _ => "% a year",
    };
    Ok(SweptInput {
        name: range.name.clone(),
        measure: measure.into(),
        is_relative: false,
        values: per_cents,
    })
}

pub(super) fn changed(today: f64, value: f64, is_relative: bool) -> f64 {
    if is_relative {
        today * (value / 100.0)
    } else {
        value
    }
}

/// `unit` with other parts, settings and site, and the same fixed and forbidden work.
fn rebuilt(unit: &Unit, parts: Vec<Part>, settings: Settings, site: Site) -> Result<Unit, String> {
    match Unit::on_site(parts, settings, Arc::new(site)) {
        Ok(variant) => Ok(variant.with_commitments(unit.fixed().clone(), unit.forbidden().clone())),
        Err(problems) => {
            let first = &problems[0];
            Err(match first.part {
                Some(part) => format!("{}: {first}", unit.parts()[part].name),
                None => first.to_string(),
            })
        }
    }
}
