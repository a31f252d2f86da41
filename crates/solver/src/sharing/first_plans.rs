//! The plan that each unit would have alone, and the planner that will answer for it.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use opportune_model::{CoefficientCache, Model, Plan, SharedRules, alike_units};

use super::planners::{DatedPlanner, Planner, Stored};
use super::rows::Rows;
use super::unit::{FleetUnit, Given};
use crate::adaptive::{
    AdaptiveModel, FEWEST_TO_SHARE, Outline, Respondent, SharedGraphs, can_share,
};
use crate::deadline::Deadline;
use crate::fleet::for_each_unit;
use crate::options::Options;
use crate::solution::{SolveError, Status, relative_gap};
use crate::solve::solve;
use crate::tolls::Tolls;

/// Units that one planner answers for.
pub(super) struct Class {
    pub(super) planner: Planner,
    /// Each with its position in the fleet.
    pub(super) members: Vec<(usize, FirstPlan)>,
}

pub(super) struct FirstPlan {
    pub(super) plan: Stored,
    pub(super) outline: Outline,
    /// On the unit's cost with its charge for changes.
    pub(super) bound: f64,
    pub(super) status: Status,
}

/// For each of the sets in which the `units` are planned, its class; or the one unit's position,
/// and why it has no plan. The `whole_run` may be limited, and each unit is counted as `done`.
pub(super) fn classes(
    units: &[FleetUnit],
    rules: &SharedRules,
    options: &Options,
    whole_run: Option<Duration>,
    done: &AtomicUsize,
) -> Vec<Result<Class, (usize, SolveError)>> {
    let started = Instant::now();
    let sets = alike_sets(units, rules);
    let of_sets = for_each_unit(
        sets.len(),
        options,
        whole_run,
        &AtomicUsize::new(0),
        |set, turn| {
            let class = shared_class(units, &sets[set], turn);
            done.fetch_add(
                class.as_ref().map_or(0, |own| own.members.len()),
                Ordering::Relaxed,
            );
            class
        },
    );
    let mut classes = Vec::from_iter(of_sets.into_iter().flatten().map(Ok));

    let mut is_planned = vec![false; units.len()];
    for (position, _) in classes.iter().flatten().flat_map(|class| &class.members) {
        is_planned[*position] = true;
    }
    let singles = Vec::from_iter((0..units.len()).filter(|&position| !is_planned[position]));
    let time_left = whole_run.map(|time| time.saturating_sub(started.elapsed()));
    let cache = CoefficientCache::default();
    classes.extend(for_each_unit(
        singles.len(),
        options,
        time_left,
        done,
        |single, turn| {
            let position = singles[single];
            let own = &units[position];
            let options = Options {
                time_limit: turn.time_limit,
                threads: turn.threads,
                ..own.options.clone()
            };
            let model = Model::with_library(own.unit.clone(), &cache);
            let (planner, first) =
                single_unit(own, model, options).map_err(|error| (position, error))?;
            let members = vec![(position, first)];
            Ok(Class { planner, members })
        },
    ));
    classes
}

/// The sets of adaptive units that can have one sweep, and that the `rules` treat alike.
fn alike_sets(units: &[FleetUnit], rules: &SharedRules) -> Vec<Vec<usize>> {
    let may_share = |&position: &usize| {
        let own = &units[position];
        own.is_adaptive && can_share(&own.unit, &own.options)
    };
    let positions = Vec::from_iter((0..units.len()).filter(may_share));
    let mut sets = Vec::new();
    for set in alike_units(&Vec::from_iter(positions.iter().map(|&at| &units[at].unit))) {
        let mut left = Vec::from_iter(set.into_iter().map(|rank| positions[rank]));
        while let Some(&first) = left.first() {
            let alike = left.extract_if(.., |&mut other| Rows::treats_alike(rules, first, other));
            sets.push(Vec::from_iter(alike));
        }
    }
    sets.retain(|set| set.len() >= FEWEST_TO_SHARE);
    sets
}

