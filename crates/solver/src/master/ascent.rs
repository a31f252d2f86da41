//! The volume algorithm (Barahona and Anbil, 2000), for blocks that answer far faster than a master
//! can be solved. It brings the duals near their best, and leaves columns that suit them.
//!
//! With g a subgradient of L, v a running mean of those, and π̂ the best duals so far:
//!
//! ```text
//! v ← v + a·(g − v)
//! π = max(0, π̂ + f·(target − L(π̂))·v / |v|²)
//! ```
//!
//! The factor f grows after a step that raises L, and shrinks after many that don't.

use super::branch::Branch;
use super::duals::Duals;
use super::linear::Variable;
use super::problem::{Column, Problem, Subproblems};
use super::state::Search;
use crate::solution::SolveError;

const MOST_STEPS: usize = 1500;

/// a.
const MEAN_SHARE: f64 = 0.01;

/// f, with what it is multiplied by, and the steps in vain after which it shrinks.
const FIRST_FACTOR: f64 = 0.1;
const GREATEST_FACTOR: f64 = 2.0;
const LEAST_FACTOR: f64 = 0.002;
const GROWTH: f64 = 1.1;
const SHRINKAGE: f64 = 0.66;
const PATIENCE: usize = 40;

/// The target lies this share above the cost that the bound is to reach.
const OVERSHOOT: f64 = 0.005;

/// A row's price is measured by this share of its limit, which is about what one block uses.
const ROW_SCALE: f64 = 0.3;

/// The columns of so many last steps are kept.
const KEPT_STEPS: usize = 40;

/// Where an ascent ended.
pub(super) struct Summit {
    pub(super) duals: Duals,
    pub(super) variables: Vec<Variable>,
    pub(super) bound: f64,
}

/// L at some duals, and a subgradient there: by row, and then by block and step.
struct Slope {
    lagrangian: f64,
    gradient: Vec<f64>,
}

impl<S: Subproblems> Search<'_, S> {
    /// From these `duals` of a `branch`, until the bound stalls or passes the `cutoff`.
    /// The blocks must not be bundled.
    pub(super) fn ascend(
        &mut self,
        branch: &Branch,
        duals: Duals,
        cutoff: f64,
    ) -> Result<Summit, SolveError> {
        let target = self.best_cost() + OVERSHOOT * self.magnitude;
        let Slope {
            lagrangian,
            gradient: mut mean,
        } = self.slope(branch, &duals, None)?;
        let mut summit = Summit {
            duals,
            variables: Vec::new(),
            bound: lagrangian,
        };
        let mut factor = FIRST_FACTOR;
        let mut in_vain = 0;
        let mut last = MOST_STEPS;
        for step in 0..MOST_STEPS {
            if step >= last || summit.bound >= cutoff || self.goal.deadline.has_passed() {
                break;
            }
            let reach = factor * (target - summit.bound);
            let Some(trial) = moved(self.problem, &summit.duals, &mean, reach) else {
                break;
            };
            let kept = (step + KEPT_STEPS >= last).then_some(&mut summit.variables);
            let slope = self.slope(branch, &trial, kept)?;
            for (mean, own) in mean.iter_mut().zip(slope.gradient) {
                *mean += MEAN_SHARE * (own - *mean);
            }
            in_vain += 1;
            if slope.lagrangian > summit.bound {
                summit.bound = slope.lagrangian;
                summit.duals = trial;
                factor = (GROWTH * factor).min(GREATEST_FACTOR);
                in_vain = 0;
            } else if in_vain % PATIENCE == 0 {
                factor *= SHRINKAGE;
            }
            if factor < LEAST_FACTOR {
                last = last.min(step + KEPT_STEPS);
            }
        }
        Ok(summit)
    }

    /// If any variables are `kept`, the blocks' answers join them and the pool.
    fn slope(
        &mut self,
        branch: &Branch,
        duals: &Duals,
        mut kept: Option<&mut Vec<Variable>>,
    ) -> Result<Slope, SolveError> {
        let problem = self.problem;
        let (rest, switched_on) = duals.rest_of_lagrangian(problem, branch);
        let mut slope = Slope::of_switches(problem, branch, rest, &switched_on);
        let bundles = problem.bundles.iter().map(Vec::as_slice);
        let offers = self.offers(bundles.zip(duals.terms(problem, branch)).collect(), 0.0)?;
        for (block, offer) in offers.into_iter().flatten().enumerate() {
            slope.lagrangian += offer.bound;
            let Some((column, plan)) = offer.best else {
                continue;
            };
            slope.add(problem, branch, block, &column);
            if let Some(kept) = &mut kept {
                let columns = vec![self.pool.add(block, column, plan)];
                kept.push(Variable {
                    bundle: block,
                    columns,
                });
            }
        }
        Ok(slope)
    }
}

