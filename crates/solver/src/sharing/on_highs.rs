//! The cross-check: the whole fleet's program on HiGHS, in place of the decomposition.

use opportune_model::{Calendar, Model};

use super::blocks::Block;
use super::planners::{Planner, Stored};
use super::program::{self, Decided, ProgramUnit};
use super::solver::FleetSolver;
use crate::master::{Goal, Outcome, Problem};
use crate::mip::highs::collect;
use crate::mip::highs::scaling::CostScale;
use crate::run::HIGHS_TOLERANCE;
use crate::solution::SolveError;

/// HiGHS settles only the stops of adaptive units, so the rest of the time is for their rules.
const SHARE_BEFORE_RULES: f64 = 0.8;

impl FleetSolver {
    /// Answers the `problem`, which has these amounts for the shared `limits`.
    pub(super) fn search_on_highs(
        &mut self,
        mut problem: Problem,
        limits: &[f64],
        goal: Goal,
    ) -> Result<Outcome, SolveError> {
        let units = Vec::from_iter(
            self.blocks
                .blocks
                .iter()
                .map(|block| self.program_unit(block)),
        );
        let deadline = match units.iter().any(|unit| unit.is_adaptive) {
            true => goal.deadline.share(SHARE_BEFORE_RULES),
            false => goal.deadline,
        };
        let mut rules = self.blocks.rows.rules().clone();
        for (limit, &amount) in rules.limits.iter_mut().zip(limits) {
            limit.limit = amount;
        }
        let alone = self.alone();
        let scale =
            CostScale::new(alone.cost + rules.campaign_costs.iter().copied().fold(0.0, f64::max));
        let build = move || program::build(&units, &rules, scale, false);
        let gap = (goal.gap - HIGHS_TOLERANCE).max(0.0);
        let solved = collect::solve(build, gap, self.options.threads, deadline)?;
        let bound = scale.unscaled(solved.bound).max(alone.bound);
        let Some(best) = solved.best else {
            return Ok(Outcome {
                best: None,
                bound,
                is_proven: solved.is_infeasible,
                prices: None,
            });
        };
        let stops = self.take_in(best.columns.decided(&best.values));
        problem.bundles = (0..stops.len()).map(|block| vec![block]).collect();
        self.search(&problem, bound, Some(&stops), goal)
    }

    fn program_unit(&self, block: &Block) -> ProgramUnit {
        let own = &self.blocks.units[block.position];
        let (model, options, is_adaptive) = match &self.blocks.planners[block.class] {
            Planner::Dated(planner) => (planner.model.clone(), &planner.options, false),
            Planner::Adaptive(_) => (Model::new(own.unit.clone()), &own.options, true),
        };
        ProgramUnit {
            position: block.position,
            name: String::new(),
            model,
            options: options.clone(),
            is_adaptive,
        }
    }

    /// Keeps the dated plans among those that are `decided`, and gives each block's stops.
    fn take_in(&mut self, decided: Vec<Decided>) -> Vec<Vec<usize>> {
        let mut chosen = self.known[0].clone();
        let mut stops = Vec::new();
        for (block, decided) in decided.into_iter().enumerate() {
            let Block {
                position, class, ..
            } = self.blocks.blocks[block];
            let steps = match (decided, &self.blocks.planners[class]) {
                (Decided::Dates(plan), Planner::Dated(planner)) => {
                    let steps = Calendar::of_plan(planner.model.unit(), &plan).steps();
                    let column = self.blocks.dated_column(planner, position, &plan, &[]);
                    chosen[block] = self.pool.add(block, column, Stored::Dates(plan));
                    steps
                }
                (Decided::Stops(steps), _) => steps,
                _ => unreachable!("a unit is written as its planner plans it"),
            };
            stops.push(steps.into_iter().map(|step| step.0).collect());
        }
        self.known.push(chosen);
        stops
    }
}
