//! Column generation on one branch, with Wentges' smoothing.
//!
//! The master's own duals π jump about while it has few columns. So the blocks are asked at a point
//! between π and the duals π̂ of the best bound so far:
//!
//! ```text
//! π̃ = π̂ + s·(π − π̂)
//! ```
//!
//! If that brings no column which the master wants, the share s grows towards 1.

use std::sync::Arc;

use super::branch::{Branch, Terms};
use super::duals::Duals;
use super::linear::{Fractional, Master, Penalties, Variable};
use super::problem::{Column, Problem, Subproblems};
use super::state::{CLOSED_GAP, Search};
use crate::solution::SolveError;

/// s, and what is added to it after each round in vain.
const FIRST_SHARE: f64 = 0.25;
const SHARE_GROWTH: f64 = 0.3;

/// An overrun first costs this share of the row's worth, and so many times more whenever the
/// master has all but settled on one.
const FIRST_PENALTY: f64 = 0.5;
const PENALTY_GROWTH: f64 = 4.0;
const GREATEST_PENALTY: f64 = 1e9;

/// It has settled once the bound is within this share of the penalties that it pays.
const SETTLED: f64 = 0.5;

/// The blocks' proofs may lose this share of the gap that is wanted, or of that which is left.
pub(super) const LOST_TO_BLOCKS: f64 = 0.25;

/// A coarser proof is no quicker.
const COARSEST_GAP: f64 = 0.01;

/// A rough effort proves the blocks no finer than this.
const ROUGH_GAP: f64 = 0.003;

/// A master begins with so many of each block's columns, the cheapest at its first duals.
const FIRST_COLUMNS: usize = 3;

/// How far a relaxation has come.
#[derive(Clone)]
pub(super) struct Relaxation {
    /// The best L. It bounds the branch, unless `penalties` has all rows.
    pub(super) bound: f64,
    /// π̂.
    pub(super) duals: Duals,
    pub(super) penalties: Penalties,
    /// `None` if the bound passed the cutoff, or time ran out, before any master was solved.
    pub(super) fractional: Option<Fractional>,
    /// Whether more rounds would be of no use.
    pub(super) has_converged: bool,
    /// Those that a later master should begin with.
    variables: Arc<[Variable]>,
}

impl Relaxation {
    pub(super) fn first(problem: &Problem) -> Self {
        Self {
            bound: f64::NEG_INFINITY,
            duals: Duals::first(problem),
            penalties: Penalties {
                factor: FIRST_PENALTY,
                has_all_rows: false,
            },
            fractional: None,
            has_converged: false,
            variables: Arc::default(),
        }
    }

    /// Whether its master has an optimum that pays no penalty.
    pub(super) fn keeps_limits(&self) -> bool {
        self.fractional
            .as_ref()
            .is_some_and(|own| own.penalties == 0.0)
    }

    pub(super) fn with_all_rows(&self) -> Self {
        let mut all = self.clone();
        all.penalties.has_all_rows = true;
        all
    }
}

/// How long to go on.
#[derive(Debug, Clone, Copy)]
pub(super) struct Effort {
    pub(super) rounds: usize,
    /// It ends once the master's cost is within this share of the way from the bound to the cutoff.
    pub(super) closeness: f64,
    /// A bound this high ends it too.
    pub(super) cutoff: f64,
    /// Whether the branch holds every selection, so that its bound is the search's.
    pub(super) is_root: bool,
    /// Whether the same branch may be taken up again, and so needs all its master's variables.
    pub(super) may_resume: bool,
    /// Whether an ascent comes before the first round, if the blocks are quick.
    pub(super) ascends: bool,
    /// Whether to spare the blocks fine proofs, which are slow.
    pub(super) is_rough: bool,
}

/// What the blocks answered at some duals.
struct Round {
    lagrangian: f64,
    /// The size of the blocks' terms in it.
    size: f64,
    variables: Vec<Variable>,
}

