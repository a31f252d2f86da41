//! A whole fleet's plan at several amounts of one of its shared limits.

use opportune_model::{Resource, SharedLimit, SharedRules};
use opportune_tables::Fleet;

use crate::base::error::Error;
use crate::base::outcome::NoPlan;
use crate::joint::search::{Found, Joint, fleet_units};
use crate::joint::sharing::Sharing;
use crate::planning::effort::Effort;
use crate::planning::selection::Selection;
use crate::workflows::plan::Plans;
use crate::workflows::sweep::range::{SweepRange, tidy};
use crate::workflows::sweep::run::SweepRequest;
use crate::workflows::sweep::variants::{SweptInput, changed, check_values, refused};

/// The case as it is has this share of a time limit, and the values share the rest.
const SHARE_FOR_BASE: f64 = 0.4;

/// With no time limit, each value has this share of a search's time. It starts from the others'
/// plans.
const SHARE_BY_DEFAULT: f64 = 0.3;

/// The result of [`sweep_limits`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LimitSweep {
    /// The plans for the case as it is.
    pub base: Plans,
    /// What was varied, and the values that it took.
    pub input: SweptInput,
    /// The fleet's plan at each of those values, or why it has none.
    pub levels: Vec<Result<Sharing, NoPlan>>,
}

impl SweepRange {
    /// Whether it varies what the units of this `fleet` share, and so is one for [`sweep_limits`].
    pub fn is_of_shared_limit(&self, fleet: &Fleet) -> bool {
        let mut limits = fleet.shared_rules().limits.iter();
        match self.resource() {
            Some(Resource::Money) => limits.any(|limit| limit.resource == Resource::Money),
            resource => resource.is_some(),
        }
    }

    fn resource(&self) -> Option<Resource> {
        match self.name.as_str() {
            "budget" => Some(Resource::Money),
            "fleet_stops" => Some(Resource::Stops),
            "fleet_hours" => Some(Resource::Hours),
            _ => None,
        }
    }
}

/// Plans a whole fleet as it is, and again at each value of a `range` of `budget`, `fleet_stops`
/// or `fleet_hours`. A value holds for every period or step.
///
/// # Errors
/// If the range is of something else, or in per cents of a limit that the case lacks.
pub fn sweep_limits(
    fleet: &Fleet,
    range: &SweepRange,
    request: &SweepRequest,
) -> Result<LimitSweep, Error> {
    let selection = Selection::new(fleet, request.unit.as_deref())?;
    let (resource, input) = input(fleet, range)?;
    let own_rules = fleet.shared_rules();
    let mut rules = own_rules.clone();
    if !input.is_relative && resource != Resource::Money {
        for steps in (0..fleet.cases()[0].unit().horizon()).map(|step| step..step + 1) {
            if !rules
                .limits
                .iter()
                .any(|own| own.resource == resource && own.steps == steps)
            {
                rules
                    .limits
                    .push(SharedLimit::new(resource, steps, f64::INFINITY));
            }
        }
    }

    let effort = Effort::new(&request.solve, request.kind)?;
    let mut joint = Joint::new(fleet_units(fleet, &effort), &rules, &effort, 1.0);
    let has_limit = request.solve.time_limit.is_some();
    let found = joint.find(if has_limit { SHARE_FOR_BASE } else { 1.0 })?;
    let base = Plans::together(fleet, &selection, &joint, found, &effort, request.appraise)?;

    // From the tightest, so that each value can have the plans of those before it.
    let mut solutions = Vec::new();
    for (solved, &value) in input.values.iter().enumerate() {
        let rules = at_value(&rules, resource, value, input.is_relative);
        let limits = Vec::from_iter(rules.limits.iter().map(|limit| limit.limit));
        let left = (input.values.len() - solved) as f64;
        let share = if has_limit {
            left.recip()
        } else {
            SHARE_BY_DEFAULT
        };
        solutions.push((joint.solve(&limits, share, has_limit)?, rules));
    }
    let mut levels = Vec::new();
    let mut brief = Effort::new(&request.solve, request.kind)?;
    brief.options.omit_rules = true;
    for (solution, rules) in solutions {
        levels.push(match solution {
            Ok(best) => {
                let found = Found {
                    best,
                    without_limits: None,
                };
                joint
                    .finish(fleet, &rules, &found, &brief)?
                    .sharing
                    .ok_or(NoPlan::OutOfTime)
            }
            Err(reason) => Err(reason),
        });
    }
    Ok(LimitSweep {
        base,
        input,
        levels,
    })
}

fn input(fleet: &Fleet, range: &SweepRange) -> Result<(Resource, SweptInput), Error> {
    check_values(range)?;
    let name = range.name.clone();
    let resource = range.resource().filter(|_| range.is_of_shared_limit(fleet));
    let resource =
        resource.ok_or_else(|| refused(format!("{name} is not a limit that these units share")))?;
    let mut limits = fleet.shared_rules().limits.iter();
    if range.in_per_cent && !limits.any(|limit| limit.resource == resource) {
        return Err(refused(format!(
            "{name} is empty in the case; give values, not per cents"
        )));
    }
    let mut values = range.values.clone();
    values.sort_by(f64::total_cmp);
    if resource == Resource::Stops && !range.in_per_cent {
        values = values.into_iter().map(f64::round).collect();
    }
    values.dedup();
    let measure = match resource {
        _ if range.in_per_cent => "% of today's".to_owned(),
        Resource::Money => fleet
            .currency()
            .unwrap_or_default()
            .replace('%', "per cent"),
        _ => String::new(),
    };
    Ok((
        resource,
        SweptInput {
            name,
            measure,
            is_relative: range.in_per_cent,
            values,
        },
    ))
}

/// A value stands for a whole budget, of which recorded work has used some.
fn at_value(rules: &SharedRules, resource: Resource, value: f64, is_relative: bool) -> SharedRules {
    let mut rules = rules.clone();
    for own in rules
        .limits
        .iter_mut()
        .filter(|limit| limit.resource == resource)
    {
        own.limit = (changed(own.limit + own.recorded, value, is_relative) - own.recorded).max(0.0);
        if resource == Resource::Stops {
            own.limit = tidy(own.limit).floor();
        }
    }
    rules
}