impl Slope {
    /// Before any block has answered. The `rest` of L has the switches that are `on`, by step.
    fn of_switches(problem: &Problem, branch: &Branch, rest: f64, on: &[bool]) -> Self {
        let mut gradient = Vec::from_iter(problem.rows.iter().map(|row| {
            let is_open = row.gate.is_none_or(|step| on[step]);
            if is_open { -row.limit } else { 0.0 }
        }));
        for (_, switch) in problem.each_switch().filter(|&(step, _)| on[step]) {
            for load in &switch.loads {
                gradient[load.row] += load.amount;
            }
        }
        let links = on.iter().zip(&branch.switches);
        let links =
            Vec::from_iter(links.map(|(&is_on, settled)| -f64::from(is_on && settled.is_none())));
        gradient.extend(links.repeat(problem.bundles.len()));
        Self {
            lagrangian: rest,
            gradient,
        }
    }

    fn add(&mut self, problem: &Problem, branch: &Branch, block: usize, column: &Column) {
        for load in &column.loads {
            self.gradient[load.row] += load.amount;
        }
        let links = &mut self.gradient[problem.rows.len() + block * problem.steps()..];
        for &step in column
            .joins
            .iter()
            .filter(|&&step| branch.switches[step].is_none())
        {
            links[step] += 1.0;
        }
    }
}

/// The `duals` after a step in this `direction` that would raise L by `reach`, if it stayed as steep.
/// `None` if it is level.
fn moved(problem: &Problem, duals: &Duals, direction: &[f64], reach: f64) -> Option<Duals> {
    let (on_rows, on_links) = direction.split_at(problem.rows.len());
    let weights = problem.rows.iter().map(|row| match row.limit.is_normal() {
        true => (ROW_SCALE * row.limit).powi(-2),
        false => 0.0,
    });
    // A dual at 0 cannot fall, so its slope must not shorten the step.
    let usable = |dual: f64, slope: f64| if dual > 0.0 { slope } else { slope.max(0.0) };
    let rows = duals.prices.iter().zip(on_rows).zip(weights);
    let links = duals.joining.iter().flatten().zip(on_links);
    let norm = rows
        .clone()
        .map(|((&dual, &slope), weight)| weight * usable(dual, slope).powi(2))
        .sum::<f64>()
        + links
            .map(|(&dual, &slope)| usable(dual, slope).powi(2))
            .sum::<f64>();
    let length = reach / norm;
    if !length.is_normal() {
        return None;
    }
    let by_block = duals.joining.iter().zip(on_links.chunks(problem.steps()));
    let joining = by_block.map(|(own, slopes)| {
        let pairs = own.iter().zip(slopes);
        pairs
            .map(|(dual, slope)| (dual + length * slope).max(0.0))
            .collect()
    });
    Some(Duals {
        prices: rows
            .map(|((dual, slope), weight)| (dual + length * weight * slope).max(0.0))
            .collect(),
        joining: joining.collect(),
    })
}