impl<S: Subproblems> Search<'_, S> {
    /// Relaxes the `branch`, from where an `earlier` relaxation ended.
    pub(super) fn relax(
        &mut self,
        branch: &Branch,
        earlier: &Relaxation,
        effort: Effort,
    ) -> Result<Relaxation, SolveError> {
        let mut now = Relaxation {
            bound: f64::NEG_INFINITY,
            fractional: None,
            has_converged: false,
            ..earlier.clone()
        };
        let mut variables = Vec::new();
        if effort.ascends && self.problem.has_quick_blocks && self.best.is_some() {
            let cutoff = self.cutoff_under(effort);
            let summit = self.ascend(branch, now.duals, cutoff)?;
            (now.duals, variables) = (summit.duals, summit.variables);
            if summit.bound >= cutoff && !effort.is_root {
                now.bound = summit.bound;
                now.has_converged = true;
                return Ok(now);
            }
        }
        variables.extend(self.first_variables(branch, &now));
        let mut master = Master::new(self.problem, branch, self.magnitude)?;
        master.set_penalties(now.penalties)?;
        master.add(variables, &self.pool.columns)?;

        let mut trial = now.duals.clone();
        let mut share = FIRST_SHARE;
        let mut gap = (LOST_TO_BLOCKS * self.goal.gap).min(COARSEST_GAP);
        for _ in 0..effort.rounds {
            if effort.is_rough {
                gap = gap.max(ROUGH_GAP);
            }
            let Round {
                lagrangian,
                size,
                variables,
            } = self.price(branch, &trial, gap)?;
            if lagrangian > now.bound {
                now.bound = lagrangian;
                now.duals = trial;
            }
            if effort.is_root {
                self.raise_bound(now.bound);
            }
            let cutoff = self.cutoff_under(effort);
            now.has_converged = now.bound >= cutoff;
            if now.has_converged || self.goal.deadline.has_passed() {
                break;
            }

            let is_in_vain = now.fractional.as_ref().is_some_and(|fractional| {
                let mut new = variables.iter().filter(|variable| !master.has(variable));
                !new.any(|variable| self.improves(variable, fractional))
            });
            let is_exhausted = is_in_vain && share >= 1.0;
            share = if is_in_vain {
                (share + SHARE_GROWTH).min(1.0)
            } else {
                FIRST_SHARE
            };
            master.add(variables, &self.pool.columns)?;
            if !is_in_vain {
                now.fractional = master.solve(self.goal.deadline)?;
            }
            let Some(mut fractional) = now.fractional.take() else {
                break;
            };

            let wanted = self.goal.gap.max(CLOSED_GAP) * fractional.cost.abs();
            let left = fractional.cost - now.bound;
            if fractional.penalties == 0.0 {
                let to_cutoff = cutoff.min(self.best_cost()) - now.bound;
                let room = if self.best.is_some() { to_cutoff } else { 0.0 };
                let enough = effort.closeness * room.max(wanted / LOST_TO_BLOCKS);
                let may_be_cut_off = fractional.cost >= cutoff;
                now.has_converged = is_exhausted || (left <= enough && !may_be_cut_off);
            } else if is_exhausted || left <= SETTLED * fractional.penalties {
                now.has_converged = now.penalties.factor >= GREATEST_PENALTY;
                now.penalties.factor =
                    (PENALTY_GROWTH * now.penalties.factor).min(GREATEST_PENALTY);
                master.set_penalties(now.penalties)?;
                fractional = master.solve(self.goal.deadline)?.unwrap_or(fractional);
                share = FIRST_SHARE;
            }
            gap = (LOST_TO_BLOCKS * wanted.max(LOST_TO_BLOCKS * left) / size).min(COARSEST_GAP);
            trial = now.duals.towards(&fractional.duals, share);
            now.fractional = Some(fractional);
            if now.has_converged {
                break;
            }
        }

        // Finer proofs would still raise the bound.
        if effort.is_rough && now.keeps_limits() {
            now.has_converged = false;
        }
        let weighted = now.fractional.iter().flat_map(|own| &own.weights);
        now.variables = match self.problem.is_bundled() || effort.may_resume {
            true => master.variables().into(),
            false => weighted.map(|(variable, _)| variable.clone()).collect(),
        };
        Ok(now)
    }

    /// That of the root falls as selections are found.
    fn cutoff_under(&self, effort: Effort) -> f64 {
        if effort.is_root {
            self.cutoff()
        } else {
            effort.cutoff
        }
    }

    /// Those of the `earlier` relaxation that the `branch` admits, and the best of the pool's.
    fn first_variables(&self, branch: &Branch, earlier: &Relaxation) -> Vec<Variable> {
        let problem = self.problem;
        let terms = earlier.duals.terms(problem, branch);
        let admits = |bundle: usize, block: usize, position: usize| match branch.column_of(block) {
            Some(only) => position == only,
            None => terms[bundle].admits(&self.pool.columns[block][position], problem),
        };
        let mut variables = earlier.variables.to_vec();
        variables.retain(|Variable { bundle, columns }| {
            let mut of_blocks = problem.bundles[*bundle].iter().zip(columns);
            of_blocks.all(|(&block, &position)| admits(*bundle, block, position))
        });

        for (bundle, blocks) in problem.bundles.iter().enumerate() {
            let most = if blocks.len() == 1 { FIRST_COLUMNS } else { 1 };
            let ranked = blocks.iter().map(|&block| {
                let ranked = cheapest_first(&self.pool.columns[block], &terms[bundle]);
                let admitted = ranked.filter(|&position| admits(bundle, block, position));
                Vec::from_iter(admitted.take(most))
            });
            let ranked = Vec::from_iter(ranked);
            for rank in 0..most {
                let columns = ranked.iter().map(|own| own.get(rank).copied());
                let columns = columns.collect::<Option<_>>();
                variables.extend(columns.map(|columns| Variable { bundle, columns }));
            }
        }
        variables
    }

    /// Asks every block that has a choice, and sums up L at these `duals`.
    fn price(&mut self, branch: &Branch, duals: &Duals, gap: f64) -> Result<Round, SolveError> {
        let problem = self.problem;
        let mut round = Round {
            lagrangian: duals.rest_of_lagrangian(problem, branch).0,
            size: f64::MIN_POSITIVE,
            variables: Vec::new(),
        };
        let mut bundles = Vec::new();
        let mut wanted = Vec::new();
        for (bundle, terms) in duals.terms(problem, branch).into_iter().enumerate() {
            let blocks = &problem.bundles[bundle];
            if let Some(only) = branch.column_of(blocks[0]) {
                let column = &self.pool.columns[blocks[0]][only];
                round.lagrangian += column.priced(&terms.prices, &terms.joining);
            } else {
                bundles.push(bundle);
                wanted.push((&blocks[..], terms));
            }
        }
        for (bundle, answers) in bundles.into_iter().zip(self.ask(wanted, gap)?) {
            for answer in &answers {
                // A block with no plan settles it, even beside one with no proof.
                if answer.bound == f64::INFINITY {
                    round.lagrangian = f64::INFINITY;
                    return Ok(round);
                }
                round.lagrangian += answer.bound;
                round.size += answer.bound.abs().min(f64::MAX);
            }
            let columns = answers
                .iter()
                .map(|answer| answer.column)
                .collect::<Option<_>>();
            round
                .variables
                .extend(columns.map(|columns| Variable { bundle, columns }));
        }
        Ok(round)
    }

    /// Whether the `variable` has a negative reduced cost.
    fn improves(&self, variable: &Variable, fractional: &Fractional) -> bool {
        let Duals { prices, joining } = &fractional.duals;
        let of_blocks = self.problem.bundles[variable.bundle]
            .iter()
            .zip(&variable.columns);
        let costs = of_blocks.map(|(&block, &position)| {
            self.pool.columns[block][position].priced(prices, &joining[variable.bundle])
        });
        let rounding = CLOSED_GAP * self.magnitude / self.problem.bundles.len() as f64;
        costs.sum::<f64>() < fractional.convexity[variable.bundle] - rounding
    }
}

/// The positions of the `columns`, in order of their cost on these `terms`.
pub(super) fn cheapest_first(
    columns: &[Column],
    terms: &Terms,
) -> impl Iterator<Item = usize> + use<> {
    let costs = columns
        .iter()
        .map(|own| own.priced(&terms.prices, &terms.joining));
    let mut ranked = Vec::from_iter(costs.zip(0..).filter(|(cost, _)| cost.is_finite()));
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    ranked.into_iter().map(|(_, position)| position)
}
