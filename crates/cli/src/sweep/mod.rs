//! Turns `--sweep` into a checked unit for each value.

mod column;
mod range;

use std::fmt::Display;
use std::sync::Arc;

use opportune_model::{Part, Settings, Unit};
use opportune_report::SweptInput;
use opportune_tables::Case;

use crate::failure::Failure;
use column::COLUMNS;
pub(crate) use range::Range;

const SETTINGS: [&str; 2] = ["occasion_cost", "discount_rate"];

enum Target<'a> {
    OccasionCost,
    DiscountRate,
    /// A column of the parts at these positions.
    Column(&'a str, Vec<usize>),
}

/// The input that `range` names, and the unit of `case` at each of its values.
pub(crate) fn variants(case: &Case, range: &Range) -> Result<(SweptInput, Vec<Unit>), Failure> {
    let target = Target::named(case.unit(), range)?;
    let input = target.input(case, range)?;
    let variant = |&value: &f64| {
        target
            .variant(case, value, input.is_relative)
            .map_err(|problem| {
                let sign = if input.measure.starts_with('%') {
                    "%"
                } else {
                    ""
                };
                refusal(format!("at {value}{sign}, {problem}"))
            })
    };
    let units = input.values.iter().map(variant).collect::<Result<_, _>>()?;
    Ok((input, units))
}

fn refusal(reason: impl Display) -> Failure {
    Failure::Usage(format!("--sweep: {reason}"))
}

impl<'a> Target<'a> {
    fn named(unit: &Unit, range: &'a Range) -> Result<Self, Failure> {
        // No column has a dot in its name, but a part may.
        let (part, column) = range
            .name
            .rsplit_once('.')
            .map_or((None, &*range.name), |(part, column)| (Some(part), column));
        let parts = unit.parts();
        let names: Vec<_> = parts.iter().map(|part| part.name.as_str()).collect();
        match (part, column) {
            (None, "occasion_cost") => return Ok(Self::OccasionCost),
            (None, "discount_rate") => return Ok(Self::DiscountRate),
            (_, "occasion_cost" | "discount_rate") => {
                return Err(refusal(format!(
                    "{column} is a setting of the whole unit; leave out the part's name"
                )));
            }
            (_, "states") => {
                return Err(refusal(
                    "states can't be swept, since it changes what each result means",
                ));
            }
            _ if !COLUMNS.contains(&column) && names.contains(&&*range.name) => {
                return Err(refusal(format!(
                    "name a column of the part too, as in {}.replace_cost",
                    range.name
                )));
            }
            _ => Failure::find(
                "number to sweep",
                column,
                &[&SETTINGS[..], &COLUMNS].concat(),
            )?,
        };
        let mut chosen: Vec<_> = match part {
            Some(name) => vec![Failure::find("component", name, &names)?],
            None => (0..parts.len()).collect(),
        };
        chosen.retain(|&at| column::applies(&parts[at], column));
        if chosen.is_empty() {
            let subject = part.map_or("no part has a".to_owned(), |name| format!("{name} has no"));
            let why = if column == "age" {
                "the history gives the age"
            } else {
                "see the model and inspect_cost columns"
            };
            return Err(refusal(format!("{subject} use for {column}; {why}")));
        }
        // An empty cell has a meaning of its own, such as "cannot be inspected".
        if chosen
            .iter()
            .any(|&at| column::get(&parts[at], column).is_some())
        {
            chosen.retain(|&at| column::get(&parts[at], column).is_some());
        }
        Ok(Self::Column(column, chosen))
    }

    fn input(&self, case: &Case, range: &Range) -> Result<SweptInput, Failure> {
        let (parts, mut input) = (case.unit().parts(), SweptInput::default());
        (input.name, input.values) = (range.name.clone(), range.values.clone());
        let has_value = match self {
            Self::OccasionCost => case.unit().settings().occasion_cost > 0.0,
            Self::Column(column, chosen) => chosen
                .iter()
                .any(|&at| column::get(&parts[at], column) > Some(0.0)),
            // As in case.toml, 5% is the rate itself.
            Self::DiscountRate => {
                if !range.in_per_cent {
                    input
                        .values
                        .iter_mut()
                        .for_each(|rate| *rate = range::tidy(*rate * 100.0));
                }
                if input.values.iter().any(|&per_cent| per_cent >= 100.0) {
                    return Err(refusal(
                        "give the rates themselves, below 100%, as in discount_rate=0%..8%:5",
                    ));
                }
                input.measure = if case.clock().step_name() == "step" {
                    "% a step"
                } else {
                    "% a year"
                }
                .into();
                return Ok(input);
            }
        };
        input.is_relative = range.in_per_cent;
        if input.is_relative && !has_value {
            return Err(refusal(format!(
                "{} is 0 or empty in the case; give values, not per cents",
                range.name
            )));
        }
        input.measure = match self {
            _ if input.is_relative => "% of today's".into(),
            Self::Column(column, chosen) if column::is_duration(column) => {
                if chosen
                    .iter()
                    .any(|&at| column::is_whole(&parts[at], column))
                {
                    input
                        .values
                        .iter_mut()
                        .for_each(|steps| *steps = steps.round());
                    input.values.dedup();
                }
                format!("{}s", case.clock().step_name())
            }
            _ if range.name.ends_with("_cost") => {
                case.currency().unwrap_or_default().replace('%', "per cent")
            }
            _ => String::new(),
        };
        Ok(input)
    }

    fn variant(&self, case: &Case, value: f64, is_relative: bool) -> Result<Unit, String> {
        let unit = case.unit();
        let (mut parts, mut settings) = (unit.parts().to_vec(), unit.settings().clone());
        let changed = |today: f64| {
            if is_relative {
                today * (value / 100.0)
            } else {
                value
            }
        };
        match self {
            Self::OccasionCost => settings.occasion_cost = changed(settings.occasion_cost),
            Self::DiscountRate => {
                settings.discount_rate = case.clock().rate_per_step(value / 100.0)
            }
            Self::Column(column, chosen) => {
                for &at in chosen {
                    let part = &mut parts[at];
                    let value = changed(column::get(part, column).unwrap_or_default());
                    column::set(part, column, value)
                        .map_err(|problem| format!("{}: {problem}", part.name))?;
                }
            }
        }
        rebuilt(unit, parts, settings)
    }
}

/// `unit` with other parts and settings, under the same rules.
fn rebuilt(unit: &Unit, parts: Vec<Part>, settings: Settings) -> Result<Unit, String> {
    let variant =
        Unit::on_site(parts, settings, Arc::new(unit.site().clone())).map_err(|problems| {
            let first = &problems[0];
            first.part.map_or(first.to_string(), |part| {
                format!("{}: {first}", unit.parts()[part].name)
            })
        })?;
    Ok(variant.with_commitments(unit.fixed().clone(), unit.forbidden().clone()))
}
