//! Adaptive plans: a calendar of stops that is paid for, and for each part the rules that are best
//! given that calendar, with any number of inspections.

mod calibrate;
mod forecast;
mod plan;
mod recursion;
mod search;
mod settled;
mod space;
mod steering;

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use opportune_deterioration::LastObservation;
use opportune_model::{Action, ActionKind, Coupling, End, Model, Step};
use rayon::prelude::*;

pub use plan::{AdaptivePlan, AdaptiveRule, PartRules};
pub use steering::{Move, Steering};

use crate::solution::relative_gap;
use crate::{Options, Progress, SolveError, Status, solve};
use recursion::Terms;
use settled::Market;
use space::{BARRED, Space};

/// The best adaptive plan that a search over calendars finds. `report` hears of its progress.
///
/// # Errors
/// [`SolveError::Unsuitable`] if hours, budgets, groups or `requires` tie the parts together.
pub fn solve_adaptive(
    model: &Model,
    options: &Options,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<AdaptivePlan, SolveError> {
    let started = Instant::now();
    let is_interrupted = || options.interrupt.load(Ordering::Relaxed);
    let must_stop = || is_interrupted() || started.elapsed() >= options.time_limit;
    let mut problem = Problem::new(model, options.inspections)?;
    let seeds = seeds(model, options)?;
    let bound = problem.cost_with(|step| problem.stop_cost(step) / problem.spaces.len() as f64);
    if options.will_replan {
        problem.opening = Steering::of(problem.clone(), false).opening();
    }
    let progress = |cost| {
        report(Progress {
            elapsed: started.elapsed(),
            cost,
            gap: relative_gap(cost, bound),
        })
    };
    let (calendar, cost) = search::best_calendar(&problem, seeds, &must_stop, &progress);
    let was_cut = must_stop();
    if cost >= BARRED.sqrt() {
        let reason = "no adaptive plan keeps the life limits and the fixed or forbidden work after every failure and result; plan without --adaptive";
        return Err(SolveError::Unsuitable(reason.into()));
    }

    let mut plan = forecast::plan(&problem, &calendar);
    if (plan.cost.total() - cost).abs() > 1e-6 * (cost.abs() + plan.cost.risk + plan.cost.end.abs())
    {
        return Err(SolveError::Internal(format!(
            "the rules cost {}, and the recursion gave {cost}",
            plan.cost.total()
        )));
    }
    plan.bound = bound.min(plan.cost.total());
    plan.status = match was_cut {
        _ if plan.gap() <= options.gap + 1e-9 => Status::Optimal,
        true if is_interrupted() => Status::Interrupted,
        true => Status::TimeLimit,
        false => Status::Searched,
    };
    Ok(plan)
}

/// The stops of the ordinary plans, with and without inspections.
fn seeds(model: &Model, options: &Options) -> Result<Vec<Vec<usize>>, SolveError> {
    let loose = model.without_couplings();
    let stops = |inspections: bool| {
        // A loose gap ends these at the same plan on every run, and they only start the search.
        let quick = Options {
            inspections,
            gap: options.gap.max(0.05),
            time_limit: options.time_limit / 4,
            anchor: None,
            ..options.clone()
        };
        Ok(solve(&loose, &quick)?
            .plan
            .stops()
            .iter()
            .map(|step| step.0)
            .collect())
    };
    [false, options.inspections]
        .into_iter()
        .map(stops)
        .collect()
}

/// A unit as the recursion sees it.
#[derive(Clone)]
struct Problem {
    model: Model,
    spaces: Arc<[Space]>,
    /// For each part, the price of the wear left at the horizon in each state.
    ends: Arc<[Vec<f64>]>,
    /// A step, and all the work that is done up to it unless a part fails first.
    opening: Option<(usize, Vec<Action>)>,
}

impl Problem {
    fn new(model: &Model, inspections: bool) -> Result<Self, SolveError> {
        let unit = model.unit();
        let mut couplings = unit.couplings();
        couplings.retain(|&coupling| coupling != Coupling::InspectionStops);
        if !couplings.is_empty() {
            let ties: Vec<_> = couplings.into_iter().map(Coupling::name).collect();
            return Err(SolveError::Unsuitable(format!(
                "an adaptive plan lets each part follow its own rules, so it cannot honour {}; remove those, or plan without --adaptive",
                ties.join(", ")
            )));
        }
        Space::check_size(model, inspections)?;
        let spaces: Vec<_> = (0..unit.parts().len())
            .into_par_iter()
            .map(|part| Space::new(model, part, inspections))
            .collect();
        let share = unit.settings().occasion_cost / spaces.len() as f64;
        let end = |space: &Space| match unit.settings().end {
            End::Stop => vec![0.0; space.size],
            _ => {
                settled::solve(
                    space,
                    Market {
                        chance: 0.0,
                        stop_cost: share,
                        rebate: 0.0,
                    },
                    space.discount,
                )
                .values
            }
        };
        let ends = spaces.par_iter().map(end).collect::<Vec<_>>().into();
        Ok(Self {
            model: model.clone(),
            spaces: spaces.into(),
            ends,
            opening: None,
        })
    }

    fn horizon(&self) -> usize {
        self.model.unit().horizon()
    }

    fn stop_cost(&self, step: usize) -> f64 {
        self.model.unit().occasion_cost(Step(step))
    }

    /// What work on `part` costs at `step`, if it must itself pay `stop_cost` to stop the unit.
    fn terms(&self, part: usize, step: usize, stop_cost: f64) -> Terms {
        let unit = self.model.unit();
        let [inspect, replace] =
            [Action::inspect, Action::replace].map(|work| work(Step(step), part));
        let barred = |action| {
            if unit.is_closed(Step(step)) || unit.forbidden().contains(action) {
                BARRED
            } else {
                0.0
            }
        };
        let mut terms = self.spaces[part].terms(stop_cost);
        terms.inspect += barred(inspect);
        terms.replace += barred(replace);
        terms.replace_after_look += barred(replace);
        let among = |work: &dyn Fn(Action) -> bool| {
            [replace, inspect]
                .into_iter()
                .find(|&action| work(action))
                .map(|action| action.kind)
        };
        terms.fixed = among(&|action| unit.fixed().contains(action));
        if let Some((_, work)) = self.opening.as_ref().filter(|(until, _)| step <= *until) {
            terms.opening = Some(among(&|action| work.contains(&action)));
        }
        terms
    }

    /// The sum of the parts' costs, if each must pay `stop_cost` at a step to stop the unit there.
    fn cost_with(&self, stop_cost: impl Fn(usize) -> f64 + Sync) -> f64 {
        let of_part = |(part, space): (usize, &Space)| {
            recursion::run(
                space,
                self.horizon(),
                &self.ends[part],
                |step| self.terms(part, step, stop_cost(step)),
                |_| {},
            )
        };
        self.spaces.iter().enumerate().map(of_part).sum()
    }

    fn extra_stop_cost(&self, calendar: &[usize], step: usize) -> f64 {
        if calendar.binary_search(&step).is_ok() {
            0.0
        } else {
            self.stop_cost(step)
        }
    }

    fn calendar_cost(&self, calendar: &[usize]) -> f64 {
        calendar.iter().fold(0.0, |sum, &step| {
            sum + self.model.weight(Step(step)) * self.stop_cost(step)
        })
    }

    fn cost(&self, calendar: &[usize]) -> f64 {
        self.calendar_cost(calendar) + self.cost_with(|step| self.extra_stop_cost(calendar, step))
    }

    /// The price of a part's wear at the horizon, given what is `known` of it then.
    fn end_cost(&self, part: usize, known: LastObservation) -> f64 {
        let space = &self.spaces[part];
        self.model.weight(Step(self.horizon()))
            * self.ends[part][space.index(space.place(known, self.horizon()))]
    }
}

/// What is done to a part at one step: some work, or none.
type Choice = Option<ActionKind>;
