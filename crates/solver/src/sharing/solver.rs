//! A fleet's solver. It keeps every plan that it meets, so that other limits are soon answered.

use std::sync::atomic::AtomicUsize;
use std::time::{Duration, Instant};

use opportune_model::{Calendar, Plan, SharedRules, Step};
use rayon::prelude::*;

use super::blocks::{Asked, Block, Blocks};
use super::first_plans::{FirstPlan, classes};
use super::planners::{Planner, Stored};
use super::rows::Rows;
use super::unit::{FleetUnit, Given, UnitSolution};
use crate::deadline::Deadline;
use crate::master::{self, Goal, Outcome, Pool, Problem, Start};
use crate::options::{Options, Progress};
use crate::solution::{Solution, SolveError, Status, relative_gap};
use crate::solve::wants_whole_mip;

/// More units than this are bundled, in about so many bundles.
const MOST_BUNDLES: usize = 300;

/// Up to these units × steps, a tree gets through hundreds of nodes in a second.
const MOST_QUICK_SIZE: usize = 200;

/// The solver of one fleet.
pub struct FleetSolver {
    pub(super) blocks: Blocks,
    pub(super) options: Options,
    pub(super) pool: Pool<Stored>,
    /// By unit, why it has no plan even alone.
    failures: Vec<Option<SolveError>>,
    /// Choices that have been found, of which the first is the units' own.
    pub(super) known: Vec<Vec<usize>>,
    /// The bound that was proven under each set of limits.
    bounds: Vec<(Vec<f64>, f64)>,
    greatest_cost: f64,
}

/// A plan for each unit that has one, which together keep the limits.
#[derive(Debug, Clone)]
pub struct FleetSolution {
    chosen: Vec<usize>,
    /// With their campaigns and their charges for changes. Spelt out, they may cost a little less.
    pub cost: f64,
    /// No such plans cost less.
    pub bound: f64,
    /// How the search ended.
    pub status: Status,
    /// By limit, about what a unit more of it would save, if that could be told.
    pub prices: Option<Vec<f64>>,
}

impl FleetSolution {
    /// The same plans, with what the search for some `other` ones under the same limits has told.
    pub fn with_proof_of(&self, other: &Self) -> Self {
        Self {
            chosen: self.chosen.clone(),
            cost: self.cost,
            ..other.clone()
        }
    }
}

impl FleetSolver {
    /// Plans each of the `units` alone, in a `whole_run` that may be limited, and counts them as
    /// `done`. The `options` give the gap, the method and the threads of the whole fleet.
    ///
    /// # Panics
    /// If there are no units, or their horizons differ.
    pub fn new(
        units: Vec<FleetUnit>,
        rules: &SharedRules,
        options: &Options,
        whole_run: Option<Duration>,
        done: &AtomicUsize,
    ) -> Self {
        let mut failures = vec![None; units.len()];
        let mut planners = Vec::new();
        let mut firsts = Vec::new();
        for class in classes(&units, rules, options, whole_run, done) {
            match class {
                Ok(class) => {
                    let members = class.members.into_iter();
                    firsts
                        .extend(members.map(|(position, first)| (position, planners.len(), first)));
                    planners.push(class.planner);
                }
                Err((position, error)) => failures[position] = Some(error),
            }
        }
        firsts.sort_by_key(|&(position, ..)| position);

        let mut kinds = Vec::from_iter(units.iter().map(|own| (&own.unit, false)));
        let mut blocks = Vec::new();
        let mut plans = Vec::new();
        for (position, class, first) in firsts {
            kinds[position].1 = matches!(planners[class], Planner::Adaptive(_));
            let FirstPlan {
                plan,
                outline,
                bound,
                status,
            } = first;
            let course = outline.listed.clone();
            blocks.push(Block {
                position,
                class,
                bound,
                status,
                course,
            });
            plans.push((plan, outline));
        }
        let rows = Rows::new(rules, &kinds, given_stops(&units));
        let blocks = Blocks {
            units,
            blocks,
            planners,
            rows,
        };
        let mut pool = Pool::new(plans.len());
        for (block, (plan, outline)) in plans.into_iter().enumerate() {
            pool.add(block, blocks.first_column(block, outline), plan);
        }
        Self {
            known: vec![vec![0; blocks.blocks.len()]],
            greatest_cost: greatest_cost(&blocks),
            blocks,
            options: options.clone(),
            pool,
            failures,
            bounds: Vec::new(),
        }
    }