/// For those units of the `set` whose starts one graph can hold.
fn shared_class(units: &[FleetUnit], set: &[usize], turn: &Options) -> Option<Class> {
    let started = Instant::now();
    let deadline = Deadline::new(started, turn.time_allowed(started), &turn.interrupt);
    let FleetUnit { unit, options, .. } = &units[set[0]];
    let model = Model::new(unit.clone());
    let graphs = SharedGraphs::new(
        &model,
        &Vec::from_iter(set.iter().map(|&at| &units[at].unit)),
    )?;
    let held = Vec::from_iter(
        set.iter()
            .copied()
            .filter(|&at| graphs.holds(&units[at].unit)),
    );
    let respondent = Respondent::shared(&model, graphs, options, deadline);

    let members = Vec::from_iter(held.iter().map(|&at| &units[at].unit));
    let given: Option<Vec<_>> = held.iter().map(|&at| units[at].calendar()).collect();
    let no_tolls = vec![Tolls::default(); unit.horizon()];
    let responses = respondent.respond(
        &members,
        given.as_deref(),
        &no_tolls,
        (options.gap, deadline),
        |_, recipe, outline| (recipe, outline),
    );
    // A unit that gets no plan here has a search of its own, which tells why.
    let members = held
        .into_iter()
        .zip(responses)
        .filter_map(|(position, response)| {
            let (recipe, outline) = response.best?;
            let first = FirstPlan {
                plan: Stored::Recipe(recipe),
                bound: response.bound,
                status: deadline
                    .status(relative_gap(outline.objective, response.bound), options.gap),
                outline,
            };
            Some((position, first))
        });
    Some(Class {
        members: members.collect(),
        planner: Planner::Adaptive(Box::new(respondent)),
    })
}

fn single_unit(
    own: &FleetUnit,
    model: Model,
    mut options: Options,
) -> Result<(Planner, FirstPlan), SolveError> {
    if own.is_adaptive && !matches!(own.given, Some(Given::Dates(_))) {
        match adaptive_unit(own, &model, &options) {
            Err(SolveError::Unsuitable(_)) if own.may_fall_back && own.given.is_none() => {
                options.inspections = false;
            }
            outcome => return outcome,
        }
    }
    let (plan, bound, status) = match &own.given {
        Some(Given::Dates(plan)) => (plan.clone(), f64::NEG_INFINITY, Status::Optimal),
        _ => {
            let solution = solve(&model, &options)?;
            (
                solution.plan,
                solution.bound + solution.change_charge,
                solution.status,
            )
        }
    };
    let planner = DatedPlanner::new(model, &options, &plan);
    let first = FirstPlan {
        outline: planner.outline(&plan, [].into_iter()),
        plan: Stored::Dates(plan),
        bound,
        status,
    };
    Ok((Planner::Dated(Box::new(planner)), first))
}

fn adaptive_unit(
    own: &FleetUnit,
    model: &Model,
    options: &Options,
) -> Result<(Planner, FirstPlan), SolveError> {
    let adaptive = AdaptiveModel::new(model)?;
    if !adaptive.is_bound() {
        let reason = "units that share limits or campaigns cannot have redundancy, or an accuracy \
                      for a gamma or normal part or one of over 12 states; plan such a unit alone";
        return Err(SolveError::Unsuitable(reason.into()));
    }
    let mut plan = match own.calendar() {
        Some(calendar) => adaptive.plan_for(calendar, &Plan::default(), options)?,
        None => adaptive.solve(options, &|_| {})?,
    };
    if own.given.is_some() {
        plan.status = Status::Optimal;
    }
    let respondent = Respondent::adaptive(&adaptive, options, plan.stops.clone());
    let first = FirstPlan {
        bound: plan.bound + plan.change_charge + plan.renewal_credit,
        status: plan.status,
        outline: Outline {
            objective: plan.cost.total() + plan.change_charge + plan.renewal_credit,
            calendar: plan.stops.clone(),
            demand: plan.demand(&own.unit),
            listed: plan.listed_course(),
        },
        plan: Stored::Rules(Box::new(plan)),
    };
    Ok((Planner::Adaptive(Box::new(respondent)), first))
}