    /// Why the `unit` at this position has no plan even alone, if it has none. It is then left out.
    pub fn failure(&self, unit: usize) -> Option<&SolveError> {
        self.failures[unit].as_ref()
    }

    /// The plans that the units would have alone.
    pub fn alone(&self) -> FleetSolution {
        let blocks = &self.blocks.blocks;
        let cost = (0..blocks.len())
            .map(|block| self.pool.column(block, 0).cost)
            .sum();
        let bound = blocks.iter().map(|block| block.bound).sum();
        let statuses = blocks.iter().map(|block| block.status);
        FleetSolution {
            chosen: self.known[0].clone(),
            cost,
            bound,
            status: match relative_gap(cost, bound) <= self.options.gap {
                true => Status::Optimal,
                false => statuses.fold(Status::Optimal, Status::worst),
            },
            prices: Some(vec![0.0; self.blocks.rows.rules().limits.len()]),
        }
    }

    /// The best plans with these amounts for the shared `limits`, which may be infinite. A search
    /// that `is_patient` takes all its `time` if it must; any other may end when it gains little.
    ///
    /// # Errors
    /// If no plans keep the limits, or none were found.
    pub fn solve(
        &mut self,
        limits: &[f64],
        time: Duration,
        is_patient: bool,
        report: &(dyn Fn(Progress) + Sync),
    ) -> Result<FleetSolution, SolveError> {
        let problem = self.problem(limits);
        let alone = self.alone();
        let is_independent = !self.blocks.rows.rules().has_campaigns();
        if alone.chosen.is_empty() || (is_independent && self.pool.admits(&problem, &alone.chosen))
        {
            return Ok(alone);
        }

        let interrupt = self.options.interrupt.clone();
        let deadline = Deadline::new(Instant::now(), time, &interrupt);
        let report = |cost: f64, bound: f64| {
            let gap = relative_gap(cost, bound).min(1.0);
            report(Progress {
                elapsed: deadline.elapsed(),
                cost,
                gap,
            });
        };
        let goal = Goal {
            gap: self.options.gap,
            deadline,
            is_patient,
            wants_prices: limits.iter().any(|limit| limit.is_finite()),
            report: &report,
        };
        let is_looser = |other: &[f64]| other.iter().zip(limits).all(|(other, own)| other >= own);
        let looser = self.bounds.iter().filter(|(other, _)| is_looser(other));
        let bound = looser.fold(alone.bound, |bound, (_, other)| bound.max(*other));
        let Outcome {
            best,
            bound,
            is_proven,
            prices,
        } = match self.is_for_highs(limits) {
            true => self.search_on_highs(problem, limits, goal)?,
            false => self.search(&problem, bound, None, goal)?,
        };
        self.bounds.push((limits.to_vec(), bound));

        let Some(best) = best else {
            return Err(if is_proven {
                SolveError::Infeasible
            } else {
                SolveError::NoPlanInTime
            });
        };
        let settled = self.blocks.rows.cost_of_settled_campaigns();
        let gap = if is_proven {
            0.0
        } else {
            relative_gap(best.cost, bound)
        };
        Ok(FleetSolution {
            chosen: best.chosen,
            cost: best.cost + settled,
            bound: bound + settled,
            status: deadline.status(gap, self.options.gap),
            prices: prices.map(|by_row| self.by_limit(&by_row)),
        })
    }

    /// Whether a `solution` keeps these amounts for the shared `limits`, and each unit's own.
    pub fn keeps(&self, limits: &[f64], solution: &FleetSolution) -> bool {
        self.pool.admits(&self.problem(limits), &solution.chosen)
    }

    /// The plan that the `unit` at this position has in a `solution`, unless it has none.
    pub fn plan(&self, solution: &FleetSolution, unit: usize) -> Option<UnitSolution> {
        let (block, stored) = self.stored(solution, unit)?;
        let Block { class, bound, .. } = self.blocks.blocks[block];
        let mut plan = match (stored, &self.blocks.planners[class]) {
            (Stored::Dates(plan), Planner::Dated(planner)) => {
                let cost = planner.model.evaluate(plan).cost;
                let change_charge = planner.change_charge(plan);
                return Some(UnitSolution::Dated(Solution {
                    plan: plan.clone(),
                    cost,
                    status: solution.status,
                    bound: (bound - change_charge).min(cost.total()),
                    change_charge,
                }));
            }
            (Stored::Recipe(recipe), Planner::Adaptive(respondent)) => {
                Box::new(respondent.plan(&self.blocks.units[unit].unit, recipe))
            }
            (Stored::Rules(plan), _) => plan.clone(),
            _ => unreachable!("a planner makes plans of its own kind"),
        };
        plan.bound = (bound - plan.change_charge - plan.renewal_credit).min(plan.cost.total());
        plan.status = solution.status;
        Some(UnitSolution::Adaptive(plan))
    }

    /// The listed course of that plan, which is quicker to make.
    pub fn course(&self, solution: &FleetSolution, unit: usize) -> Option<Plan> {
        let (block, stored) = self.stored(solution, unit)?;
        let own = &self.blocks.blocks[block];
        Some(match (stored, &self.blocks.planners[own.class]) {
            (Stored::Dates(plan), _) => plan.clone(),
            (Stored::Recipe(recipe), Planner::Adaptive(respondent))
                if solution.chosen[block] > 0 =>
            {
                respondent
                    .outline(&self.blocks.units[unit].unit, recipe)
                    .listed
            }
            _ => own.course.clone(),
        })
    }

    /// Its cost, without the campaigns that it shares.
    pub fn cost(&self, solution: &FleetSolution, unit: usize) -> Option<f64> {
        let block = self.block_of(unit)?;
        Some(self.pool.column(block, solution.chosen[block]).cost)
    }

    /// Its calendar or its dates.
    pub fn as_given(&self, solution: &FleetSolution, unit: usize) -> Option<Given> {
        Some(match self.stored(solution, unit)?.1 {
            Stored::Dates(plan) => Given::Dates(plan.clone()),
            Stored::Rules(plan) => Given::Calendar(plan.stops.clone()),
            Stored::Recipe(recipe) => Given::Calendar(recipe.calendar().clone()),
        })
    }

    /// The steps at which a `solution` pays for a campaign.
    pub fn campaigns(&self, solution: &FleetSolution) -> Vec<Step> {
        let mut stops = Vec::new();
        for (block, &position) in solution.chosen.iter().enumerate() {
            let unit = &self.blocks.units[self.blocks.blocks[block].position].unit;
            match self.pool.plan(block, position) {
                // Its column may pay for a stop with no work in it.
                Stored::Dates(plan) => stops.extend(unit.stops(plan)),
                _ => stops.extend(
                    self.pool
                        .column(block, position)
                        .stops
                        .iter()
                        .copied()
                        .map(Step),
                ),
            }
        }
        self.blocks.rows.rules().campaigns(stops.into_iter())
    }

    /// The units, as it was given them.
    pub fn units(&self) -> &[FleetUnit] {
        &self.blocks.units
    }

    pub(super) fn problem(&self, limits: &[f64]) -> Problem {
        let switches = self.blocks.rows.switches();
        let has_switches = switches.iter().any(Option::is_some);
        let is_large = self.blocks.blocks.len() * switches.len() > MOST_QUICK_SIZE;
        let mut planners = self.blocks.planners.iter();
        let rows = self.blocks.rows.under(limits);
        let is_free = |&step: &usize| {
            let mut units = self.blocks.units.iter();
            let is_counted = rows
                .iter()
                .any(|row| row.stops_at == Some(step) && row.limit.is_finite());
            !is_counted
                && switches[step].is_none()
                && units.all(|own| own.unit.occasion_cost(Step(step)) == 0.0)
        };
        Problem {
            has_quick_blocks: false,
            free_stops: (0..switches.len()).filter(is_free).collect(),
            rows,
            has_slow_blocks: is_large
                || (has_switches && planners.any(|own| matches!(own, Planner::Adaptive(_)))),
            switches,
            reliefs: Vec::new(),
            bundles: self.bundles(has_switches),
            greatest_cost: self.greatest_cost,
        }
    }

    /// HiGHS is spared the search with no limits, which only shows what they cost.
    fn is_for_highs(&self, limits: &[f64]) -> bool {
        let is_asked_for = wants_whole_mip(&self.options);
        let is_unlimited = !limits.is_empty() && limits.iter().all(|limit| limit.is_infinite());
        is_asked_for && !is_unlimited && self.blocks.units[0].given.is_none()
    }

    /// Keeps what it finds as known. If `stops` are given, by block, it seeks only the rest.
    pub(super) fn search(
        &mut self,
        problem: &Problem,
        bound: f64,
        stops: Option<&[Vec<usize>]>,
        goal: Goal,
    ) -> Result<Outcome, SolveError> {
        let asked = Asked {
            blocks: &self.blocks,
            problem,
            deadline: goal.deadline,
        };
        // On a thread of the pool, small parallel steps run without a hand-over.
        let outcome = rayon::scope(|_| {
            let start = Start {
                known: &self.known,
                bound,
                stops,
            };
            master::search(problem, &asked, &mut self.pool, start, goal)
        })?;
        self.known
            .extend(outcome.best.iter().map(|best| best.chosen.clone()));
        Ok(outcome)
    }

    /// Bundles have their own duals on the switches, so with any a class stays whole.
    fn bundles(&self, has_switches: bool) -> Vec<Vec<usize>> {
        let blocks = &self.blocks.blocks;
        let mut order = Vec::from_iter(0..blocks.len());
        let size = blocks.len().div_ceil(MOST_BUNDLES).max(1);
        if size == 1 {
            return order.into_iter().map(|block| vec![block]).collect();
        }
        // Units that stop alike answer alike, so little is lost by bundling them.
        order.sort_by_key(|&block| (blocks[block].class, &self.pool.column(block, 0).stops));
        let mut bundles: Vec<Vec<usize>> = Vec::new();
        for block in order {
            let has_room = |last: &&mut Vec<usize>| {
                let is_same_class = blocks[last[last.len() - 1]].class == blocks[block].class;
                last.len() < size || (has_switches && is_same_class)
            };
            match bundles.last_mut().filter(has_room) {
                Some(last) => last.push(block),
                None => bundles.push(vec![block]),
            }
        }
        bundles
    }

    fn by_limit(&self, by_row: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.blocks.rows.rules().limits.len()];
        for (limit, price) in self.blocks.rows.limits_by_row().zip(by_row) {
            if let Some(limit) = limit {
                sums[limit] += price;
            }
        }
        sums
    }

    fn block_of(&self, unit: usize) -> Option<usize> {
        self.blocks
            .blocks
            .binary_search_by_key(&unit, |block| block.position)
            .ok()
    }

    fn stored(&self, solution: &FleetSolution, unit: usize) -> Option<(usize, &Stored)> {
        let block = self.block_of(unit)?;
        Some((block, self.pool.plan(block, solution.chosen[block])))
    }
}

/// The steps at which any of the `units` stops, if their plans are given.
fn given_stops(units: &[FleetUnit]) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    for own in units {
        steps.extend(match own.given.as_ref()? {
            Given::Calendar(calendar) => calendar.steps(),
            Given::Dates(plan) => Calendar::of_plan(&own.unit, plan).steps(),
        });
    }
    steps.sort_unstable();
    steps.dedup();
    Some(steps)
}

/// No plans cost more, even if each part pays for a campaign at every step.
fn greatest_cost(blocks: &Blocks) -> f64 {
    let by_class = blocks.planners.par_iter().map(|planner| match planner {
        Planner::Dated(planner) => planner.greatest_cost(),
        Planner::Adaptive(respondent) => respondent.greatest_cost(),
    });
    let by_class: Vec<_> = by_class.collect();
    let campaigns: f64 = blocks.rows.rules().campaign_costs.iter().sum();
    let of_blocks = blocks.blocks.iter().map(|block| {
        let parts = blocks.units[block.position].unit.parts().len();
        by_class[block.class] + (parts + 1) as f64 * campaigns
    });
    of_blocks.sum()
}
